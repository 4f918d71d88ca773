import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { type App, expect, test } from "./app";
import { ledgeCloud, png, STAIRS, textFile } from "./files";

async function setScale(app: App, resolution: string, black: string, white: string): Promise<void> {
  await app.type("Resolution", resolution);
  await app.type("Height of white", white);
  await app.type("Height of black", black);
}

/** A floor beside a ledge of 16 cm, with semicolons and decimal commas. */
const LEDGE_TABLE = `${[...Array(30).fill("0"), ...Array(30).fill("0,16")].join(";")}\n`.repeat(30);

test("a dropped 16-bit PNG of five 16 cm steps needs 15 blocks", async ({ app, page }) => {
  await app.transfer("drop", STAIRS);
  await expect(app.title).toHaveText("stairs.png");
  await expect(page.getByRole("group", { name: "Height range" })).toContainText("Guessed");
  await setScale(app, "0,02", "0", "0,8");
  await expect(app.status).toHaveText("15 blocks in 5 structures, proven optimal");
  await expect(page.getByRole("group", { name: "Height range" })).not.toContainText("Guessed");

  // The map is the preview: cropping to three levels leaves two steps.
  await app.type("x to", "1,8");
  await app.expectBlocks(6);
  await page.reload();
  await app.expectBlocks(6);
});

test("a table is pasted as a file or as text", async ({ app, page }) => {
  await app.transfer("paste", textFile("ledge.csv", LEDGE_TABLE));
  await expect(app.title).toHaveText("ledge.csv");
  await app.expectBlocks(3);
  await page.evaluate(
    (text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    LEDGE_TABLE.replaceAll("0,16", "0,24"),
  );
  await app.expectBlocks(6);
});

test("a file that cannot be read is explained, and the page keeps what it had", async ({ app }) => {
  await app.pick(textFile("ledge.csv", LEDGE_TABLE));
  await expect(app.title).toHaveText("ledge.csv");
  await app.pick({ name: "cut.png", buffer: STAIRS.buffer.subarray(0, 60) });
  await expect(app.alert).toHaveText(/^cut\.png was not opened\. The file is cut short/);
  await expect(app.title).toHaveText("ledge.csv");
  await app.expectBlocks(3);
  // The earlier file's settings still work.
  await app.page.getByLabel("Units").selectOption("cm");
  await expect(app.status).toHaveText(/^0 blocks/);
});

test("settings that give no map say what would help", async ({ app, page }) => {
  await app.pick(textFile("ledge.csv", LEDGE_TABLE));
  await app.type("Resolution", "500");
  await expect(page.locator(".callout")).toHaveText(/The map has not changed.*crop/);
  await app.expectBlocks(3);
  await app.type("Resolution", "");
  await expect(page.locator(".callout")).toHaveCount(0);
});

test("Crop to view keeps the part that is on the screen", async ({ app }) => {
  await app.pick(ledgeCloud(300));
  await expect(app.title).toHaveText("ledge.pcd");
  await app.expectBlocks(3);
  // The upper right corner, where the cloud's x and y are greatest, is all ledge.
  for (const key of ["+", "+", "+", "+"]) await app.map.press(key);
  for (let presses = 0; presses < 30; presses++) {
    await app.map.press("ArrowRight");
    await app.map.press("ArrowUp");
  }
  await app.button("Crop to view").click();
  await expect(app.status).toHaveText(/^0 blocks/);
  for (const name of ["x from", "y from"])
    expect(Number(await app.field(name).inputValue())).toBeGreaterThan(1);
  await app.button("Reset crop").click();
  await app.expectBlocks(3);
});

test("a 200 MB cloud loads with progress", async ({ app, page }, testInfo) => {
  const path = testInfo.outputPath("ledge.pcd");
  const { buffer } = ledgeCloud(4100);
  expect(buffer.length).toBeGreaterThan(200e6);
  await writeFile(path, buffer);
  const shares = await page.evaluateHandle(() => {
    const seen = new Set<number>();
    const note = () => seen.add(document.querySelector("progress")?.position ?? -1);
    new MutationObserver(note).observe(document.body, {
      subtree: true,
      attributeFilter: ["value"],
    });
    return seen;
  });
  await page.getByLabel("Open file").setInputFiles(path);
  await expect(app.title).toHaveText("ledge.pcd", { timeout: 200_000 });
  await app.expectBlocks(3);
  await expect(page.getByText("16,810,000 points")).toBeVisible();
  expect(
    await shares.evaluate((seen) => [...seen].filter((share) => share > 0 && share < 1).length),
  ).toBeGreaterThan(2);
  await writeFile(path, "");
});

test("a narrow, steep neck between two levels is marked on the map", async ({ app, page }) => {
  // A ledge of 16 cm whose edge is smeared into a slope in one place.
  const level = (col: number, row: number) =>
    row >= 28 && row < 34 ? Math.min(1, Math.max(0, (col - 35) / 10)) : Number(col >= 40);
  await app.pick(png("neck.png", 80, 60, level));
  await setScale(app, "0.02", "0", "0.16");
  await expect(
    page.getByRole("list", { name: "Check these places" }).getByRole("listitem"),
  ).toHaveCount(1);
  await expect.poll(() => app.countPixels("#ffd43b")).toBeGreaterThan(50);
});

test("a dropped map of a few levels has a short link, and a noisy one gets a warning", async ({
  app,
  page,
  openFresh,
}) => {
  await app.pick(
    png(
      "levels.png",
      240,
      240,
      (col, row) => ((Math.floor(col / 80) + Math.floor(row / 120)) % 3) / 2,
    ),
  );
  await setScale(app, "0.02", "0", "0.32");
  // Four steps of 16 cm, and one of 32 cm down to the square in the corner.
  await app.expectBlocks(22);
  const link = await app.link();
  expect(link.length).toBeLessThan(2000);
  await (await openFresh(link)).expectBlocks(22);

  await app.pick(
    png("noisy.png", 120, 120, (col, row) => ((col * 7919 + row * 104729) ** 2 % 997) / 997),
  );
  await expect(app.title).toHaveText("noisy.png");
  await app.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("chat programs may cut it off");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    app.button("Save a scene file").click(),
  ]);
  expect(download.suggestedFilename()).toBe("noisy.stepstool.json");
});

