// The calls of a FUF grammar.

import { GrammarError, LimitError } from "./errors.js";
import { refuseAt } from "./input.js";
import { BAD_INPUT, END, GRAMMAR_ERROR, Handle, NO_RESULT } from "./worker.js";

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
      const value = Number.isFinite(answer) ? JSON.stringify(answer) : answer;
      const [start, length] = instance.put(value);
      // In an answer, `{}` would be FUF's path to the root.
      const isEmpty = typeof value !== "string" && length === "{}".length;
      return instance.c.fuf_reply(reply, ...(isEmpty ? instance.put("nil") : [start, length]));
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
    const [start, length] = instance.put(input);
    if (number !== this.#nextNumber) {
      this.check(instance.c.fuf_set(address, FUF_INPUT_NUMBER, BigInt(number)));
    }
    this.#nextNumber = number + 1;
    const status = instance.c.fuf_read(address, start, length);
    if (status === BAD_INPUT && typeof input !== "string") {
      refuseAt(input, this.error.offset, this.error.message);
    }
    this.check(status);
  }

  /**
   * It adds the sentence's warnings to the list.
   * @type {(input: Input, number: number, warnings: string[]) => string}
   */
  realize(input, number, warnings) {
    this.#read(input, number);
    this.check(this.instance.c.fuf_next(this.address));
    return this.#sentence(warnings);
  }

  /**
   * Solutions may be endless, so the limits on time and output hold for all of them together.
   * @type {(input: Input, number: number, warnings: string[], options: Options & { limit: number }) => string[]}
   */
  realizeAll(input, number, warnings, { limit, maxTime = 10, maxOutput = 64 }) {
    const deadline = performance.now() + 1000 * maxTime;
    let room = maxOutput * 2 ** 20;
    const sentences = [this.realize(input, number, warnings)];
    while (sentences.length < limit) {
      const status = this.instance.c.fuf_next(this.address);
      if (status === NO_RESULT) {
        break;
      }
      this.check(status);
      const sentence = this.#sentence(warnings);
      room -= sentence.length;
      if (room < 0 || performance.now() > deadline) {
        const option = room < 0 ? "maxOutput" : "maxTime";
        throw new LimitError(
          `the solutions go on past ${option}: ask for the first few, with \`limit\``,
        );
      }
      sentences.push(sentence);
    }
    return sentences;
  }

  /**
   * Every sentence comes this way, so its usual calls are direct ones, which the engine makes faster.
   * @param {string[]} warnings
   */
  #sentence(warnings) {
    const { instance, address } = this;
    const { c, out } = instance;
    this.check(c.fuf_sentence(address, out, out + 4));
    const sentence = instance.textOut();
    if (c.fuf_warning(address, 0, out, out + 4) !== END) {
      this.texts(c.fuf_warning).forEach((warning) => warnings.push(warning));
    }
    return sentence;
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
