/** Maps with several levels: under tables, on other storeys, and from a dropped model. */

import type { Edit } from "../../www/generated/types";
import type { Point } from "../../www/geometry";
import { type App, BLOCK_COLOUR, expect, test } from "./app";
import { box, floorScene, model, STAIRS } from "./files";

const HOUSE: Point = [6, 4];
/** The height of the house's upper floor. */
const UPSTAIRS = 2.4;

/** A table of 32 cm on four legs, in the middle of the bare floor. */
const TABLE: Edit[] = [
  ...[1.02, 1.78].flatMap((x) => [0.52, 1.28].map((y) => box(x, y, 0.3, 0.04))),
  { kind: "slab", centre: [1.4, 0.9], size: [0.8, 0.8], angle: 0, underside: 0.3, height: 0.32 },
];

/** A closed room of 2.4 by 1.8 m. Its table is 32 cm high, and its wardrobe 1.7 m. */
const room = (degrees = 0) =>
  model("room.obj", degrees, [
    [0, 0, -0.1, 2.4, 1.8, 0],
    [0, 0, 2.3, 2.4, 1.8, 2.4],
    [0, 0, 0, 0.1, 1.8, 2.3],
    [2.3, 0, 0, 2.4, 1.8, 2.3],
    [0, 0, 0, 2.4, 0.1, 2.3],
    [0, 1.7, 0, 2.4, 1.8, 2.3],
    [0.1, 0.1, 0, 0.5, 0.6, 1.7],
    [1.2, 0.6, 0.28, 1.8, 1.2, 0.32],
    [1.46, 0.86, 0, 1.54, 0.94, 0.28],
  ]);

async function openHouse(app: App): Promise<void> {
  await app.example("Two storeys");
  await app.settled();
  app.mapSize = HOUSE;
}

test("a click means a table's top or the floor beneath it, and a link keeps which", async ({
  app,
  page,
  openFresh,
}) => {
  await app.openFloor(floorScene(TABLE));
  await app.expectBlocks(10);
  await expect(page.getByRole("radiogroup", { name: "Storey" })).toHaveCount(0);
  await app.choose("Target");
  await app.click([1.4, 0.9]);
  await expect(page.getByText(/^Target 1 at .* 32\scm high/)).toBeVisible();
  await app.expectBlocks(10);

  const fromAbove = await app.colourAt([1.15, 1.1]);
  await app.choose("Beneath");
  await expect.poll(() => app.colourAt([1.15, 1.1])).not.toEqual(fromAbove);
  await app.button("Remove target 1").click();
  await app.click([1.4, 0.9]);
  await expect(app.status).toHaveText(/^0 blocks/);
  await app.choose("On top");
  await app.choose("Start");
  await app.click([1.25, 0.75]);
  await app.expectBlocks(10);

  const other = await openFresh(await app.link());
  await other.expectBlocks(10);
  expect((await other.scene()).goal).toMatchObject({ target_heights: [0], start_height: 0.32 });
});

test("a crate under a table is left out from beneath, and its side view shows the table", async ({
  app,
  page,
}) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.08, 0.3), ...TABLE]));
  await app.expectBlocks(11);
  const wedge = (await app.plan()).structures.find(({ columns }) => columns.length === 1);
  const [[x, y], [dx, dy]] = [wedge?.origin ?? [0, 0], wedge?.direction ?? [0, 0]];
  await app.click([x + 0.04 * dx, y + 0.04 * dy]);
  await expect(page.locator(".side-view svg .wedge")).toHaveCount(1);
  await expect(page.locator(".side-view svg .overhead")).toHaveCount(1);

  await app.choose("Beneath");
  await app.choose("Skip");
  await app.click([1.4, 0.9]);
  await app.expectBlocks(10);
  expect((await app.scene()).goal.skip_heights).toEqual([0.08]);
  await app.click([1.3, 0.8]);
  await app.expectBlocks(11);
});

test("a table is moved, raised and removed with its legs, and leaves what is under it", async ({
  app,
}) => {
  const crate = box(1.4, 0.9, 0.08, 0.3);
  await app.openFloor(floorScene([crate, ...TABLE]));
  await app.drag([1.15, 1.15], [1.65, 1.15]);
  await app.map.press("PageUp");
  const [left, leg, , , , top] = (await app.scene()).edits;
  expect(left).toEqual(crate);
  expect(leg).toMatchObject({
    centre: [expect.closeTo(1.52, 1), expect.closeTo(0.52, 1)],
    height: 0.38,
  });
  expect(top).toMatchObject({
    centre: [expect.closeTo(1.9, 1), expect.closeTo(0.9, 1)],
    underside: 0.38,
    height: 0.4,
  });
  await app.button("Remove the box").click();
  await app.expectBlocks(1);
  expect((await app.scene()).edits).toEqual([crate]);
});

test("a house shows one storey at a time, and goes to that of a structure", async ({
  app,
  page,
  openFresh,
}) => {
  await openHouse(app);
  await expect(app.radio("Storey 1")).toBeChecked();
  const { structures, params } = await app.plan();
  const index = structures.findLastIndex(({ ground }) => ground.every((z) => z >= UPSTAIRS));
  const { origin = [0, 0], direction = [0, 0], columns = [] } = structures[index] ?? {};
  const along = (columns.length - 0.5) * params.block;
  const foot: Point = [origin[0] + along * direction[0], origin[1] + along * direction[1]];
  // The route runs along a ramp's middle, but the ramp is drawn over it.
  const isOrange = async () => {
    const [red = 0, , blue = 0] = await app.colourAt(foot);
    return red > blue + 40;
  };
  expect(await isOrange()).toBe(false);
  await app.choose("Storey 2");
  await expect.poll(isOrange).toBe(true);

  await app.choose("Storey 1");
  await app.button(`Side view of structure ${index + 1}`).click();
  await expect(app.radio("Storey 2")).toBeChecked();
  await page.getByRole("radiogroup", { name: "Panel" }).getByLabel("Plan").check();
  await expect(page.getByRole("list", { name: "Legend" })).not.toContainText("Robot");
  const other = await openFresh(await app.link());
  await expect(other.radio("Storey 2")).toBeChecked();
});

