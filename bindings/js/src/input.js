// An input as UTF-8. JSON.stringify will not do for an object: it turns NaN into null and a Map
// into {}, and is slower than writing the bytes at once.

import { InputError, LimitError } from "./errors.js";

const DEEPEST = 1000;
const KEPT_BYTES = 1 << 16;
const [QUOTE, BACKSLASH, COMMA, COLON] = [0x22, 0x5c, 0x2c, 0x3a];
const [OPEN_LIST, CLOSE_LIST, OPEN_FD, CLOSE_FD] = [0x5b, 0x5d, 0x7b, 0x7d];
const utf8 = new TextEncoder();

class InputWriter {
  bytes = new Uint8Array(1 << 10);
  length = 0;
  /** @type {(string | number)[]} */
  path = [];
  /** Once a value has been written past here, the fault is that value's. */
  fault = { offset: 2 ** 30 - 1, reason: "this input is too large" };

  /** @param {unknown} input */
  input(input) {
    this.length = 0;
    if (typeof input === "string") {
      this.#text(input);
    } else if (isFd(input)) {
      this.#value(input, 0);
    } else {
      throw new InputError(`an input is an object or a string, not ${kindOf(input)}`);
    }
  }

  /** @type {(value: unknown, depth: number) => void} */
  #value(value, depth) {
    if (typeof value === "string") {
      this.#string(value);
    } else if (isBare(value)) {
      this.#text(String(value));
    } else if (depth > DEEPEST) {
      throw new LimitError(
        `this object holds itself, or nests more than ${DEEPEST} deep; text may nest deeper`,
      );
    } else if (Array.isArray(value)) {
      this.#list(value, depth);
    } else if (!isFd(value)) {
      this.#refuse(`${kindOf(value)} has no meaning in an FD`, depth);
    } else if (value.constructor !== Object && typeof value.toJSON === "function") {
      this.#value(value.toJSON.call(value), depth);
    } else {
      this.#fd(value, depth);
    }
    if (this.length > this.fault.offset) {
      this.#refuse(this.fault.reason, depth);
    }
  }

  /** @type {(fd: Record<string, unknown>, depth: number) => void} */
  #fd(fd, depth) {
    this.#byte(OPEN_FD);
    for (const key in fd) {
      const value = fd[key];
      if (value !== undefined) {
        if (this.bytes[this.length - 1] !== OPEN_FD) this.#byte(COMMA);
        this.path[depth] = key;
        this.#string(key);
        this.#byte(COLON);
        if (this.length > this.fault.offset) this.#refuse(this.fault.reason, depth + 1);
        this.#value(value, depth + 1);
      }
    }
    this.#byte(CLOSE_FD);
  }

  /** @type {(items: unknown[], depth: number) => void} */
  #list(items, depth) {
    this.#byte(OPEN_LIST);
    for (let index = 0; index < items.length; index += 1) {
      if (index > 0) this.#byte(COMMA);
      this.path[depth] = index;
      this.#value(items[index], depth + 1);
    }
    this.#byte(CLOSE_LIST);
  }

  /** @param {string} text */
  #string(text) {
    const bytes = this.#room(text.length + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < text.length; index += 1) {
      const code = text.charCodeAt(index);
      if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH) {
        this.#text(JSON.stringify(text));
        return;
      }
      bytes[at++] = code;
    }
    bytes[at] = QUOTE;
    this.length = at + 1;
  }

  /** @param {string} text */
  #text(text) {
    if (!text.isWellFormed()) {
      throw new InputError("the text has half of a surrogate pair");
    }
    this.length += utf8.encodeInto(text, this.#room(3 * text.length).subarray(this.length)).written;
  }

  /** @param {number} byte */
  #byte(byte) {
    this.#room(1)[this.length++] = byte;
  }

  /** @param {number} count */
  #room(count) {
    if (this.length + count > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length + count);
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
    }
    return this.bytes;
  }

  /** @type {(reason: string, depth: number) => never} */
  #refuse(reason, depth) {
    throw new InputError(reason, { path: this.path.slice(0, depth) });
  }
}

/** @type {InputWriter | undefined} */
let idleWriter;

/**
 * The bytes last until the next call.
 * @param {unknown} input
 */
export function bytesOf(input) {
  // It is taken away meanwhile, as a getter in the input may itself realize something.
  const writer = idleWriter ?? new InputWriter();
  idleWriter = undefined;
  writer.input(input);
  idleWriter = writer.bytes.length > KEPT_BYTES ? undefined : writer;
  return writer.bytes.subarray(0, writer.length);
}

/**
 * Throws the error for a fault in the bytes of an object. Nobody saw those, so keys give its place.
 * @type {(input: object, offset: number, reason: string) => never}
 */
export function refuseAt(input, offset, reason) {
  const writer = new InputWriter();
  writer.fault = { offset, reason };
  writer.input(input);
  throw new InputError(reason, { path: [] });
}

/** @type {(value: unknown) => value is number | bigint | boolean | null} */
function isBare(value) {
  const type = typeof value;
  return value === null || type === "boolean" || type === "bigint" || Number.isFinite(value);
}

/** @type {(value: unknown) => value is Record<string, unknown>} */
function isFd(value) {
  return (
    value?.constructor === Object || Object.prototype.toString.call(value) === "[object Object]"
  );
}

/** @param {unknown} value */
export function kindOf(value) {
  return value === undefined || value === null || typeof value === "number"
    ? String(value)
    : `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
}
