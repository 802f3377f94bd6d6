import type { Grammar, Options } from "./types.js";

export * from "./types.js";

/** How sources are read. Most are the command's options of the same names. */
export interface SourceOptions {
  /** The texts of files, by their names. They come before the disk, and a browser has no others. */
  sources?: Record<string, string>;
  /** Lisp functions to call once the files are loaded. */
  call?: string[];
  /** The description that a parse must satisfy. */
  root?: string;
  /** Warnings to leave out. */
  allow?: string[];
  /** Warnings to make errors of. */
  deny?: string[];
  /** That of files which are not Unicode, such as `windows-1251`. */
  encoding?: string;
  /** In MiB. */
  maxSource?: number;
  maxNesting?: number;
  maxEvaluation?: number;
  maxExpansion?: number;
  maxTypes?: number;
}

/** A path, or a name such as `std:english`. */
export type File = string | URL;

export interface Report {
  passed: number;
  failed: number;
  /** What `fufcc test` prints. */
  text: string;
}

/** Compiles the files, in order, for the interpreter. It also takes one compiled `.wasm` file. */
export declare function load(
  ...files: [File, ...File[]] | [File, ...File[], SourceOptions & Options]
): Promise<Grammar>;

/** Runs the tests that the files hold, as `fufcc test` does. */
export declare function test(
  ...files: [File, ...File[]] | [File, ...File[], SourceOptions]
): Promise<Report>;
