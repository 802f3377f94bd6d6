// A handle of the C interface: a realizer, a matcher or a parser, and its errors.

import { GrammarError, InputError, InternalError, LimitError, NoResultError } from "./errors.js";
import { withOwnNames } from "./options.js";

/** @import { Instance } from "./instance.js" */
/** @import { Grammar } from "./types.js" */

export const ABI_VERSION = 3;
export const [OK, NO_RESULT, END, BAD_INPUT, LIMIT, GRAMMAR_ERROR] = [0, 1, 2, 3, 4, 5];
const BAD_ARGUMENT = 8;

export class Handle {
  /**
   * @param {Instance} instance
   * @param {Grammar["language"]} language
   * @param {number} grammar
   */
  constructor(instance, language, grammar) {
    if (instance.c[`${language}_new`](grammar, instance.out) !== OK) {
      throw new LimitError("there is no memory for a search");
    }
    this.instance = instance;
    this.language = language;
    this.address = instance.wordAt(instance.out);
  }

  free() {
    this.instance.c[`${this.language}_free`](this.address);
  }

  /** The `FufccError` of the latest call. */
  get error() {
    const { instance } = this;
    const start = instance.c[`${this.language}_error`](this.address);
    /** @type {(index: number) => number} */
    const field = (index) => instance.wordAt(start + 4 * index);
    return {
      message: instance.textAt(field(1)),
      offset: field(2),
      line: field(3),
      column: field(4),
    };
  }

  /** @param {number} status */
  check(status) {
    if (status !== OK) {
      throw this.failure(status);
    }
  }

  /** @param {number} status */
  failure(status) {
    const { message, line, column } = this.error;
    switch (status) {
      case NO_RESULT:
        return new NoResultError(message);
      case BAD_INPUT:
        return new InputError(message, line ? { line, column } : {});
      case LIMIT:
        return new LimitError(withOwnNames(this.language, message));
      case GRAMMAR_ERROR:
        return new GrammarError(message);
      case BAD_ARGUMENT:
        return new RangeError(message);
      default:
        return new InternalError(message);
    }
  }

  /**
   * Calls a function that gives a text.
   * @param {import("./instance.js").Exported} call
   * @param {number[]} words Its arguments after the handle.
   */
  text(call, ...words) {
    const { out } = this.instance;
    this.check(call(this.address, ...words, out, out + 4));
    return this.instance.textOut();
  }

  /**
   * Calls a function whose last argument is an index, until it has no further text.
   * @param {import("./instance.js").Exported} call
   * @param {number[]} words
   */
  texts(call, ...words) {
    const { out } = this.instance;
    /** @type {string[]} */
    const texts = [];
    for (;;) {
      const status = call(this.address, ...words, texts.length, out, out + 4);
      if (status === END) {
        return texts;
      }
      this.check(status);
      texts.push(this.instance.textOut());
    }
  }
}
