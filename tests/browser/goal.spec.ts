import { expect, test } from "./app";
import { box, floorScene, STAIRS } from "./files";

const TWO_BOXES = floorScene([box(0.7, 0.9, 0.16, 0.6), box(2.1, 0.9, 0.24)]);

test("a click leaves a surface out or takes it back, and a link keeps that", async ({
  app,
  page,
  openFresh,
}) => {
  await app.openFloor(TWO_BOXES);
  await app.choose("Skip");
  await page.mouse.move(...(await app.onScreen([2.2, 1])));
  await expect(page.locator(".readout")).toContainText("click to leave out");
  await app.click([2.2, 1]);
  await expect(app.status).toHaveText(/^3 blocks/);
  await expect(page.getByRole("list", { name: "Out of reach" })).toHaveCount(0);
  await expect((await openFresh(await app.link())).status).toHaveText(/^3 blocks/);

  // The box takes its mark along.
  await app.choose("Move");
  await app.drag([2, 0.8], [2, 0.4]);
  await app.settled();
  await expect(app.status).toHaveText(/^3 blocks/);
  await app.click([2.1, 0.5]);
  await app.expectBlocks(9);
});

test("where there is no box to choose, a plain click leaves a surface out", async ({
  app,
  page,
}) => {
  await app.pick(STAIRS);
  await app.type("Resolution", "0.02");
  await app.type("Height of white", "0.8");
  await app.expectBlocks(15);
  const topStep = await app.onScreen([3.45, 0.1], [3.6, 0.8]);
  for (const [hint, blocks] of [
    ["leave out", 12],
    ["take back", 15],
  ] as const) {
    await page.mouse.move(...topStep);
    await expect(page.locator(".readout")).toContainText(hint);
    await page.mouse.click(...topStep);
    await expect(app.status).toHaveText(new RegExp(`^${blocks} blocks`));
  }
});

test("the curve sets the budget by key, click and drag", async ({ app, page }) => {
  await app.openFloor(TWO_BOXES);
  const curve = page.getByRole("slider", { name: "Area against blocks" });
  await expect(curve).toHaveAttribute("aria-valuetext", "9 blocks reach 100% of the area, proven");
  await expect(curve).toContainText("All proven");
  await curve.press("ArrowLeft");
  await expect(app.status).toHaveText(/^3 blocks/);
  await expect(app.field("Budget")).toHaveValue("3");
  await curve.press("End");
  await app.expectBlocks(9);
  await expect(app.field("Budget")).toHaveValue("");

  const { x = 0, y = 0, width = 0 } = (await curve.boundingBox()) ?? {};
  await page.mouse.move(x + 0.4 * width, y + 40);
  await page.mouse.down();
  await expect(app.status).toHaveText(/^3 blocks/);
  await page.mouse.move(x + 0.1 * width, y + 40, { steps: 3 });
  await expect(app.status).toHaveText(/^0 blocks/);
  await page.mouse.up();
  await app.button("Undo").click();
  await app.expectBlocks(9);
});

test("the plan does not wait for the curve", async ({ app, page }) => {
  const tracing = await app.holdBack("traceCurve");
  await app.openFloor(TWO_BOXES);
  await tracing.called();
  await app.expectBlocks(9);
  await tracing.release();
  await expect(page.getByText("9 blocks reach 100%")).toBeVisible();
});

test("a structure with almost no margin is marked", async ({ app, page }) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.16)]));
  await expect(page.locator("td.tight")).toHaveCount(0);
  await expect(page.getByRole("table")).toContainText("±8 cm");
  // This box is just as wide as a ramp.
  await app.pick(floorScene([box(1.4, 0.92, 0.16, 0.08)]));
  await expect(page.locator("td.tight")).toHaveCount(1);
  await expect(page.getByRole("list", { name: "Legend" })).toContainText("Little margin");
});

test("the curve tells apart two plans that round to the same share", async ({ app, page }) => {
  // A small tower costs most of the blocks, and a tall slab is out of every plan's reach.
  const boxes = [box(0.5, 0.5, 0.08, 0.6), box(1.4, 1.2, 0.56, 0.12), box(2.5, 0.3, 3, 0.5)];
  await app.openFloor(floorScene(boxes));
  await expect(app.status).toContainText("1 block would reach nearly as much");
  await expect(page.locator(".tradeoff figcaption")).toHaveText(
    /reach (\d+\.\d+)% of the area1 reach (?!\1%)/,
  );
});
