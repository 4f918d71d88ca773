/** Times the npm package's `solve` in Chromium: time-solve.js HEIGHTS SIDE RESOLUTION REPEATS */

import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";
import { findChromium } from "../tests/browser/find-chromium.js";

const [heights, ...numbers] = process.argv.slice(2);
const packageFolder = new URL("../target/npm/", import.meta.url);
const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage();
// Every request is answered from files, so no server is needed.
await page.route("**/*", (route) => {
  const name = new URL(route.request().url()).pathname.slice(1);
  if (name === "") return route.fulfill({ contentType: "text/html", body: "" });
  const path = name === "heights" ? heights : fileURLToPath(new URL(name, packageFolder));
  return route.fulfill({ path });
});
await page.goto("http://localhost/");
const result = await page.evaluate(async ([side, resolution, repeats]) => {
  const { solve } = await import("/index.js");
  const heights = new Float64Array(await (await fetch("/heights")).arrayBuffer());
  const seconds = [];
  let plan;
  for (let repeat = 0; repeat < repeats; repeat += 1) {
    const started = performance.now();
    plan = solve({ heights, rows: side, cols: side, resolution });
    seconds.push((performance.now() - started) / 1000);
    await new Promise((resume) => setTimeout(resume));
  }
  return { seconds, plan };
}, numbers.map(Number));
await browser.close();
console.log(JSON.stringify(result));
