// The options of a grammar, and the C options that they become.

/** @import { Grammar, Options } from "./types.js" */

const MIB = 2 ** 20;

/**
 * Each option's C name, number and unit, and its least and greatest value.
 * @type {Record<Grammar["language"], Record<string, [string, number, number, number, number]>>}
 */
const NUMBERS = {
  fuf: {
    maxSteps: ["FUF_STEP_LIMIT", 1, 1, 0, Infinity],
    maxMemory: ["FUF_MEMORY_LIMIT", 2, MIB, 8, 2000],
    maxInput: ["FUF_INPUT_LIMIT", 3, MIB, 1, 1000],
    maxTime: ["FUF_TIME_LIMIT", 7, 1000, 0, Infinity],
    maxOutput: ["FUF_OUTPUT_LIMIT", 8, MIB, 1, 1000],
    maxConstituents: ["FUF_CONSTITUENT_LIMIT", 9, 1, 1, 2 ** 32 - 1],
  },
  ale: {
    maxSteps: ["ALE_STEP_LIMIT", 1, 1, 0, Infinity],
    maxMemory: ["ALE_MEMORY_LIMIT", 2, MIB, 8, 2000],
    maxEdges: ["ALE_EDGE_LIMIT", 3, 1, 0, 2 ** 32 - 1],
  },
  patti: {},
};

/**
 * FUF's options that are a choice: the C number, and the values in the order of their codes.
 * @type {Record<string, [number, unknown[]]>}
 */
const CHOICES = {
  morphology: [5, ["fuf", "modern"]],
  bkClasses: [6, [false, true]],
  strict: [10, [false, true]],
};

const FUF_SEED = 4;
const MOST = 2n ** 64n - 1n;

/**
 * The arguments of `fuf_set` or `ale_set`. It refuses an option that the language lacks.
 * @param {Grammar["language"]} language
 * @param {Options} options
 * @returns {[number, bigint][]}
 */
export function settingsOf(language, options) {
  const others = language === "fuf" ? ["seed", ...Object.keys(CHOICES), "words", "callbacks"] : [];
  const known = [...others, ...Object.keys(NUMBERS[language]), "onWarning"];
  return Object.entries(options).flatMap((/** @type {[string, unknown]} */ [name, value]) => {
    if (!known.includes(name)) {
      throw new TypeError(`this grammar has no option \`${name}\`; it has ${known.join(", ")}`);
    }
    const setting = value === undefined ? undefined : settingOf(language, name, value);
    return setting ? [setting] : [];
  });
}

/** @type {(language: Grammar["language"], name: string, value: unknown) => [number, bigint] | undefined} */
function settingOf(language, name, value) {
  /** @type {(wanted: string) => never} */
  const refuse = (wanted) => {
    throw new RangeError(`\`${name}\` must be ${wanted}, not ${String(value)}`);
  };
  const [number, choice] = [NUMBERS[language][name], CHOICES[name]];
  if (number) {
    const [, option, unit, least, most] = number;
    if (typeof value !== "number" || !(value >= least && value <= most)) {
      refuse(`a number from ${least} to ${most}`);
    }
    return [option, value * unit < MOST ? BigInt(Math.ceil(value * unit)) : MOST];
  }
  if (choice) {
    const [option, values] = choice;
    return [
      option,
      values.includes(value) ? BigInt(values.indexOf(value)) : refuse(values.join(" or ")),
    ];
  }
  if (name === "seed") {
    const seed = Number.isInteger(value) ? BigInt(Number(value)) : value;
    const fits = typeof seed === "bigint" && seed >= 0n && seed <= MOST;
    return [FUF_SEED, fits ? seed : refuse(`an integer from 0 to ${MOST}`)];
  }
  /** @type {(type: string) => boolean} */
  const hasOnly = (type) =>
    value instanceof Object && Object.values(value).every((member) => typeof member === type);
  if (name === "onWarning" && typeof value !== "function") refuse("a function");
  if (name === "callbacks" && !hasOnly("function")) refuse("an object of functions");
  if (name === "words" && !hasOnly("object")) refuse('like { dive: { past: "dove" } }');
  return undefined;
}

/**
 * A message of the C interface, with the names that the options have here.
 * @param {Grammar["language"]} language
 * @param {string} message
 */
export function withOwnNames(language, message) {
  const entries = Object.entries(NUMBERS[language]);
  return entries.reduce((text, [name, [inC]]) => text.replace(inC, name), message);
}
