import axe from "axe-core";
import { type App, expect, test } from "./app";
import { box, floorScene, STAIRS } from "./files";

/** Asserts that axe finds nothing serious, and that nothing sticks out sideways. */
async function audit({ page }: App, view: string): Promise<void> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run()");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`),
    view,
  ).toEqual([]);
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
    view,
  ).toBeLessThanOrEqual(0);
}

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 375],
] as const) {
  test.describe(`${colorScheme}, ${width} pixels wide`, () => {
    test.use({
      colorScheme,
      viewport: { width, height: 800 },
      contextOptions: { reducedMotion: "reduce" },
    });

    test("every view passes axe and fits the screen", async ({ app, page }) => {
      await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      await app.type("Budget", "12");
      await expect(page.getByRole("list", { name: "Out of reach" })).toBeVisible();
      await app.choose("Brush");
      await audit(app, "plan");
      await app.example("Courtyard");
      for (const panel of ["Search", "Side view", "Robot"]) {
        await app.choose(panel);
        await app.settled();
        await audit(app, panel);
      }
      for (const dialog of ["About", "New", "Examples", "Export", "Share"]) {
        await app.button(dialog).click();
        await audit(app, dialog);
        await page.keyboard.press("Escape");
      }
      await app.pick(STAIRS);
      await expect(app.title).toHaveText(STAIRS.name);
      await app.settled();
      await app.choose("3D");
      await expect(app.button("Show the whole map")).toBeVisible();
      await audit(app, "file and 3D");
    });
  });
}

test("the theme can be switched, and the choice lasts", async ({ app, page }) => {
  await app.button("Dark theme").click();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(16, 21, 28)");
});

test("the keyboard alone can place, raise and remove a box", async ({ app, page }) => {
  await app.openFloor(floorScene([]));
  const focused = (name: string) =>
    page.evaluate(
      (name) => document.activeElement?.closest(`[aria-label="${name}"]`) != null,
      name,
    );
  const tabTo = async (name: string) => {
    for (let presses = 0; presses < 40 && !(await focused(name)); presses++)
      await page.keyboard.press("Tab");
    expect(await focused(name)).toBe(true);
  };
  await tabTo("Tool");
  await page.keyboard.press("ArrowDown");
  await tabTo("Map from above");
  await expect(page.locator(".crosshair")).toBeVisible();
  await page.keyboard.press("Enter");
  await app.expectBlocks(3);
  await page.keyboard.press("PageUp");
  await app.expectBlocks(6);
  await page.keyboard.press("Delete");
  await expect(app.status).toHaveText(/^0 blocks/);
  await tabTo("Panel");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("region", { name: "Search" })).toBeVisible();
});

test.describe("a phone", () => {
  test.use({ viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true });

  test("the explanation, a side view, and the tree with its map are each on the screen", async ({
    app,
    page,
  }) => {
    await page.setViewportSize({ width: 375, height: 667 });
    const expectWhole = async (...selectors: string[]) => {
      for (const selector of selectors)
        await expect(page.locator(selector).first()).toBeInViewport({ ratio: 0.99 });
    };
    await expectWhole(".introduction", ".viewport", ".stages p");
    await app.button(/^Watch/).tap();
    await expectWhole(".small-map", ".tree", ".replay", ".story");

    await app.openFloor(floorScene([box(1.4, 0.9, 0.24)]));
    const { origin = [0, 0], direction = [0, 0] } = (await app.plan()).structures[0] ?? {};
    const [x, y] = [origin[0] + 0.12 * direction[0], origin[1] + 0.12 * direction[1]];
    await page.touchscreen.tap(...(await app.onScreen([x, y])));
    await expectWhole(".side-view");
  });

  test("fingers tap, drag and pinch", async ({ app, page, context }) => {
    await app.openFloor(floorScene([box(0.7, 0.9, 0.16)]));
    await app.radio("Box").tap();
    await page.touchscreen.tap(...(await app.onScreen([2.1, 0.9])));
    await app.expectBlocks(6);

    const session = await context.newCDPSession(page);
    const swipe = async (...steps: [number, number][][]) => {
      for (const [index, fingers] of steps.entries()) {
        const places = await Promise.all(fingers.map((finger) => app.onScreen(finger)));
        const touchPoints = places.map(([x, y], id) => ({ x, y, id }));
        await session.send("Input.dispatchTouchEvent", {
          type: index ? "touchMove" : "touchStart",
          touchPoints,
        });
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await swipe([[2.1, 0.9]], [[1.6, 0.9]], [[1, 0.9]]);
    await app.expectBlocks(3);

    await swipe(
      [
        [1.2, 1.5],
        [1.6, 1.5],
      ],
      [
        [1, 1.5],
        [1.8, 1.5],
      ],
    );
    await expect
      .poll(() => page.evaluate(() => history.state.scene.view.camera?.[2]))
      .toBeCloseTo(2, 1);
  });
});
