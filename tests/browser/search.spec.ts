import { type App, CONFLICT_COLOUR, expect, test } from "./app";
import { box, ENDLESS, floorScene, textFile } from "./files";

async function branches({ page }: App): Promise<number> {
  const count = /([\d,]+) (branch|step)/.exec(await page.locator(".figures").innerText())?.[1];
  return Number(count?.replaceAll(",", "") ?? 0);
}

/** Starts a search that only Stop or a newer request ends. */
async function searchEndlessly(app: App): Promise<void> {
  await app.choose("Robot");
  await app.page.getByText("Advanced").click();
  await app.type("Time limit", "1000");
  await app.pick(ENDLESS);
  await expect(app.status).toHaveText(/^Searching…/);
  await app.choose("Search");
}

test("a chosen branch shows its conflict on the map, and the search replays", async ({
  app,
  page,
}) => {
  await app.example("Courtyard");
  await app.choose("Search");
  await expect.poll(() => branches(app)).toBeGreaterThan(10);
  const story = page.locator(".story");
  const tree = page.getByRole("application", { name: "Tree of branches" });

  await tree.press("Home");
  await expect(story).toHaveText(/^Branch 1\. The whole problem.*(collide|cut off)/);
  await expect.poll(() => app.countPixels(CONFLICT_COLOUR)).toBeGreaterThan(100);
  await tree.press("ArrowDown");
  await expect(story).toHaveText(/^Branch 2\. It drops structure a\./);
  await tree.press("ArrowUp");
  await app.button("Next branch").click();
  await expect(story).toHaveText(/^Branch 2\./);
  await page.getByRole("slider", { name: "Branch" }).fill("7");
  await expect(story).toHaveText(/^Branch 8\./);

  await app.button("Replay the search").click();
  await expect(story).not.toHaveText(/^Branch 8\./);
  await app.button("Pause").click();
  await app.button("Show plan").click();
  await expect.poll(() => app.countPixels(CONFLICT_COLOUR)).toBe(0);
});

test("a search of one branch has one node, which a click chooses", async ({ app, page }) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.16)], { solver: "paper" }));
  await app.choose("Search");
  await expect(page.locator(".algorithm b")).toHaveText(["0", "0", "0", "0", "1"]);
  await expect(page.locator(".chart")).toContainText("Best plan: 3 blocksLower bound: 3");
  await expect(page.locator(".story")).toContainText("did not branch");
  await page.locator(".tree canvas").click();
  await expect(page.locator(".story")).toContainText("a new best plan, of 3 blocks");
});

test("both solvers are compared on one map", async ({ app, page }) => {
  await app.example("Staircase");
  await app.choose("Search");
  await app.button("Compare both solvers").click();
  await expect(page.getByRole("table").locator("tbody tr")).toHaveText([
    /^BB-MST15\d.*sProven$/,
    /^Fast15\d.*sProven$/,
  ]);
  await app.example("Bridge");
  await expect(page.getByRole("table")).toHaveCount(0);
});

test("a million branches are summarised, and the search stops and goes on", async ({
  app,
  page,
}) => {
  await searchEndlessly(app);
  await expect.poll(() => branches(app), { timeout: 200_000 }).toBeGreaterThan(1_000_000);
  await app.button("Stop").click();
  await expect(app.button("Search on")).toBeVisible();

  const total = await branches(app);
  const note = await page.getByText("are kept in full").innerText();
  const [kept = 0, summarised = 0] = note.replaceAll(",", "").match(/\d+/g)?.map(Number) ?? [];
  expect(kept).toBeLessThanOrEqual(3500);
  expect(kept + summarised).toBe(total);
  expect(Number(await page.locator(".tree").getAttribute("data-nodes"))).toBeLessThan(kept);

  await app.button("Search on").click();
  await expect.poll(() => branches(app)).toBeGreaterThan(total);
  // A newer request gets through.
  await app.choose("Fast");
  await app.settled();
  expect(await branches(app)).toBeLessThan(total);
});

