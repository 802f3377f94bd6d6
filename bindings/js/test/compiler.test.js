import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { CompileError, GrammarError, LimitError, load, test as runTests } from "fufcc/compiler";

import {
  ADA,
  ENDLESS,
  folderWith,
  PATTERNS,
  RANDOM,
  RUNAWAY,
  thrownBy,
  WEATHER,
} from "./support.js";

const fuf = (text, options) => load("g.fuf", { sources: { "g.fuf": text }, ...options });

test("the tests of each language pass", async () => {
  for (const name of ["std:english", "std:chunks", "std:typed-english"]) {
    const { passed, failed, text } = await runTests(name);
    assert.ok(passed > 0 && failed === 0, text);
  }
  const sources = { "t.fuf": '(def-test wrong "A dog." ((cat np) (lex "cat")))' };
  const { failed, text } = await runTests("std:tiny", "t.fuf", { sources });
  assert.equal(failed, 1);
  assert.match(text, /FAILED wrong \(t.fuf:1\)/);
});

test(
  "SURGE passes its tests",
  { skip: !process.env.FUF_HOME && "FUF_HOME is not set" },
  async () => {
    const [grammar, tests] = ["code/surge22.asd", "inputs/surge22-test.asd"].map((name) =>
      join(process.env.FUF_HOME, "surge", name),
    );
    assert.equal((await runTests(grammar, tests)).text, "646 passed, 0 failed\n");
    const surge = await load(grammar, { allow: ["all"] });
    assert.equal(surge.realize({ cat: "common", lex: "mouse", number: "plural" }), "The mice.");
  },
);

