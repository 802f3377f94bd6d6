// The disk, as the compiler reads it under Node: it opens a file, and then takes what came of that.

import { fileSystem } from "./compiled.js";

const CHUNK_BYTES = 1 << 16;

export class Files {
  /** @type {Uint8Array[]} */
  #chunks = [];
  #isMissing = false;

  /**
   * Gives the number of bytes read, which stops just past `most`; or minus that of a message.
   * @param {string} path
   * @param {number} most
   */
  open(path, most) {
    const files = fileSystem();
    if (!files) {
      return this.#refuse("it is not among the `sources`", true);
    }
    let file;
    try {
      file = files.openSync(path, "r");
      let total = 0;
      for (let count = -1; count !== 0 && total <= most; total += count) {
        const chunk = new Uint8Array(CHUNK_BYTES);
        count = files.readSync(file, chunk);
        this.#chunks.push(chunk.subarray(0, count));
      }
      return total;
    } catch (error) {
      const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
      return this.#refuse(/^E\w+: ([^,]+)/.exec(message)?.[1] ?? message, code === "ENOENT");
    } finally {
      if (file !== undefined) {
        files.closeSync(file);
      }
    }
  }

  /** @type {(message: string, isMissing: boolean) => number} */
  #refuse(message, isMissing) {
    const bytes = new TextEncoder().encode(message);
    this.#chunks = [bytes];
    this.#isMissing = isMissing;
    return -bytes.length;
  }

  /**
   * Tells whether the file was missing, if it could not be read.
   * @param {Uint8Array} buffer
   */
  take(buffer) {
    let offset = 0;
    for (const chunk of this.#chunks.splice(0)) {
      buffer.set(chunk, offset);
      offset += chunk.length;
    }
    return this.#isMissing;
  }
}
