// The calls of a FUF grammar.

import { GrammarError, InputError } from "./errors.js";
import { pathTo, textOf } from "./input.js";
import { BAD_INPUT, GRAMMAR_ERROR, Handle, NO_RESULT } from "./worker.js";

/** @import { Callback, FD, Input, Options, Unified } from "./types.js" */

const FUF_INPUT_NUMBER = 11;
let registrations = 0;

export class Realizer extends Handle {
  /** The number that the handle would give its next input. */
  #nextNumber = 0;
  /** @type {{ cause: unknown } | undefined} */
  #thrown;
  /** @type {number[]} */
  #registered = [];

  /**
   * @param {[number, bigint][]} settings
   * @param {Options} options
   */
  configure(settings, { words = {}, callbacks = {} }) {
    const { instance, address } = this;
    for (const [option, value] of settings) {
      this.check(instance.c.fuf_set(address, option, value));
    }
    for (const [word, forms] of Object.entries(words)) {
      for (const [property, form] of Object.entries(forms)) {
        this.check(instance.c.fuf_add_word(address, ...instance.putNames(word, property, form)));
      }
    }
    for (const [name, callback] of Object.entries(callbacks)) {
      const number = (registrations = (registrations + 1) | 0);
      this.#registered.push(number);
      instance.callbacks.set(number, (...given) => this.#answer(callback, ...given));
      const pointer = instance.c.fufcc_js_callback();
      this.check(instance.c.fuf_register(address, ...instance.putNames(name), pointer, number));
    }
  }

  /** @override */
  free() {
    this.#registered.forEach((number) => this.instance.callbacks.delete(number));
    super.free();
  }

  /**
   * An exception must not pass through the search, so it waits for the search to end.
   * @param {Callback} callback
   * @param {string} first
   * @param {string} second
   * @param {number} reply
   */
  #answer(callback, first, second, reply) {
    const { instance } = this;
    try {
      const answer = callback(first, second);
      if (answer === null) {
        return NO_RESULT;
      }
      const text = Number.isFinite(answer) ? JSON.stringify(answer) : textOf(answer);
      return instance.c.fuf_reply(reply, ...instance.put(text));
    } catch (cause) {
      this.#thrown = { cause };
      const message = cause instanceof Error ? `${cause.name}: ${cause.message}` : "it threw";
      instance.c.fuf_reply(reply, ...instance.put(message.toWellFormed()));
      return GRAMMAR_ERROR;
    }
  }

  /**
   * @override
   * @param {number} status
   */
  failure(status) {
    const [failure, thrown] = [super.failure(status), this.#thrown];
    this.#thrown = undefined;
    return failure instanceof GrammarError ? Object.assign(failure, thrown) : failure;
  }

  /**
   * @param {Input} input
   * @param {number} number With the seed, it decides the random choices.
   */
  #read(input, number) {
    const { instance, address } = this;
    const text = textOf(input);
    const [start, length] = instance.put(text);
    if (number !== this.#nextNumber) {
      this.check(instance.c.fuf_set(address, FUF_INPUT_NUMBER, BigInt(number)));
    }
    this.#nextNumber = number + 1;
    const status = instance.c.fuf_read(address, start, length);
    if (status === BAD_INPUT && typeof input !== "string") {
      // The caller never saw the text, so the place is given by keys.
      const { message, column } = this.error;
      const offset = Array.from(text).slice(0, column - 1).join("").length;
      throw new InputError(message, { path: pathTo(input, offset) });
    }
    this.check(status);
  }

  /**
   * The first sentence must be there, and the others may be.
   * @param {Input} input
   * @param {number} number
   * @param {number} limit
   */
  sentences(input, number, limit) {
    const { c } = this.instance;
    this.#read(input, number);
    /** @type {{ sentences: string[], warnings: string[] }} */
    const found = { sentences: [], warnings: [] };
    while (found.sentences.length < limit) {
      const status = c.fuf_next(this.address);
      if (status === NO_RESULT && found.sentences.length > 0) {
        break;
      }
      this.check(status);
      found.sentences.push(this.text(c.fuf_sentence));
      found.warnings.push(...this.texts(c.fuf_warning));
    }
    return found;
  }

  /**
   * @param {Input} input
   * @param {number} number
   * @param {string | undefined} select
   * @returns {Unified}
   */
  unify(input, number, select) {
    const { instance } = this;
    this.#read(input, number);
    this.check(instance.c.fuf_next(this.address));
    const text =
      select === undefined
        ? this.text(instance.c.fuf_unified_fd)
        : this.text(instance.c.fuf_select, ...instance.putNames(select));
    const json = instance.takeText(instance.c.fufcc_js_fd_to_json(...instance.put(text)));
    if (!json.startsWith("{")) {
      throw new RangeError(`\`${select ?? ""}\` selects the leaf ${text}, and no FD`);
    }
    /** @type {unknown} */
    const fd = JSON.parse(json);
    return { fd: /** @type {FD} */ (fd), text };
  }
}
