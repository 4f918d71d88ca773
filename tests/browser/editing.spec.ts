import type { Scene } from "../../www/generated/types";
import { type App, expect, test } from "./app";
import { box, floorScene } from "./files";

async function edits(app: App): Promise<Scene["edits"]> {
  return (await app.scene()).edits;
}

test("a box is drawn, raised, turned, moved and removed, with undo and redo", async ({
  app,
  page,
}) => {
  await app.openFloor(floorScene([]));
  await app.choose("Box");
  await app.drag([1, 0.6], [1.6, 1.2]);
  await app.expectBlocks(3);
  await page.getByRole("slider", { name: "Height" }).fill("0.24");
  await app.expectBlocks(6);

  await page.getByRole("slider", { name: "Turn" }).fill("30");
  await app.expectBlocks(6);
  const [dx = 0, dy = 0] = (await app.plan()).structures[0]?.direction ?? [];
  expect(Math.min(Math.abs(dx), Math.abs(dy))).toBeGreaterThan(0.3);

  await app.drag([1.3, 0.9], [1.7, 0.9]);
  expect(await edits(app)).toMatchObject([
    { centre: [expect.closeTo(1.7, 1), expect.closeTo(0.9, 1)], angle: 30 },
  ]);
  await app.button("Remove the box").click();
  await expect(app.status).toHaveText(/^0 blocks/);

  // The drag was one step, however many moves it had.
  for (let step = 0; step < 4; step++) await page.keyboard.press("Control+z");
  await app.expectBlocks(3);
  expect(await edits(app)).toMatchObject([
    { centre: [expect.closeTo(1.3, 1), expect.closeTo(0.9, 1)], angle: 0 },
  ]);
  await app.button("Redo").click();
  await app.expectBlocks(6);
});

test("the plan follows while a box is still held", async ({ app }) => {
  await app.openFloor(floorScene([box(0.6, 0.9, 0.16), box(2, 0.9, 0.16)]));
  await app.expectBlocks(6);
  // Pushed together, the boxes are one surface.
  await app.drag([0.6, 0.9], [1.7, 0.9], () => app.expectBlocks(3));
});

test("an earlier plan is never shown as current", async ({ app, page }) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.16)]));
  await app.click([1.5, 1]);
  const seen = await page
    .getByRole("slider", { name: "Height" })
    .evaluate(async (slider: HTMLInputElement) => {
      slider.value = "0.24";
      slider.dispatchEvent(new Event("input"));
      // Rendering takes microtasks, and the worker's answer cannot come between those.
      for (let tick = 0; tick < 20; tick++) await Promise.resolve();
      return [
        document.querySelector("[role=status]")?.textContent,
        document.querySelector(".result")?.className,
      ];
    });
  expect(seen).toEqual(["Planning…", "result stale"]);
  await app.expectBlocks(6);
});

test("the brush raises the ground", async ({ app }) => {
  await app.openFloor(floorScene([]));
  await app.choose("Brush");
  await app.drag([0.8, 0.9], [2, 0.9]);
  await app.expectBlocks(3);
  await app.button("Undo").click();
  await expect(app.status).toHaveText(/^0 blocks/);
});

test("a start, targets and a budget change the goal", async ({ app, page }) => {
  await app.openFloor(floorScene([box(0.7, 0.9, 0.16), box(2.1, 0.9, 0.24)]));
  await app.type("Budget", "4");
  await expect(app.status).toHaveText(/^3 blocks .* 2 of 3 surfaces/);
  await expect(page.getByRole("list", { name: "Out of reach" })).toContainText(/budget/);
  await page.mouse.move(...(await app.onScreen((await app.plan()).unreached[0]?.at ?? [0, 0])));
  await expect(page.locator(".readout")).toContainText(/budget/);
  await app.type("Budget", "");
  await app.expectBlocks(9);

  await app.choose("Target");
  await app.click([2.1, 0.9]);
  await app.expectBlocks(6);
  await app.choose("Start");
  await app.click([0.7, 0.9]);
  await app.expectBlocks(9);
  await app.button("Remove start").click();
  await app.expectBlocks(6);

  await app.choose("Target");
  await app.click([0.5, 0.9]);
  await expect(app.status).toHaveText(/cannot stand/);
  await app.button("Undo").click();
  await app.expectBlocks(6);
});

test("the robot's numbers take a decimal comma, and bad ones are explained", async ({
  app,
  page,
}) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.16, 0.6)]));
  await app.choose("Robot");
  await app.type("Block width", "0,16");
  await app.expectBlocks(1);
  await app.type("Tallest step", "4 or 5");
  await expect(page.getByText("Type a number")).toBeVisible();
  await app.expectBlocks(1);
  await app.type("Robot width", "0.5");
  await expect(app.status).toHaveText(/at most the side of a block/);
});

test("after edits, the map and the plan are those of a fresh start", async ({
  app,
  page,
  openFresh,
}) => {
  const boxes = [box(0.6, 0.5, 0.32), box(1.4, 1.2, 0.16), box(2.2, 0.6, 0.4, 0.6)];
  await app.openFloor(floorScene(boxes));
  await app.drag([0.6, 0.5], [1.1, 0.9]);
  await app.drag([2.2, 0.6], [1.9, 1.3]);
  await app.drag([1.1, 0.9], [0.3, 1.5]);
  await page.keyboard.press("Escape");
  await app.settled();
  const fresh = await openFresh(await app.link(), (other) =>
    other.setViewportSize({ width: 1280, height: 800 }),
  );
  await fresh.settled();
  expect({ ...(await app.plan()), stats: null }).toEqual({ ...(await fresh.plan()), stats: null });
  await expect.poll(async () => (await app.picture()) === (await fresh.picture())).toBe(true);
});

test("undo takes back a change of robot, in its turn among the edits", async ({ app }) => {
  await app.openFloor(floorScene([box(0.7, 0.9, 0.16, 0.6)]));
  await app.choose("Robot");
  await app.type("Block width", "0.16");
  await app.expectBlocks(1);
  await app.choose("Box");
  await app.click([1.9, 0.9]);
  await expect(app.status).toHaveText(/in 2 structures/);
  await app.button("Undo").click();
  await app.expectBlocks(1);
  await app.button("Undo").click();
  await app.expectBlocks(3);
  await expect(app.field("Block width")).toHaveValue("0.08");
  await app.button("Redo").click();
  await app.expectBlocks(1);
});

test("a budget that is too small for the targets is told how many would do", async ({ app }) => {
  const goal = { targets: [[1.4, 0.9]], budget: 4 };
  await app.openFloor(floorScene([box(1.4, 0.9, 0.24)], { goal }));
  await expect(app.status).toHaveText("No plan links the targets within 4 blocks: it takes 6.");
});
