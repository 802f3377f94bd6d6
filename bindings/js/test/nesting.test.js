import assert from "node:assert/strict";
import { test } from "node:test";

import { load } from "fufcc/compiler";

import { NESTINGS } from "./nestings.js";

const loadNested = (name, depth, options) =>
  load(name, { sources: { [name]: NESTINGS[name](depth) }, allow: ["all"], ...options });

for (const name of Object.keys(NESTINGS)) {
  test(`${name} loads or is refused, at every depth`, async () => {
    await loadNested(name, 10);
    let outcome;
    for (let depth = 20; depth < 3000; depth = Math.ceil(depth * 1.25)) {
      outcome = await loadNested(name, depth).then(
        () => "loaded",
        (error) => error.name,
      );
      assert.match(outcome, /loaded|CompileError/, `at depth ${depth}`);
    }
    assert.equal(outcome, "CompileError");
  });
}

test("with the limit raised, the engine's own refusal is clear", async () => {
  const loading = loadNested("fds.fuf", 40_000, { maxNesting: 100_000 });
  await assert.rejects(loading, { name: "LimitError", message: /nested too deeply/ });
});

test("a grammar survives a stack that runs out in the middle of a call", async () => {
  const tiny = (await load("std:tiny")).withOptions({ words: { wug: { plural: "wuggen" } } });
  const realize = () => tiny.realize({ cat: "np", lex: "wug", number: "plural" });
  realize();
  // On the way back from the deepest call, each attempt has a little more room.
  const dive = () => {
    try {
      return dive();
    } catch {
      return realize();
    }
  };
  assert.equal(dive(), "The wuggen.");
  assert.equal(realize(), "The wuggen.");
});
