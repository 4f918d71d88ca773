import { defineConfig } from "@playwright/test";
import { findChromium } from "./tests/browser/find-chromium.js";

export default defineConfig({
  testDir: "tests/browser",
  // The tests assert results and never speed, so the limits only catch a hang.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  // A page has several threads of its own, and CI has two cores.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1280, height: 800 },
    actionTimeout: 60_000,
    launchOptions: { executablePath: findChromium(), args: ["--enable-unsafe-swiftshader"] },
  },
});
