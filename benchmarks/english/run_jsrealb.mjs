// Realizes one expression a line with jsRealB: node run_jsrealb.mjs PATH/TO/jsRealB.js
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const imported = await import(pathToFileURL(process.argv[2]));
const jsRealB = imported.default ?? imported;
Object.assign(globalThis, jsRealB);
jsRealB.loadEn();

// Called indirectly, eval compiles a line that repeats only once.
const evaluate = eval;
const lines = readFileSync(0, "utf8").split("\n").filter(Boolean);
process.stdout.write(lines.map((line) => `${evaluate(line).realize().trimEnd()}\n`).join(""));