test("Stop keeps the best plan so far", async ({ app }) => {
  await searchEndlessly(app);
  await expect(app.status).toHaveText(/best so far \d+ blocks/);
  await app.button("Stop").click();
  await expect(app.status).toHaveText(/^\d+ blocks in .* stopped early/);
  expect(await app.plan()).toMatchObject({
    status: "feasible",
    blocks: Number.parseInt(await app.status.innerText(), 10),
  });
});

test("long work shows its stage, and Stop ends it even if the worker is deaf", async ({
  app,
  page,
}) => {
  await searchEndlessly(app);
  await expect(page.locator(".step")).toHaveCSS("opacity", "1");
  await expect(page.getByRole("progressbar", { name: "Searching" })).toBeVisible();
  await expect(app.status).toHaveText(/best so far/);
  const stopping = await app.holdBack("interrupt");
  await app.button("Stop").click();
  await expect(app.button("Search on")).toBeVisible();
  await expect(app.status).toHaveText(/^\d+ blocks in/);
  await stopping.release();
  await app.choose("Fast");
  await app.settled();
});

/** Stops a planner that hears Stop, but whose plan comes only when the returned function is called. */
async function stopBeforeAnyPlan(app: App): Promise<() => Promise<unknown>> {
  const holdPlans = () => {
    const [post, held] = [postMessage, [] as unknown[]];
    globalThis.postMessage = (message) => {
      if (message.event?.plan || message.value === "finished") held.push(message);
      else post(message);
    };
    return () => held.map((message) => post(message));
  };
  const releases = await Promise.all(
    app.page.workers().map((worker) => worker.evaluateHandle(holdPlans)),
  );
  await app.pick(floorScene([box(1, 1, 0.16)]));
  await expect(app.status).toHaveText("Searching…");
  await app.button("Stop").click();
  // A deaf worker would be ended by now.
  await app.page.waitForTimeout(1200);
  return () => Promise.all(releases.map((release) => release.evaluate((send) => send())));
}

test("Stop waits for a first plan that is on its way", async ({ app }) => {
  const release = await stopBeforeAnyPlan(app);
  await release();
  await app.expectBlocks(3);
});

test("a second Stop does not wait", async ({ app }) => {
  await stopBeforeAnyPlan(app);
  await app.button("Stop").click();
  await expect(app.status).toHaveText("Stopped before any plan was found");
});

test("a plan of hundreds of structures lists the first, and the rest on request", async ({
  app,
  page,
}) => {
  const height = (row: number, col: number) => 0.08 * (((row >> 4) + (col >> 4)) % 2);
  const rows = Array.from({ length: 240 }, (_, row) =>
    Array.from({ length: 240 }, (_, col) => height(row, col)),
  );
  await app.pick(textFile("tiles.csv", rows.join("\n")));
  await app.expectBlocks(224);
  await page
    .getByRole("radiogroup", { name: "Panel" })
    .getByRole("radio", { name: "Plan" })
    .check();
  const listed = page.getByRole("table", { name: "Structures" }).locator("tbody tr");
  await expect(listed).toHaveCount(200);
  await app.button("Show all 224 structures").click();
  await expect(listed).toHaveCount(224);
});

test("the time limit ends a search", async ({ app, page }) => {
  await app.choose("Robot");
  await page.getByText("Advanced").click();
  await app.type("Time limit", "0,2");
  await app.pick(ENDLESS);
  await expect(app.status).toHaveText(/stopped/i);
  await expect(app.button("Search on")).toBeVisible();
});

test("a crashed worker is replaced, with a message", async ({ app, page }) => {
  const before = await app.status.innerText();
  const replaced = page.waitForEvent("worker");
  for (const worker of page.workers()) {
    await worker.evaluate(() => void setTimeout(() => reportError(new Error("broken on purpose"))));
  }
  await expect(app.alert).toHaveText(/replaced.*crashed.*broken on purpose/);
  await replaced;
  await expect(app.status).toHaveText(before);
  await app.example("Staircase");
  await app.expectBlocks(15);
});
