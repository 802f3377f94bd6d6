import assert from "node:assert/strict";
import { test } from "node:test";

import { english, FufccError, InputError, NoResultError, realize, realizeMany } from "fufcc";

import { ADA, thrownBy } from "./support.js";

test("an input is an object, JSON or FUF's syntax", () => {
  for (const input of [ADA, JSON.stringify(ADA), '((subject "Ada") (verb "sing"))']) {
    assert.equal(realize(input), "Ada sings.");
  }
});

test("each kind of value keeps its meaning", () => {
  const subject = ["Zoë", '"李\\', "\u{1F408}"];
  assert.equal(
    realize({ subject, verb: "sing", negated: true, object: null, tense: undefined }),
    'Zoë, "李\\ and \u{1F408} do not sing.',
  );
  assert.equal(realize({ noun: "cat", count: 3n }), realize({ noun: "cat", count: 3 }));
});

test("an instance of a class counts as its fields, or as its toJSON", () => {
  class Person {
    #name = "Ada";
    toJSON() {
      return this.#name;
    }
  }
  class Clause {
    subject = new Person();
    verb = "sing";
  }
  assert.equal(realize(new Clause()), "Ada sings.");
});

test("a value that JSON would change is refused, with its keys", () => {
  for (const [value, kind] of [
    [NaN, "NaN"],
    [new Map(), "a value of type Map"],
    [new Date(0), "a value of type Date"],
    [() => 1, "a value of type Function"],
    [undefined, "undefined"],
  ]) {
    const error = thrownBy(() => realize({ verb: "sing", subject: ["Ada", value] }));
    assert.ok(error instanceof InputError);
    assert.equal(error.message, `at subject.1: ${kind} has no meaning in an FD`);
    assert.deepEqual(error.path, ["subject", 1]);
  }
  assert.throws(
    () => realize([ADA]),
    /an input is an object or a string, not a value of type Array/,
  );
  assert.throws(() => realize('((subject "\ud800"))'), /half of a surrogate pair/);
  const cycle = { verb: "sing" };
  cycle.object = cycle;
  assert.throws(() => realize(cycle), /this object holds itself/);
});

test("a malformed input has its place", () => {
  const inText = thrownBy(() => realize('((subject "Ada")\n (verb))'));
  assert.deepEqual([inText.name, inText.line, inText.column], ["InputError", 2, 7]);
  assert.equal(inText.message, `2:7: ${inText.reason}`);
  const inObject = thrownBy(() =>
    realize({ verb: "\u{1F408}é", subject: { $rf: "a" }, tense: "past" }),
  );
  assert.deepEqual([inObject.path, inObject.line], [["subject", "$rf"], undefined]);
});

test("text may nest to any depth, and an object that is too deep is refused", () => {
  let input = { noun: "cat" };
  for (let depth = 0; depth < 100_000; depth += 1) {
    input = { unknown: input };
  }
  assert.throws(() => realize(input), { name: "LimitError", message: /nests more than 1000 deep/ });
  assert.throws(() => realize(`${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`), NoResultError);
  assert.equal(realize(ADA), "Ada sings.");
});

test("realizeMany is lazy, and tells which input failed", () => {
  function* endless() {
    for (let count = 2; ; count += 1) yield { noun: "cat", count };
  }
  const [two, three] = realizeMany(endless());
  assert.deepEqual(
    [two, three],
    [2, 3].map((count) => realize({ noun: "cat", count })),
  );

  const inputs = [ADA, { subjekt: "Ada" }, "(", ADA];
  assert.throws(() => [...realizeMany(inputs)], { name: "NoResultError", index: 1 });
  const results = [...realizeMany(inputs, { errors: "return" })];
  assert.deepEqual(
    results.map((it) => (it instanceof FufccError ? `${it.index} ${it.name}` : it)),
    ["Ada sings.", "1 NoResultError", "2 InputError", "Ada sings."],
  );
  assert.throws(() => realizeMany(ADA), /for one input, use realize/);
});

test("options make another grammar, and leave the first alone", () => {
  const input = { noun: "wug", number: "plural" };
  const usual = realize(input);
  const words = { wug: { plural: "wuggen" } };
  assert.equal(english.withOptions({ words }).realize(input), usual.replace(/ugs/, "uggen"));
  assert.match(usual, /ugs/);
  assert.equal(realize(input), usual);
});

test("a wrong option or call is refused at once", () => {
  for (const [options, message] of [
    [{ sed: 1 }, /no option `sed`; it has seed, /],
    [{ maxEdges: 1 }, /no option `maxEdges`/],
    [{ seed: -1 }, /`seed` must be an integer from 0/],
    [{ maxMemory: 1 }, /`maxMemory` must be a number from 8 to 2000, not 1/],
    [{ morphology: "old" }, /`morphology` must be fuf or modern, not old/],
    [{ words: { wug: "wuggen" } }, /`words` must be like/],
    [{ words: { wug: { plurl: "wuggen" } } }, /plurl/],
    [{ callbacks: { f: 1 } }, /`callbacks` must be an object of functions/],
  ]) {
    assert.throws(() => english.withOptions(options), message);
  }
  assert.throws(
    () => english.parse("a"),
    /this is a FUF grammar, and only an ALE grammar can parse/,
  );
});

test("grammars that are dropped do not keep their memory", () => {
  const before = process.memoryUsage().rss;
  for (let seed = 0; seed < 800; seed += 1) {
    assert.equal(english.withOptions({ seed }).realize(ADA), "Ada sings.");
  }
  assert.ok(process.memoryUsage().rss - before < 500 << 20);
});
