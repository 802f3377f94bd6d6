// Runs each example of the manual. It must print what its comments say.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";

for (const name of ["../README.md", "../../../README.md", "../../../docs/javascript.md"]) {
  const page = new URL(name, import.meta.url);
  test(`${name} holds`, { skip: !existsSync(page) && "this is no checkout" }, () => {
    const examples = [...readFileSync(page, "utf8").matchAll(/```js\n([^]*?)```/g)];
    assert.ok(examples.length > 0);
    for (const [, input] of examples) {
      const options = { input, cwd: new URL(".", import.meta.url), encoding: "utf8" };
      const printed = execFileSync(process.execPath, ["--input-type=module"], options);
      assert.deepEqual(printed.match(/.+/g), input.match(/(?<=\); \/\/ ).+/g));
    }
  });
}
