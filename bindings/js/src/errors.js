// All that can go wrong with a grammar or an input. A wrong call is a TypeError or a RangeError.

/** @import { Diagnostic, Place } from "./types.js" */

export class FufccError extends Error {
  /** @override */
  name = "FufccError";
  /** @type {number | undefined} */
  index = undefined;

  /**
   * @param {string} reason
   * @param {Place} place
   */
  constructor(reason, { file, line, column, path } = {}) {
    const keys = path && path.length > 20 ? ["…", ...path.slice(-20)] : path;
    const where = keys?.length ? `at ${keys.join(".")}: ` : line ? `${line}:${column ?? 1}: ` : "";
    super(where + reason);
    this.reason = reason;
    this.file = file;
    this.line = line;
    this.column = column;
    this.path = path;
  }
}

export class CompileError extends FufccError {
  /** @override */
  name = "CompileError";

  /**
   * @param {string} rendered
   * @param {Diagnostic[]} diagnostics
   */
  constructor(rendered, diagnostics) {
    super(rendered);
    const first = diagnostics.find(({ severity }) => severity === "error");
    const label = first?.labels[0];
    this.reason = first?.message ?? rendered;
    this.file = label?.file;
    this.line = label?.start.line;
    this.column = label?.start.column;
    this.diagnostics = diagnostics;
  }
}

export class InputError extends FufccError {
  /** @override */
  name = "InputError";
}

export class NoResultError extends FufccError {
  /** @override */
  name = "NoResultError";
}

export class LimitError extends FufccError {
  /** @override */
  name = "LimitError";
}

export class GrammarError extends FufccError {
  /** @override */
  name = "GrammarError";
}

export class InternalError extends FufccError {
  /** @override */
  name = "InternalError";
}
