import type { Point } from "../../www/geometry";
import { type App, expect, test } from "./app";
import { box, floorScene, textFile } from "./files";

async function expectHeight(app: App, point: Point, height: string): Promise<void> {
  await app.page.mouse.move(...(await app.onScreen(point)));
  await expect(app.page.locator(".readout")).toContainText(`· ${height} high`);
}

const slider = ({ page }: App, name: string) => page.getByRole("slider", { name, exact: true });

for (const viewport of [
  { width: 1280, height: 800 },
  { width: 375, height: 667 },
]) {
  test.describe(`${viewport.width} pixels wide`, () => {
    test.use({ viewport });

    test("a visitor paints a new floor, follows its search and sends it", async ({
      app,
      page,
      openFresh,
    }) => {
      await app.newFloor();
      await expect(app.radio("Brush")).toBeChecked();
      await app.drag([0.6, 0.6], [1.6, 0.6]);
      await app.drag([1.6, 1.7], [2.6, 1.7]);
      await app.expectBlocks(6);
      await app.button(/^See \d+ branch/).click();
      await app.button("Replay the search").click();
      await expect(page.locator(".story")).toContainText("Branch");

      const other = await openFresh(await app.link());
      await other.expectBlocks(6);
      await expect(other.title).toHaveText("My map");
      await expect(other.radio("BB-MST")).toBeChecked();
    });
  });
}

test("the brush shows its outline, and its width suits the floor", async ({ app, page }) => {
  const outline = page.locator(".brush circle").first();
  for (const [size, width] of [
    [/^Small/, "24\u00a0cm"],
    [/^Large/, "80\u00a0cm"],
  ] as const) {
    await app.button("New").click();
    await app.button(size).click();
    await expect(slider(app, "Width")).toHaveAttribute("aria-valuetext", width);
  }
  await app.newFloor();
  const [[x, y], [rim]] = [await app.onScreen([1, 1]), await app.onScreen([1.2, 1])];
  await page.mouse.move(x, y);
  expect(Number(await outline.getAttribute("r"))).toBeCloseTo(rim - x, 0);
  const before = Number(await outline.getAttribute("cx"));
  await app.drag([1, 1], [2, 1], async () => {
    expect(Number(await outline.getAttribute("cx")) - before).toBeCloseTo(5 * (rim - x), -1);
  });
});

test("a stroke that begins on paint continues it, and heights count from the ground", async ({
  app,
}) => {
  await app.newFloor();
  await app.drag([0.6, 0.6], [1.6, 0.6]);
  await app.drag([1.5, 0.6], [1.5, 1.6]);
  await expectHeight(app, [1.5, 1.4], "16\u00a0cm");
  await slider(app, "Height").press("ArrowRight");
  await expect(slider(app, "Height")).toHaveAttribute("aria-valuetext", "3 blocks");
  await app.drag([1.5, 1.6], [2.4, 1.6]);
  await expectHeight(app, [2.2, 1.6], "24\u00a0cm");
  await app.page.getByLabel("Whole blocks").uncheck();
  await slider(app, "Height").press("ArrowRight");
  await app.click([0.6, 1.8]);
  await expectHeight(app, [0.6, 1.8], "26\u00a0cm");
});

test("the eraser brings back the ground that was there, also in a link", async ({
  app,
  openFresh,
}) => {
  await app.example("Staircase");
  app.mapSize = [2.3, 2.3];
  await app.expectBlocks(15);
  await app.choose("Brush");
  await app.drag([0.7, 0.4], [1.4, 0.4]);
  await expectHeight(app, [1.4, 0.4], "32\u00a0cm");
  await app.choose("Erase");
  await slider(app, "Width").fill("9");
  await app.drag([0.7, 0.4], [1.4, 0.4]);
  await expectHeight(app, [1.4, 0.4], "48\u00a0cm");
  await expectHeight(app, [0.7, 0.4], "16\u00a0cm");
  await (await openFresh(await app.link())).expectBlocks(15);
});

test("a notch that was rubbed out of a box moves with it", async ({ app }) => {
  await app.openFloor(floorScene([box(0.8, 0.9, 0.16, 0.8)]));
  await app.choose("Erase");
  await app.click([1.2, 0.9]);
  await app.choose("Move");
  await app.drag([0.6, 0.7], [1.6, 0.7]);
  await expectHeight(app, [1.6, 0.7], "16\u00a0cm");
  await expectHeight(app, [2.14, 0.9], "0\u00a0cm");
});

test("colours hold still when higher and lower ground is painted", async ({ app }) => {
  await app.newFloor();
  await app.drag([0.4, 0.4], [1.4, 0.4]);
  await app.expectBlocks(3);
  await app.choose("Heights");
  const colours = async () => [await app.colourAt([0.4, 0.4]), await app.colourAt([0.1, 2.2])];
  const before = await colours();
  expect(before[0]).not.toEqual(before[1]);
  for (const [blocks, at, height] of [
    ["8", [2.6, 0.6], "64\u00a0cm"],
    ["-3", [2.6, 1.8], "-24\u00a0cm"],
  ] as [string, Point, string][]) {
    await slider(app, "Height").fill(blocks);
    await app.click(at);
    await expectHeight(app, at, height);
    expect(await colours()).toEqual(before);
  }
});

test("an edited example stops describing itself, until the edit is undone", async ({
  app,
  page,
}) => {
  const blurb = page.getByText("The cheapest ramps collide");
  await expect(blurb).toBeVisible();
  await app.choose("Box");
  await app.map.press("Enter");
  await expect(app.title).toHaveText("My map");
  await expect(page).toHaveTitle("My map · Stepstool");
  await expect(blurb).toHaveCount(0);
  await app.button("Undo").click();
  await expect(app.title).toHaveText("Crowded office");
  await expect(blurb).toBeVisible();
});

test("when nothing can be built, the page says why and what to try", async ({ app }) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 2)]));
  await expect(app.status).toHaveText(/^0 blocks: there is no room for a ramp .* Try lower/);
});

test("the route has a light border on the highest ground", async ({ app }) => {
  await app.openFloor(
    floorScene([box(1.9, 0.9, 0.48, 1.6)], { goal: { targets: [[2.5, 0.9]], start: [0.1, 0.9] } }),
  );
  const route = (await app.plan()).drive?.route ?? [];
  const [[x0 = 0, y0 = 0] = [], [x1 = 0, y1 = 0] = []] = route.slice(-2);
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  const reds = [];
  for (let step = -5; step <= 5; step++)
    reds.push((await app.colourAt([x, y + step * 0.004]))[0] ?? 0);
  expect(reds[0]).toBeLessThan(100);
  expect(Math.max(...reds)).toBeGreaterThan(230);
});

test("a sliver on a new floor is no surface, and the next map is not so lenient", async ({
  app,
}) => {
  await app.newFloor();
  await slider(app, "Width").fill("1");
  await app.drag([0.6, 0.6], [1.6, 0.6]);
  await app.settled();
  await expect(app.page.locator(".figures")).toContainText("1 surface ");
  await app.pick(textFile("flat.csv", Array(20).fill(Array(20).fill(0)).join("\n")));
  await expect(app.title).toHaveText("flat.csv");
  expect((await app.scene()).params.min_surface).toBe(0.08);
});
