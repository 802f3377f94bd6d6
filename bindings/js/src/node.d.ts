export * from "./index.js";
export { load, test } from "./compiler.js";
