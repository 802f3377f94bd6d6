// Loads what `fufcc --target=wasm32-unknown-unknown` writes.

import { LoadedGrammar, Pool } from "./grammar.js";
import { Instance } from "./instance.js";
import { ABI_VERSION, OK } from "./worker.js";

/** @import { Exported } from "./instance.js" */
/** @import { Grammar, Options } from "./types.js" */

/** Node's files, or nothing in a browser. A bundler does not take this for an import. */
export function fileSystem() {
  const host = /** @type {{ process?: Partial<NodeJS.Process> }} */ (globalThis);
  return host.process?.getBuiltinModule?.("node:fs");
}

/** @param {string | URL | BufferSource} source A path, a URL or the bytes themselves. */
export async function moduleOf(source) {
  if (typeof source !== "string" && !(source instanceof URL)) {
    return WebAssembly.compile(source);
  }
  const files = fileSystem();
  if (files && (typeof source === "string" || source.protocol === "file:")) {
    return WebAssembly.compile(await files.promises.readFile(source));
  }
  const response = await fetch(source);
  if (!response.ok) {
    throw new Error(`cannot fetch ${String(source)}: the status is ${response.status}`);
  }
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {string | URL | BufferSource} source
 * @param {Options} options
 * @returns {Promise<Grammar>}
 */
export async function openCompiled(source, options = {}) {
  const module = await moduleOf(source);
  const names = WebAssembly.Module.exports(module).map(({ name }) => name);
  const languages = /** @type {const} */ (["fuf", "patti", "ale"]);
  const language = languages.find((language) => names.includes(`${language}_new`));
  const entry = names.find((name) => name.endsWith("_grammar"));
  if (!language || !entry) {
    throw new TypeError("this WebAssembly module is not a grammar that fufcc compiled");
  }
  const open = () => {
    const instance = new Instance(module);
    const exported = /** @type {Record<string, Exported>} */ (instance.c);
    if (exported[entry]?.(ABI_VERSION, instance.out) !== OK) {
      throw new TypeError("this grammar is from an older fufcc: compile it again");
    }
    return { instance, grammar: instance.wordAt(instance.out) };
  };
  return new LoadedGrammar(new Pool(language, open(), open), options);
}
