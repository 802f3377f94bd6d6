// The main entry under Node, which also has `load`. For a browser it must not: some bundlers copy
// the compiler's WebAssembly even if nothing uses it.

export * from "./index.js";
export { load, test } from "./compiler.js";
