import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The options of a test that needs a `fufcc` with LLVM. */
export const withCommand = { skip: !process.env.FUFCC && "FUFCC is not set" };

export function fufcc(folder, words, input = "") {
  return execFileSync(process.env.FUFCC, words, { cwd: folder, input, encoding: "utf8" });
}

/** A folder with these files, which lasts as long as the test. */
export function folderWith(test, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "fufcc-"));
  test.after(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return assert.fail("nothing was thrown");
}

export const ADA = { subject: "Ada", verb: "sing" };

export const WEATHER = `
((cat report) (sky ((cat adj))) (sky #(external look-outside)) (pattern (sky)))`;

export const RANDOM = `
((cat s) (word ((cat phrase))) (pattern (word))
 (ralt (((word ((lex "a")))) ((word ((lex "b")))) ((word ((lex "c")))) ((word ((lex "d")))))))`;

export const RUNAWAY = `
(def-conj digit (alt (0 1 2 3 4 5 6 7 8 9)))
((alt (((cat phrase))
       ((cat deep) (next ((cat deep) (above {^2}))))
       ((cat slow) ${[..."abcdefghijkl"].map((name) => `(${name} ((:& digit)))`).join(" ")}
        (test (equal #@{^ a} 10))))))`;

export const PATTERNS = `
use "std:ud"
type NP { Number: set Number }
pattern NP = det:DET? ADJ* head:NOUN[Number = $n] => NP[Number = $n]
pattern Be = _[lemma = "be"]`;

export const ENDLESS = `
((alt (((cat phrase))
       ((cat list) (item ((cat phrase) (lex {^2 word}))) (pattern (item rest))
        (alt (((rest none)) ((rest ((cat list) (word {^2 word}))))))))))`;
