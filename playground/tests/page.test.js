// Uses the built page in headless Chromium. Set CHROMIUM if that is not `chromium` on the PATH,
// and SCREENSHOTS to a folder to get pictures of the page. One test needs `cargo build` first.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";

import { context } from "esbuild";
import { chromium } from "playwright-core";

const HARD = "(forall x: R. x^23 = x) -> forall a, b: R. a b = b a";
const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

let server, origin, browser, page, complaints;

before(async () => {
  server = await context({});
  const servedir = join(PROJECT, "playground/dist");
  origin = `http://127.0.0.1:${(await server.serve({ servedir, host: "127.0.0.1", port: 0 })).port}`;
  const found = () => execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? found() });
});

after(async () => {
  await browser?.close();
  await server?.dispose();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(120_000);
  complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== origin) complaints.push(request.url());
  });
  await page.goto(origin);
  await ended();
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(complaints, []);
});

const ended = () => page.locator("#stop:disabled").waitFor();
const shown = (selector) => page.locator(selector).innerText();

async function begin(text) {
  await page.getByRole("textbox", { name: "Statement" }).click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
  await page.getByRole("button", { name: "Prove" }).click();
}

async function prove(text) {
  await begin(text);
  await ended();
  return shown("#status");
}

async function download(name, folder) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#${name}`)]);
  const path = join(folder, file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

async function picture(name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

test("proves, refutes, shows an error, stops a hard search and proves again", async () => {
  assert.equal(await prove("forall A. exists X. A^† = A^* X"), "Done. 1 proved");
  assert.match(await shown("#results"), /Witness/);
  assert.ok((await page.locator(".proved .katex").count()) > 3);

  assert.equal(await prove("A B = B A"), "Done. 1 refuted");
  assert.match(await shown("#results"), /Counterexample/);
  await picture("refuted");

  assert.equal(await prove("forall 𝒜.\n  𝒜 = 𝒜 + Wrong"), "The statement has an error.");
  assert.match(await shown(".notice"), /^Line 2, column 11: .*Wrong/);
  assert.equal(await shown(".cm-lintRange-error"), "Wrong");
  await picture("error");

  await page.selectOption("#seconds", "Infinity");
  await begin(`theorem easy: 0 = 0; theorem hard: ${HARD};`);
  await page.getByText(/Searching for 1 s. hard/).waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  assert.equal(await shown("#status"), "Stopped. 1 proved");
  assert.ok(await page.isEnabled("#certificate"));

  assert.equal(await prove("(A B)^T = B^T A^T"), "Done. 1 proved");
});

test("a search that overruns its time is ended", async () => {
  await page.clock.install();
  await page.selectOption("#seconds", "60");
  await begin(HARD);
  await page.getByText(/Searching/).waitFor();
  await page.clock.fastForward("02:00");
  await ended();
  assert.match(await shown(".notice"), /The time ran out/);
});

test("each example gets its verdict, and all its formulas are typeset", async () => {
  await page.selectOption("#seconds", "Infinity");
  const titles = await page.locator("#examples optgroup option").allTextContents();
  assert.ok(titles.length > 10);
  for (const label of titles) {
    await page.selectOption("#examples", { label });
    await ended();
    const verdict = label.endsWith("(false)") ? "refuted" : "proved";
    assert.match(await shown("#status"), new RegExp(`^Done. \\d+ ${verdict}$`), label);
    assert.equal(await page.locator(".katex-error, .math:not(:has(.katex))").count(), 0, label);
  }
});

test("the command line accepts the downloaded certificate", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "playground-"));
  t.after(() => rmSync(folder, { recursive: true }));
  await prove("theorem yes: forall A. A^†^† = A; theorem no: forall A, B. A B = B A;");
  const files = [await download("source", folder), await download("certificate", folder)];
  const output = execFileSync(join(PROJECT, "target/debug/prove"), ["check", ...files]);
  assert.match(String(output), /proved +yes[^]*refuted +no[^]*The certificate is valid/);
  const latex = readFileSync(await download("latex", folder), "utf8");
  assert.match(latex, /\\begin\{theorem\}[^]*Counterexample[^]*\\end\{document\}/);
});

test("a link carries the statement, and markup in it stays text", async () => {
  const markup = '<img src=x onerror="document.title = 1"> & 100% + #';
  for (const text of [`# ${markup}\nA^†^† = A`, `use "<img src=x>";`]) {
    const status = await prove(text);
    await page.click("#link");
    const link = page.url();
    await page.goto("about:blank");
    await page.goto(link);
    await ended();
    assert.equal(await shown(".cm-content"), text);
    assert.equal(await shown("#status"), status);
    assert.equal(await page.locator("img").count(), 0);
  }
  assert.match(await shown(".notice"), /<img src=x>/);
});

test("the editor has colours, and marks a doubtful place without a search", async () => {
  const colour = (text) =>
    page
      .locator(".cm-line span")
      .getByText(text, { exact: true })
      .first()
      .evaluate((span) => getComputedStyle(span).color);
  assert.equal(new Set(await Promise.all(["forall", "is_pinv", "^*", /Source/].map(colour))).size, 4);
  await page.getByRole("textbox", { name: "Statement" }).fill("A*A = A");
  await page.locator(".cm-lintRange-warning").first().hover();
  assert.match(await shown(".cm-tooltip-lint"), /is read as a product/);
});

test("empty and deeply nested input get an answer", async () => {
  assert.equal(await prove("# nothing"), "Nothing to prove.");
  assert.equal(await prove(`${"not not ".repeat(95)}A = A`), "Done. 1 proved");
  assert.equal(await prove(`${"not ".repeat(500)}A = A`), "The statement has an error.");
});

test("the page fits a wide window and a narrow one", async () => {
  for (const [name, width] of Object.entries({ wide: 1280, narrow: 360 })) {
    await page.setViewportSize({ width, height: 720 });
    await page.evaluate(() => document.fonts.ready);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await picture(name);
  }
});
