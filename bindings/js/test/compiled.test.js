// What `fufcc --target=wasm32-unknown-unknown` writes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { load, loadCompiled } from "fufcc";
import ts from "typescript";

import { folderWith, fufcc, PATTERNS, RANDOM, WEATHER, withCommand } from "./support.js";

const WASM = "--target=wasm32-unknown-unknown";

/** Compiles a file, and imports its module. */
function compiled(folder, file, name) {
  fufcc(folder, [file, WASM, "-o", `${name}.wasm`]);
  return import(pathToFileURL(join(folder, `${name}.mjs`)));
}

test("a module of each language gives what the interpreter gives", withCommand, async (t) => {
  const folder = folderWith(t, { "g.pat": PATTERNS });
  for (const [file, call, input] of [
    ["std:tiny", "realizeAll", { cat: "np", lex: "owl" }],
    ["std:tiny", "unify", { cat: "np", lex: "owl" }],
    ["std:typed-english", "parse", "the dog barks"],
    [join(folder, "g.pat"), "match", "the/DET cats/NOUN+Plur"],
  ]) {
    const expected = (await load(file))[call](input);
    assert.ok(Object.keys(expected).length > 0);
    const module = await compiled(folder, file, `${call} #é`);
    const path = join(folder, `${call} #é.wasm`);
    for (const grammar of [
      module,
      module.default,
      await load(path),
      await loadCompiled(readFileSync(path)),
    ]) {
      assert.deepEqual(grammar[call](input), expected);
    }
  }
});

test("a module has options, callbacks and errors", withCommand, async (t) => {
  const folder = folderWith(t, { "weather.fuf": WEATHER, "random.fuf": RANDOM });
  const { default: weather, GrammarError } = await compiled(folder, "weather.fuf", "weather");
  assert.throws(() => weather.realize({ cat: "report" }), GrammarError);
  const callbacks = { "look-outside": () => ({ lex: "wet" }) };
  assert.equal(weather.withOptions({ callbacks }).realize({ cat: "report" }), "Wet.");

  const random = (await compiled(folder, "random.fuf", "random")).default.withOptions({ seed: 3 });
  const inputs = Array(20).fill("((cat s))");
  const printed = fufcc(folder, ["run", "random.fuf", "--seed=3"], inputs.join("\n"));
  assert.deepEqual([...random.realizeMany(inputs)], printed.trimEnd().split("\n"));
});

test("a module's types accept its use, and refuse its misuse", withCommand, (t) => {
  const folder = folderWith(t, {
    "good.mts": 'import { realize } from "./tiny.mjs"; export const text: string = realize({});',
    "bad.mts": 'import { parse } from "./tiny.mjs";',
  });
  fufcc(folder, ["std:tiny", WASM]);
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    lib: ["lib.es2022.d.ts"],
  };
  const program = ts.createProgram([join(folder, "good.mts"), join(folder, "bad.mts")], options);
  const faulty = ts.getPreEmitDiagnostics(program).map(({ file }) => file.fileName);
  assert.deepEqual(faulty, [join(folder, "bad.mts")]);
});

test("another module is refused", async () => {
  await assert.rejects(
    loadCompiled(Buffer.from("\0asm\x01\0\0\0")),
    /not a grammar that fufcc compiled/,
  );
});
