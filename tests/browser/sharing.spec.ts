import { expect, test } from "./app";
import { box, floorScene } from "./files";

test("a link restores the map, edits, robot, goal and view in a fresh browser", async ({
  app,
  page,
  context,
  openFresh,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.openFloor(floorScene([box(0.7, 0.9, 0.16)], { params: { min_surface: 0.1 } }));
  await app.choose("Box");
  await app.click([2.1, 0.9]);
  await app.type("Budget", "4");
  await expect(app.status).toHaveText(/^3 blocks .* 2 of 3 surfaces/);
  await app.choose("Candidates");
  await app.button("Zoom in").click();
  await page.keyboard.press("Escape");
  const link = await app.link();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  const other = await openFresh(link, (fresh) =>
    fresh.setViewportSize({ width: 1280, height: 800 }),
  );
  await other.settled();
  await expect(other.radio("Candidates")).toBeChecked();
  await expect.poll(() => other.picture()).toBe(await app.picture());
  expect({ ...(await other.plan()), stats: null }).toEqual({ ...(await app.plan()), stats: null });
});

test("a gallery link is short, and a released one keeps working", async ({
  app,
  site,
  openFresh,
}) => {
  await app.example("Staircase");
  expect((await app.link()).length).toBeLessThan(200);
  const frozen = await openFresh(`${site}#s1.30.g8cFPKKJiohiJNWjsUBxLAAAeMalFA`);
  await expect(frozen.title).toHaveText("Staircase");
  await frozen.expectBlocks(15);
});

test("a cut-off, damaged, oversized or newer link is explained, and the page still works", async ({
  app,
  openFresh,
}) => {
  const link = await app.link();
  const middle = link.length - 12;
  const damaged =
    link.slice(0, middle) + (link[middle] === "A" ? "B" : "A") + link.slice(middle + 1);
  for (const [bad, message] of [
    [link.slice(0, -5), /cut off/],
    [damaged, /damaged/],
    [link.replace(/#.*/, `#s1.1500000.${"A".repeat(1_500_000)}`), /more than a link may/],
    [link.replace(/#s\d+\./, "#s99."), /newer version/],
  ] as const) {
    const other = await openFresh(bad);
    await expect(other.alert).toHaveText(message);
    await expect(other.status).toHaveText(/proven optimal/);
  }
});

test("a reload keeps edits, and Back and Forward move between maps", async ({ app, page }) => {
  await app.openFloor(floorScene([box(0.7, 0.9, 0.16)]));
  await app.choose("Box");
  await app.click([2.1, 0.9]);
  // At once, but from the page: a reload from outside can overtake its last word to the browser.
  await Promise.all([page.waitForEvent("load"), page.evaluate(() => location.reload())]);
  await app.expectBlocks(6);
  await app.example("Staircase");
  await app.expectBlocks(15);
  await page.goBack();
  await app.expectBlocks(6);
  await page.goBack();
  await expect(app.title).toHaveText("Crowded office");
  await page.goForward();
  await app.expectBlocks(6);
  await expect.poll(() => page.url()).toBe(await app.link());
});

test("each export holds the plan", async ({ app }) => {
  await app.example("Staircase");
  await app.expectBlocks(15);
  expect(await app.plan()).toMatchObject({ format: 1, status: "optimal", blocks: 15 });

  const picture = await app.export("Picture as PNG");
  expect([picture.name, picture.buffer.toString("latin1", 1, 4)]).toEqual(["staircase.png", "PNG"]);
  expect(picture.buffer.readUInt32BE(16)).toBeGreaterThan(1900);
  expect((await app.export("Picture as SVG")).buffer.toString()).toMatch(/<svg.*15 blocks/s);
  expect((await app.export("Build sheet")).buffer.toString()).toMatch(/15 blocks.*<svg/s);

  const { buffer: glb } = await app.export("Model as glb");
  expect([glb.toString("latin1", 0, 4), glb.readUInt32LE(8)]).toEqual(["glTF", glb.length]);
  const { buffer: stl } = await app.export("Model as STL");
  expect(stl.length).toBe(84 + 50 * stl.readUInt32LE(80));
  expect(stl.readUInt32LE(80)).toBeGreaterThan(15 * 8);

  expect((await app.export("World for MuJoCo")).buffer.toString()).toContain("<mujoco");
  expect((await app.export("World for Gazebo")).buffer.toString()).toContain("<sdf");
  expect((await app.export("Block to print")).buffer.readUInt32LE(80)).toBe(12);
  expect((await app.export("Wedge to print")).buffer.readUInt32LE(80)).toBe(8);

  const scene = await app.export("Scene file");
  await app.example("Bridge");
  await app.transfer("drop", scene);
  await expect(app.title).toHaveText("Staircase");
  await app.expectBlocks(15);
});

test("a name with markup stays text, in the page and in exports", async ({ app, page }) => {
  const name = `<img src=x onerror="alert(1)"> & </svg>`;
  await app.pick(floorScene([box(1.4, 0.9, 0.16)], { name }));
  await expect(app.title).toHaveText(name);
  await app.expectBlocks(3);
  await expect(page.locator("main img")).toHaveCount(0);
  for (const title of ["Picture as SVG", "Build sheet"]) {
    const file = await app.export(title);
    expect(file.name).toMatch(/^[\w.-]+$/);
    expect(file.buffer.toString()).toMatch(/&(lt|#60);img/);
    expect(file.buffer.toString()).not.toContain("<img");
  }
});

test("a link keeps Waterfall's pass", async ({ app, openFresh }) => {
  await app.choose("Side view");
  await app.choose("2 Back");
  await expect((await openFresh(await app.link())).radio("2 Back")).toBeChecked();
});
