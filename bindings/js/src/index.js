// The package's main entry: `std:english`, compiled ahead of time.

import { openCompiled } from "./compiled.js";

export * from "./errors.js";
export { openCompiled as loadCompiled };

export const english = await openCompiled(new URL("../dist/english.wasm", import.meta.url));
export const realize = english.realize.bind(english);
export const realizeMany = english.realizeMany.bind(english);
