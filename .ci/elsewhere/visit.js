/** Opens the page at the given URL, picks a map, and fails unless both are solved cleanly. */

import { chromium, expect } from "@playwright/test";
import { findChromium } from "../../tests/browser/find-chromium.js";

const url = process.argv[2];
const browser = await chromium.launch({ executablePath: findChromium() });
const faults = [];
try {
  const context = await browser.newContext();
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("response", (response) => {
    const outside = response.url().startsWith("http") && !response.url().startsWith(url);
    if (outside || response.status() >= 400) faults.push(`${response.status()} ${response.url()}`);
  });
  const page = await context.newPage();
  const shows = (text) => expect(page.getByRole("status")).toHaveText(text, { timeout: 120_000 });
  await page.goto(url);
  await shows(/proven optimal/);

  // A file makes the page load its second wasm module.
  const header = "ncols 60\nnrows 30\nxllcorner 0\nyllcorner 0\ncellsize 0.02\n";
  const row = `${"0 ".repeat(30)}${"0.16 ".repeat(30)}\n`;
  const buffer = Buffer.from(header + row.repeat(30));
  await page.getByLabel("Open file").setInputFiles({ name: "ledge.asc", mimeType: "", buffer });
  await shows(/^3 blocks in 1 structure, proven optimal/);
} finally {
  await browser.close();
}
if (faults.length > 0) throw new Error(faults.join("\n"));
console.log(`ok: the page plans at ${url}`);
