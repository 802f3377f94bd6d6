import type { Grammar, Options } from "./types.js";

export * from "./types.js";

/** `std:english`, compiled ahead of time. */
export declare const english: Grammar;
export declare const realize: Grammar["realize"];
export declare const realizeMany: Grammar["realizeMany"];

/** Loads what `fufcc --target=wasm32-unknown-unknown` wrote: by its path, its URL or its bytes. */
export declare function loadCompiled(
  source: string | URL | ArrayBuffer | ArrayBufferView<ArrayBuffer>,
  options?: Options,
): Promise<Grammar>;