test("a public height map of stairs needs at most 12 blocks", async ({ app }) => {
  const path = new URL("../../../shared/real/stairs_straight_60cm.png", import.meta.url);
  test.skip(!existsSync(path), "../shared is not there");
  await app.pick({ name: "real.png", buffer: await readFile(path) });
  await setScale(app, "0.04", "0", "0.6");
  await app.settled();
  const { status, blocks } = await app.plan();
  expect(status).toBe("optimal");
  expect(blocks).toBeGreaterThan(0);
  expect(blocks).toBeLessThanOrEqual(12);
});

const HILL = png("hill.png", 300, 300, (col, row) => 1 - Math.hypot(col - 150, row - 150) / 213);
const isOnBar = (col: number, row: number) =>
  row >= 50 && row < 150 && col % 100 >= 40 && col % 100 < 90;

test("smooth terrain opens in terraces, says so, and offers its other readings", async ({
  app,
  page,
}) => {
  await app.pick(HILL);
  await app.expectBlocks(24);
  const said = page.getByLabel("Doubts about the map");
  await expect(said).toContainText("smoothed and cut into terraces");
  await expect(app.button(/^6 terraces\s*24 blocks/)).toHaveAttribute("aria-pressed", "true");
  await expect(app.field("Terraces")).toHaveAccessibleDescription(/Guessed/);

  await app.button(/^Greys as heights\s*Nothing to build/).click();
  await expect(app.status).not.toHaveText(/^24 blocks/);
  await expect(said).toContainText("Each grey is a height");
  await app.type("Terraces", "6");
  await app.expectBlocks(24);

  // Heights that are given are not terraced unasked.
  await app.button(/^6 terraces/).click();
  await app.type("Height of white", "0.5");
  await expect(app.button(/^Greys as heights/)).toHaveAttribute("aria-pressed", "true");
  await expect(said).toHaveCount(0);
  expect((await app.plan()).structures).toEqual([]);
});

test("a drawing opens on the first reading that is cheap to build on", async ({ app }) => {
  for (const [name, ink, paper, title] of [
    ["dark.png", 0, 1, "Dark is high"],
    // As heights, these bars are 1 m tall.
    ["light.png", 1, 0, "Light is high"],
    ["low.png", 0.16, 0, "Greys as heights"],
  ] as const) {
    await app.pick(png(name, 300, 200, (col, row) => (isOnBar(col, row) ? ink : paper)));
    await expect(app.title).toHaveText(name);
    await app.expectBlocks(9);
    await expect(app.button(new RegExp(`^${title}`))).toHaveAttribute("aria-pressed", "true");
  }
});

test("a large picture is brought down to a working size, as a shown guess", async ({
  app,
  page,
}) => {
  await app.pick(png("large.png", 3000, 2000, (col) => col / 3000));
  await app.expectBlocks(15);
  await expect(page.getByLabel("Doubts about the map")).toContainText("3000 by 2000 pixels");
  await expect(app.field("Resolution")).toHaveAccessibleDescription(/Guessed/);
  expect((await app.plan()).resolution).toBe(0.02);
  await expect(page.getByRole("region", { name: "File" })).toContainText("The map is 6.3 m by");
});
