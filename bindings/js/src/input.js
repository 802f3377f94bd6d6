// An input as text. JSON.stringify will not do: it turns NaN into null, and a Map into {}.

import { InputError } from "./errors.js";

/** @typedef {{ holder: Record<string | number, unknown>, keys: string[] | undefined, next: number, isEmpty: boolean }} Open */

/** Cycles are looked for only below this depth, which spares ordinary inputs the cost. */
const SURELY_NO_CYCLE = 64;

/** @param {unknown} input */
export function textOf(input) {
  if (typeof input === "string") {
    return input;
  }
  if (!isFd(input)) {
    throw new InputError(`an input is an object or a string, not ${kindOf(input)}`);
  }
  return writeJson(input, Infinity).json;
}

/**
 * The keys that lead to the character at `offset` in the text of an object.
 * @param {object} input
 * @param {number} offset
 */
export function pathTo(input, offset) {
  return keysOf(writeJson(input, offset).open);
}

/**
 * Stops once it is past `end`. It does not recurse, since an input may nest to any depth.
 * @param {object} input
 * @param {number} end
 */
function writeJson(input, end) {
  const open = [opened(input)];
  /** @type {Set<unknown> | undefined} */
  let deep;
  let json = "{";
  for (let top = open.at(-1); top && json.length <= end; top = open.at(-1)) {
    const { holder, keys } = top;
    if (top.next === (keys ?? holder).length) {
      json += keys ? "}" : "]";
      deep?.delete(holder);
      open.pop();
      continue;
    }
    const key = keys?.[top.next] ?? top.next;
    const value = holder[key];
    top.next += 1;
    if (value === undefined && keys) {
      continue;
    }
    json += (top.isEmpty ? "" : ",") + (keys ? `${JSON.stringify(key)}:` : "");
    top.isEmpty = false;
    if (typeof value === "string") {
      json += JSON.stringify(value);
    } else if (isBare(value)) {
      json += String(value);
    } else if (Array.isArray(value) || isFd(value)) {
      if (open.length > SURELY_NO_CYCLE && (deep ??= new Set()).size === deep.add(value).size) {
        throw new InputError('this object holds itself; share a node with {"$ref": "path"}');
      }
      json += Array.isArray(value) ? "[" : "{";
      open.push(opened(value));
    } else {
      throw new InputError(`${kindOf(value)} has no meaning in an FD`, { path: keysOf(open) });
    }
  }
  return { json, open };
}

/** @type {(holder: object) => Open} */
function opened(holder) {
  const keys = Array.isArray(holder) ? undefined : Object.keys(holder);
  return { holder: /** @type {Open["holder"]} */ (holder), keys, next: 0, isEmpty: true };
}

/** @type {(open: Open[]) => (string | number)[]} */
function keysOf(open) {
  return open.filter(({ next }) => next > 0).map(({ keys, next }) => keys?.[next - 1] ?? next - 1);
}

/** @type {(value: unknown) => value is number | bigint | boolean | null} */
function isBare(value) {
  const type = typeof value;
  return value === null || type === "boolean" || type === "bigint" || Number.isFinite(value);
}

/** @type {(value: unknown) => value is object} */
function isFd(value) {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** @param {unknown} value */
export function kindOf(value) {
  return value === undefined || value === null || typeof value === "number"
    ? String(value)
    : `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
}
