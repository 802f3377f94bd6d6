import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { buildSync } from "esbuild";
import { chromium } from "playwright-core";

import { NESTINGS } from "./nestings.js";

const PACKAGE = new URL("..", import.meta.resolve("fufcc"));
const CHROMIUM =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);

/** A blank page, on a server that has the package's files and notes which are asked for. */
async function openPage(t, fetched) {
  const server = createServer(({ url }, response) => {
    const file = new URL(`.${url}`, PACKAGE);
    const isFile = /\.(js|wasm)$/.test(url) && existsSync(file);
    fetched.push(url);
    response.setHeader("Content-Type", isFile ? "text/javascript" : "text/html");
    response.end(isFile ? readFileSync(file) : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-quic"] });
  t.after(() => browser.close().finally(() => server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page;
}

test("in Chromium", { skip: !CHROMIUM && "there is no chromium" }, async (t) => {
  const fetched = [];
  const page = await openPage(t, fetched);

  await t.test("English needs no compiler", async () => {
    const sentence = await page.evaluate(async () => {
      const { realize } = await import("/src/index.js");
      return realize({ subject: "Ada", verb: "sing", tense: "past" });
    });
    assert.equal(sentence, "Ada sang.");
    assert.deepEqual(
      fetched.filter((url) => url.endsWith(".wasm")),
      ["/dist/english.wasm"],
    );
  });

  await t.test("the compiler takes sources as text", async () => {
    const results = await page.evaluate(async () => {
      const { load } = await import("/src/compiler.js");
      const sources = { "g.fuf": '((cat s) (w ((cat phrase) (lex "hello"))) (pattern (w)))' };
      return [
        await load("absent.fuf").catch((error) => error.reason),
        (await load("g.fuf", { sources })).realize({ cat: "s" }),
        (await load("std:typed-english")).parse("the dog barks").length,
        (await load("std:noun-groups")).match("big/ADJ dogs/NOUN")[0].text,
      ];
    });
    assert.match(results[0], /absent.fuf.*not among the `sources`/);
    assert.deepEqual(results.slice(1), ["Hello.", 1, "big dogs"]);
  });

  await t.test("deep nesting is refused before the stack runs out", async () => {
    for (const [name, nested] of Object.entries(NESTINGS)) {
      const kind = await page.evaluate(
        async (sources) => {
          const { load } = await import("/src/compiler.js");
          return load(...Object.keys(sources), { sources }).catch((error) => error.name);
        },
        { [name]: nested(20_000) },
      );
      assert.equal(kind, "CompileError", name);
    }
  });
});

test("a bundle has the compiler only if it is imported", () => {
  const bundle = (contents) => {
    const stdin = { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
    return buildSync({
      stdin,
      bundle: true,
      format: "esm",
      treeShaking: false,
      ignoreAnnotations: true,
      write: false,
    }).outputFiles[0].text;
  };
  const binaries = (contents) => bundle(contents).match(/\w+\.wasm/g);
  assert.deepEqual(binaries('export { realize } from "fufcc";'), ["english.wasm"]);
  assert.deepEqual(binaries('export { load } from "fufcc/compiler";'), ["compiler.wasm"]);
});