test("targets and boxes go on the storey that is shown", async ({ app }) => {
  await openHouse(app);
  await app.choose("Target");
  await app.click([5, 2.3]);
  await expect(app.status).toHaveText(/^0 blocks/);
  await app.choose("Storey 2");
  await app.click([5, 2.3]);
  await expect(app.status).toHaveText(/^\d+ blocks in 15 structures/);
  await app.choose("Box");
  await app.click([1, 2.2]);
  const { goal, edits } = await app.scene();
  expect(goal.target_heights).toEqual([0, UPSTAIRS]);
  expect(edits.at(-1)).toMatchObject({ height: 2.56 });

  // The desk and its crate are over the sofa, and must stay.
  await app.choose("Storey 1");
  await app.drag([5.2, 3.7], [5.2, 3.2]);
  const after = (await app.scene()).edits;
  const moved = after.filter((edit, at) => JSON.stringify(edit) !== JSON.stringify(edits[at]));
  expect(moved).toMatchObject([{ height: 0.4 }]);
});

test("a dropped room keeps its levels, and what is out of scope is no failure", async ({
  app,
  page,
}) => {
  await app.pick(room());
  await expect(app.title).toHaveText("room.obj");
  await expect(app.status).toHaveText("10 blocks in 1 structure, proven optimal");
  await expect(page.getByRole("list", { name: "Legend" })).not.toContainText("Out of reach");
  await expect(page.getByRole("radiogroup", { name: "Storey" })).toHaveCount(0);
  await page.getByRole("radiogroup", { name: "Panel" }).getByLabel("Plan").check();
  await expect(page.getByText(/^2 surfaces .* are no goals\.$/)).toBeVisible();

  await page.reload();
  await app.expectBlocks(10);
  await expect(app.radio("Beneath")).toBeVisible();
  expect((await app.export("Picture as SVG")).buffer.toString()).toContain('class="structure"');
});

test("a model's tallest column, levels and turn are guessed, and can be changed", async ({
  app,
  page,
}) => {
  const [column, turn] = [app.field("Tallest column"), app.field("Turn")];
  await app.pick(room(20));
  await expect(column).toHaveAccessibleDescription(/Guessed/);
  await expect(column).toHaveAttribute("placeholder", "12");
  await expect(turn).toHaveAccessibleDescription(/Guessed/);
  expect(Number(await turn.getAttribute("placeholder"))).toBeCloseTo(-20, 1);
  await app.expectBlocks(10);

  await app.type("Tallest column", "2");
  await expect(app.status).toHaveText(/^0 blocks.*larger max_stack/);
  await app.type("Tallest column", "");
  await app.expectBlocks(10);
  const square = await page.getByText(/The map is/).innerText();
  await app.type("Turn", "0");
  await expect(page.getByText(/The map is/)).not.toHaveText(square);
  await page.getByLabel("Levels").selectOption("off");
  await expect(app.radio("Beneath")).toHaveCount(0);

  await app.pick(STAIRS);
  await expect(app.title).toHaveText(STAIRS.name);
  await app.settled();
  expect((await app.plan()).params.max_stack).toBeUndefined();
  await expect(page.getByText("does not apply")).toHaveCount(0);
});

test("a robot that is too tall does not pass under a table", async ({ app }) => {
  const goal = { targets: [[1.4, 0.9]], target_heights: [0] };
  await app.openFloor(floorScene(TABLE, { goal }));
  await app.choose("Robot");
  await app.type("Robot height", "0.35");
  await expect(app.status).toContainText("too little headroom");
});

test("a scene from before robots had a height is still for its named robot", async ({ app }) => {
  await app.example("Home");
  const { body, params } = await app.scene();
  await app.openFloor(floorScene([], { body, params: { ...params, robot_height: undefined } }));
  await app.choose("Robot");
  await expect(app.radio("Robot vacuum")).toBeChecked();
});

test("in 3D a room is laid open", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.pick(room());
  await app.expectBlocks(10);
  expect(await app.countPixels(BLOCK_COLOUR)).toBeGreaterThan(100);
  await app.choose("3D");
  await expect.poll(() => app.countOrange()).toBeGreaterThan(300);
  await app.button("Show the whole walls").click();
  await expect.poll(() => app.countOrange()).toBe(0);
});

test("in 3D the view follows the robot upstairs", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  const goal = {
    start: [0.4, 1.2],
    start_height: 0,
    targets: [[5, 2.3]],
    target_heights: [UPSTAIRS],
  };
  await app.openFloor(floorScene([], { ground: { kind: "gallery", name: "two-storeys" }, goal }));
  await app.choose("3D");
  const route = page.getByRole("slider", { name: "Robot’s place on its route" });
  await route.fill("0");
  await expect(app.radio("Storey 1")).toBeChecked();
  await route.fill("1");
  await expect(app.radio("Storey 2")).toBeChecked();
});
