// Starts a grammar's program under Node, for `fufcc run` and `fufcc test`. The command holds this
// script, and gives it the program's path and arguments.

import { openSync, readFileSync, readSync, writeSync } from "node:fs";
import { getSystemErrorMap } from "node:util";

/**
 * @typedef {object} Program
 * @property {WebAssembly.Memory} memory
 * @property {() => void} fufcc_js_start
 * @property {(bytes: number) => number} fufcc_js_allocate
 * @property {(count: number, words: number) => number} fufcc_main
 */

const [FAILED, BROKEN_PIPE] = [-1, -2];
const [, path = "", ...options] = process.argv;
let latestError = "";

/** @type {(start: number, length: number) => Buffer} */
const bytes = (start, length) => Buffer.from(program.memory.buffer, start >>> 0, length);

/** @type {(call: () => number) => number} */
function attempt(call) {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const { code, errno = 0, message } = /** @type {NodeJS.ErrnoException} */ (error);
      if (code !== "EAGAIN" && code !== "EINTR") {
        latestError = getSystemErrorMap().get(errno)?.[1] ?? message;
        return code === "EPIPE" ? BROKEN_PIPE : FAILED;
      }
      // A descriptor that does not block has to be waited for.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @type {Record<string, Record<string, (first: number, second: number, third: number) => unknown>>} */
const imports = {
  fufcc: {
    milliseconds() {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1000;
    },
    panicked: (start, length) => writeSync(2, `${bytes(start, length).toString()}\n`),
  },
  program: {
    open: (start, length) => attempt(() => openSync(bytes(start, length), "r")),
    read: (file, start, length) => attempt(() => readSync(file, bytes(start, length))),
    write: (file, start, length) => attempt(() => writeSync(file, bytes(start, length))),
    describe_error: (start, length) => bytes(start, length).write(latestError),
    exit: (status) => process.exit(status),
  },
};

const instance = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), imports);
const program = /** @type {Program} */ (/** @type {unknown} */ (instance.exports));

/** @type {(content: Uint8Array) => number} */
function copy(content) {
  const start = program.fufcc_js_allocate(content.length);
  bytes(start, content.length).set(content);
  return start;
}

program.fufcc_js_start();
const words = Uint32Array.from(["program", ...options], (word) => copy(Buffer.from(`${word}\0`)));
process.exit(program.fufcc_main(words.length, copy(new Uint8Array(words.buffer))));