test("files come from the disk, by path or URL, in their own encoding", async (t) => {
  const folder = folderWith(t, {
    "main.lisp": '(load "words.lisp")',
    "words.lisp": Buffer.from(
      '((cat s) (w ((cat phrase) (lex "\xe4\xe0"))) (pattern (w)))',
      "latin1",
    ),
  });
  const path = join(folder, "main.lisp");
  for (const file of [path, pathToFileURL(path)]) {
    assert.equal((await load(file, { encoding: "windows-1251" })).realize({ cat: "s" }), "Да.");
  }
  const warnings = [];
  await load(path, { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /guessed-encoding/);
  await assert.rejects(load(join(folder, "absent.fuf")), /absent.fuf.*no such file/);
  await assert.rejects(load("/dev/zero", { maxSource: 1 }), /larger than the limit of 1 MiB/);
  await assert.rejects(load(), /no source file is given/);
});

test("a grammar's error shows its source, and has its place", async () => {
  const error = await fuf("((cat s)\n (head {^ a ^}))").catch((error) => error);
  assert.ok(error instanceof CompileError);
  assert.match(error.message, /g\.fuf:2:[^]*\(head \{\^ a \^\}\)/);
  assert.deepEqual([error.file, error.line], ["g.fuf", 2]);
  assert.equal(error.diagnostics[0].message, error.reason);
});

test("solutions come as sentences and as objects", async () => {
  const tiny = await load("std:tiny");
  const owl = { cat: "np", lex: "owl" };
  assert.deepEqual(tiny.realizeAll(owl, { limit: 2 }), ["The owl.", "An owl."]);
  const clause = { cat: "clause", subject: { lex: "cat" }, verb: { lex: "purr" } };
  const { fd, text } = tiny.unify(clause);
  assert.equal(fd.subject.cat, "np");
  assert.deepEqual([tiny.realize(fd), tiny.realize(text)], ["The cat purrs.", "The cat purrs."]);
  assert.equal(tiny.realize(tiny.unify(clause, { select: "subject" }).fd), "The cat.");
  assert.throws(() => tiny.unify(clause, { select: "subject cat" }), /selects the leaf np/);
  assert.match(tiny.explain({ cat: "npp", lex: "owl" }), /did you mean `np`/);
});

test("a flawed sentence warns, or is refused", async () => {
  const warnings = [];
  const grammar = await fuf("((alt (((cat s) (pattern (w))) ((cat nuon)))))", {
    onWarning: (it) => warnings.push(it),
  });
  const input = { cat: "s", w: { cat: "nuon", lex: "cat" } };
  grammar.realize(input);
  assert.match(warnings.join(), /nuon/);
  assert.throws(() => grammar.withOptions({ strict: true }).realize(input), /nuon/);
});

test("the seed and the input's number decide random choices", async () => {
  const grammar = await fuf(RANDOM, { seed: 7 });
  const inputs = Array(20).fill({ cat: "s" });
  const many = [...grammar.realizeMany(inputs)];
  assert.ok(new Set(many).size > 1);
  assert.deepEqual(
    inputs.map((input) => grammar.realize(input)),
    many,
  );
  assert.notDeepEqual([...grammar.withOptions({ seed: 8 }).realizeMany(inputs)], many);
});

test("a callback answers, fails, throws or uses its own grammar", async () => {
  const grammar = await fuf(WEATHER);
  const report = (callback) =>
    grammar.withOptions({ callbacks: { "look-outside": callback } }).realize({ cat: "report" });
  assert.equal(
    report((path) => ({ lex: path })),
    "{sky}.",
  );
  assert.equal(
    report(() => `((lex "${report(() => ({ lex: "wet" }))}"))`),
    "Wet.",
  );
  assert.throws(() => report(() => null), { name: "NoResultError" });
  assert.throws(() => report(() => undefined), /not undefined/);
  const cause = new Error("no window");
  const error = thrownBy(() =>
    report(() => {
      throw cause;
    }),
  );
  assert.ok(error instanceof GrammarError && error.cause === cause);
  assert.match(error.message, /`look-outside` for the external at g.fuf:2.*no window/);
  assert.throws(() => grammar.realize({ cat: "report" }), /registered no callback/);
});

test("a callback may give an empty object or a number", async () => {
  const callbacks = { empty: () => ({}), number: () => 2.5 };
  const grammar = await fuf("((a ((b 1))) (a #(external empty)) (c #(external number)))", {
    callbacks,
  });
  assert.deepEqual(grammar.unify({ d: 1 }).fd, { a: { b: 1 }, c: 2.5, d: 1 });
});

test("each limit names its option, and the grammar goes on", async () => {
  const grammar = await fuf(RUNAWAY);
  for (const [cat, options, option] of [
    ["slow", { maxSteps: 1000 }, /maxSteps/],
    ["slow", { maxSteps: Infinity, maxTime: 0.05 }, /maxTime/],
    ["deep", { maxSteps: Infinity, maxMemory: 16 }, /maxMemory/],
  ]) {
    const limited = grammar.withOptions(options);
    const error = thrownBy(() => limited.realize({ cat }));
    assert.ok(error instanceof LimitError);
    assert.match(error.message, option);
    assert.equal(limited.realize({ cat: "phrase", lex: "still here" }), "Still here.");
  }
});

test("endless solutions meet a limit", async () => {
  const [grammar, input] = [await fuf(ENDLESS), { cat: "list", word: "la" }];
  assert.deepEqual(grammar.realizeAll(input, { limit: 2 }), ["La.", "La la."]);
  assert.throws(() => grammar.withOptions({ maxOutput: 1 }).realizeAll(input), /past maxOutput/);
  const hurried = grammar.withOptions({ maxTime: 0.3, maxOutput: 1000 });
  assert.throws(() => hurried.realizeAll(input), /maxTime/);
});

test("after a trap, a grammar starts anew with its options and without its files", async (t) => {
  const file = join(folderWith(t, { "g.fuf": WEATHER }), "g.fuf");
  const grammar = await load(file, { callbacks: { "look-outside": () => ({ lex: "wet" }) } });
  rmSync(file);
  // No input is known to trap, so this one acts as if it did.
  const trapping = {
    get cat() {
      throw new WebAssembly.RuntimeError("memory access out of bounds");
    },
  };
  assert.throws(() => grammar.realize(trapping), {
    name: "InternalError",
    message: /out of bounds/,
  });
  assert.equal(grammar.realize({ cat: "report" }), "Wet.");
});

test("an ALE grammar gives structures and trees", async () => {
  const grammar = await load("std:typed-english");
  const [{ structure, tree }, ...others] = grammar.parse("the dog barks");
  const words = (node) => node.daughters?.flatMap(words) ?? [node.word];
  assert.deepEqual([words(tree), others], [["the", "dog", "barks"], []]);
  assert.equal(typeof structure.type, "string");
  assert.deepEqual(grammar.parse(["dog", "the", "barks"]), []);
  assert.throws(() => grammar.parse("the wug barks"), { name: "NoResultError", message: /wug/ });
  assert.throws(
    () => grammar.withOptions({ maxEdges: 1, maxMemory: 8 }).parse("the dog"),
    /maxEdges/,
  );
  assert.throws(() => grammar.realize(ADA), /only a FUF grammar can realize/);
});

test("patterns match text and tokens alike", async () => {
  const grammar = await load("g.pat", { sources: { "g.pat": PATTERNS } });
  const spans = grammar.match("Look/VERB\nSee/VERB the/DET old/ADJ cats/NOUN+Plur");
  assert.deepEqual(spans, [
    {
      pattern: "NP",
      sentence: 1,
      start: 2,
      end: 5,
      words: ["the", "old", "cats"],
      text: "the old cats",
      captures: { det: [2, 3], head: [4, 5] },
      output: "NP[Number=Plur]",
    },
  ]);
  const second = [
    ["See", "VERB"],
    ["the", "DET"],
    ["old", "ADJ"],
    ["cats", "NOUN", { Number: "Plur" }],
  ];
  assert.deepEqual(grammar.match([[["Look", "VERB"]], second]), spans);
  const odd = grammar.match([
    [],
    [
      ["\n", "X"],
      ["", "X"],
      ["a\tb", "NOUN"],
      ["is", "AUX", "", "be"],
    ],
  ]);
  assert.deepEqual(
    odd.map(({ sentence, start, text }) => [sentence, start, text]),
    [
      [1, 2, "a\tb"],
      [1, 3, "is"],
    ],
  );
  assert.deepEqual(grammar.match([]), []);
  assert.throws(() => grammar.match([["a", "DET"], ["cat"]]), { name: "InputError", path: [1] });
  assert.throws(() => grammar.match("a/DET\ncat", { format: "tagged" }), {
    name: "InputError",
    line: 2,
  });
});
