// Times `realize` beside jsRealB in one process, a sentence a call:
// node in-process.js PATH/TO/jsRealB.js [SECONDS]

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";

import { realize } from "fufcc";

/** @typedef {{ loadEn: () => void }} JsRealB */

// Rounds are short, so that both sides meet the same load on the machine.
const [WARM_UP, ROUNDS] = [10, 31];
const [, , path = "", seconds = "0.2"] = process.argv;

/** @type {unknown} */
const imported = await import(pathToFileURL(path).href);
const module = /** @type {JsRealB & { default?: JsRealB }} */ (imported);
const jsRealB = module.default ?? module;
Object.assign(globalThis, jsRealB);
jsRealB.loadEn();

/**
 * Each side's inputs become functions, which build the input anew and realize it, as a user's code does.
 * @type {(name: string, call: (line: string) => string) => (() => string)[]}
 */
const callsOf = (name, call) =>
  lines(name).map((line) => {
    /** @type {unknown} */
    const make = runInThisContext(`(realize) => () => ${call(line)}`);
    return /** @type {(it: typeof realize) => () => string} */ (make)(realize);
  });

/** @param {string} name */
function lines(name) {
  const file = new URL(`../../../benchmarks/english/${name}`, import.meta.url);
  return readFileSync(file, "utf8").trimEnd().split("\n");
}

/** @param {(() => string)[]} calls */
function microseconds(calls) {
  const start = process.cpuUsage();
  for (let count = calls.length; ; count += calls.length) {
    calls.forEach((call) => call());
    const { user, system } = process.cpuUsage(start);
    if (user + system > Number(seconds) * 1e6) {
      return (user + system) / count;
    }
  }
}

/** @type {(values: number[]) => number} */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

console.log("| Sentences | fufcc | jsRealB | Ratio |\n| --- | --- | --- | --- |");
for (const name of ["simple", "complex"]) {
  const ours = callsOf(`${name}.jsonl`, (line) => `realize(${line})`);
  const theirs = callsOf(`${name}.jsrealb`, (line) => `${line}.realize()`);
  for (const calls of [ours, theirs]) {
    if (calls.map((call) => call().trimEnd()).join() !== lines(`${name}.out`).join()) {
      throw new Error(`one side does not give the sentences of ${name}.out`);
    }
  }
  const round = () => ({ own: microseconds(ours), other: microseconds(theirs) });
  // The first rounds let Node's compilers warm up.
  const rounds = Array.from({ length: WARM_UP + ROUNDS }, round).slice(WARM_UP);
  const ratios = rounds.map(({ own, other }) => other / own);
  const [own, other] = [median(rounds.map((it) => it.own)), median(rounds.map((it) => it.other))];
  const spread = `${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)}`;
  console.log(
    `| ${name} | ${own.toFixed(1)} µs | ${other.toFixed(0)} µs | ${median(ratios).toFixed(1)} (${spread}) |`,
  );
}
