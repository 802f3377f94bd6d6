// The entry "fufcc/compiler": any grammar, from its source. Its WebAssembly is fetched at first use.

import { moduleOf, openCompiled } from "./compiled.js";
import { CompileError, GrammarError, InputError, InternalError, LimitError } from "./errors.js";
import { Files } from "./files.js";
import { LoadedGrammar, Pool, warn } from "./grammar.js";
import { Instance } from "./instance.js";

/** @import { Diagnostic, Grammar, Options } from "./types.js" */
/** @typedef {{ kind: string, message: string, diagnostics?: string, line?: number, column?: number }} Refusal */
/** @typedef {{ grammar: number, language: Grammar["language"], warnings: string, recipe: string }} Loaded */

export * from "./errors.js";

const SOURCE_OPTIONS =
  /^(sources|call|root|allow|deny|encoding|max(Source|Nesting|Evaluation|Expansion|Types))$/;

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

function compilerModule() {
  compiling ??= moduleOf(new URL("../dist/compiler.wasm", import.meta.url));
  // A fetch that has failed may be tried again.
  compiling.catch(() => (compiling = undefined));
  return compiling;
}

/** @param {unknown[]} given */
export async function load(...given) {
  const { files, source, others } = sorted(given);
  const binary = files.find((file) => /\.wasm$/i.test(file instanceof URL ? file.pathname : file));
  if (binary !== undefined) {
    if (files.length > 1 || Object.keys(source).length > 0) {
      throw new TypeError("a compiled grammar is loaded alone, and with no options for sources");
    }
    return openCompiled(binary, others);
  }
  const module = await compilerModule();
  /** @param {string} recipe */
  const open = (recipe) => {
    const instance = start(module);
    const loaded = /** @type {Loaded} */ (ask(instance, { load: recipe }));
    /** @param {string} input */
    const explain = (input) => /** @type {string} */ (ask(instance, { explain: input }));
    return { ...loaded, instance, explain };
  };
  const { language, recipe, warnings, ...opened } = open(recipeOf(files, source));
  const grammar = new LoadedGrammar(new Pool(language, opened, () => open(recipe)), others);
  if (warnings) {
    warn(others, warnings.trimEnd());
  }
  return grammar;
}

/** @param {unknown[]} given */
export async function test(...given) {
  const { files, source, others } = sorted(given);
  const [other] = Object.keys(others);
  if (other !== undefined) {
    throw new TypeError(`\`test\` has no option \`${other}\``);
  }
  return ask(start(await compilerModule()), { test: recipeOf(files, source) });
}

/**
 * Sorts the arguments into files, options for reading them, and the other options.
 * @param {unknown[]} given
 */
function sorted(given) {
  /** @type {(value: unknown) => value is string | URL} */
  const isFile = (value) => typeof value === "string" || value instanceof URL;
  const last = given.at(-1);
  const hasOptions = !isFile(last) && !Array.isArray(last);
  const files = hasOptions ? given.slice(0, -1) : given;
  if (!files.every(isFile)) {
    throw new TypeError("expected the names of files, one by one, and then perhaps options");
  }
  const options = Object.entries(hasOptions ? (last ?? {}) : {});
  /** @type {(isForSources: boolean) => Record<string, unknown>} */
  const part = (isForSources) =>
    Object.fromEntries(options.filter(([name]) => SOURCE_OPTIONS.test(name) === isForSources));
  return { files, source: part(true), others: /** @type {Options} */ (part(false)) };
}

/** @type {(files: (string | URL)[], options: Record<string, unknown>) => string} */
function recipeOf(files, options) {
  const paths = files.map((file) => {
    if (file instanceof URL && file.protocol !== "file:") {
      throw new TypeError(`fetch ${file.href} yourself, and give its text in \`sources\``);
    }
    return file instanceof URL ? process.getBuiltinModule("node:url").fileURLToPath(file) : file;
  });
  const renamed = Object.entries(options).map(([name, value]) => [
    name.replace(/[A-Z]/, (capital) => `_${capital.toLowerCase()}`),
    value,
  ]);
  return JSON.stringify({ files: paths, ...Object.fromEntries(renamed) });
}

/** @param {WebAssembly.Module} module */
function start(module) {
  const files = new Files();
  /** @type {Instance} */
  const instance = new Instance(module, {
    files: {
      /** @type {(path: number, length: number, most: number) => number} */
      open: (path, length, most) => files.open(instance.textAt(path, length), most),
      /** @type {(buffer: number) => boolean} */
      take: (buffer) => files.take(instance.bytes.subarray(buffer >>> 0)),
    },
  });
  return instance;
}

/** @type {(instance: Instance, request: Record<string, string>) => unknown} */
function ask(instance, request) {
  /** @type {unknown} */
  const reply = JSON.parse(
    instance.guard(
      (text) => instance.takeText(instance.c.fufcc_js_request(...instance.put(text))),
      JSON.stringify(request),
    ),
  );
  const { answer, error } = /** @type {{ answer?: unknown, error?: Refusal }} */ (reply);
  if (error) {
    throw errorOf(error);
  }
  return answer;
}

/** @param {Refusal} refusal */
function errorOf({ kind, message, diagnostics = "", line, column }) {
  switch (kind) {
    case "compile": {
      /** @type {unknown} */
      const found = JSON.parse(`[${diagnostics.trimEnd().replaceAll("\n", ",")}]`);
      return new CompileError(message, /** @type {Diagnostic[]} */ (found));
    }
    case "usage":
      return new TypeError(message);
    case "input":
      return new InputError(message, { line, column });
    case "limit":
      return new LimitError(message);
    case "grammar":
      return new GrammarError(message);
    default:
      return new InternalError(message);
  }
}
