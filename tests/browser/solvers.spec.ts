import { type App, BLOCK_COLOUR, CONFLICT_COLOUR, expect, test } from "./app";
import { box, ENDLESS, floorScene } from "./files";

const figures = ({ page }: App) => page.locator(".figures");
const showBranch = ({ page }: App, index: number) =>
  page.getByRole("slider", { name: "Branch" }).fill(String(index));

test("the page opens on BB-MST, with dozens of branches whose captions are true", async ({
  app,
  page,
}) => {
  await expect(figures(app)).toContainText(/BB-MST: [2-4]\d branches/);
  await app.choose("Search");
  const count = Number(await page.getByRole("slider", { name: "Branch" }).getAttribute("max")) + 1;
  const [story, lit] = [page.locator(".story"), page.locator(".algorithm [aria-current]")];
  const lines: [RegExp, string][] = [
    [/structures \w+ and \w+ collide/, "collide"],
    [/ground is cut off by/, "cut ground off"],
    [/cannot beat/, "as much as the best"],
    [/new best plan/, "new best"],
  ];
  const [seen, costs] = [new Set<string>(), [] as number[]];
  let best = "none yet";
  for (let index = 0; index < count; index++) {
    await showBranch(app, index);
    await expect(story).toContainText(`Branch ${index + 1}.`);
    const text = await story.innerText();
    const line = lines.find(([words]) => words.test(text))?.[1] ?? text;
    await expect(lit).toContainText(line);
    seen.add(line);
    costs.push(Number(/(\d+) blocks/.exec(text)?.[1]));
    if (line === "new best") best = `${costs.at(-1)} blocks`;
    await expect(page.locator(".best-plan")).toHaveText(`Best plan: ${best}`);
    await expect(page.locator(".chart")).toContainText(`Best plan: ${best}`);
  }
  expect(seen.size).toBe(lines.length);
  expect(Math.min(...costs)).toBe(costs[0]);
  await expect(app.status).toContainText(best);
});

test("edges say what they drop or force, and the map has the same letters", async ({
  app,
  page,
}) => {
  const written = await page.evaluateHandle(() => {
    const [texts, { fillText }] = [new Set<string>(), CanvasRenderingContext2D.prototype];
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      texts.add(text);
      fillText.call(this, text, ...place);
    };
    return texts;
  });
  const all = () => written.evaluate((texts) => [...texts].join(" "));
  await app.choose("Search");
  await expect.poll(all).toMatch(/−a\b/);
  expect(await all()).toMatch(/\+[a-z]\b/);
  await showBranch(app, 0);
  await expect(page.locator(".story")).toContainText("structures a and b collide");
  await expect.poll(all).toMatch(/ a b\b/);
});

test("Graph shows the chosen branch's tree and its conflict", async ({ app, page }) => {
  await app.choose("Search");
  await showBranch(app, 0);
  await app.choose("Graph");
  await expect(page.getByRole("list", { name: "Legend" })).toContainText("this branch’s tree");
  await expect.poll(() => app.countPixels(CONFLICT_COLOUR)).toBeGreaterThan(100);
  await app.button("Next branch").click();
  await expect(app.radio("Graph")).toBeChecked();
  await app.button("Show plan").click();
  await expect.poll(() => app.countPixels(CONFLICT_COLOUR)).toBe(0);
  expect(await app.countPixels(BLOCK_COLOUR)).toBeGreaterThan(100);
});

test("a chosen structure is not drawn in a branch that lacks it", async ({
  app,
  page,
  openFresh,
  site,
}) => {
  const showFirstBranch = async (each: App) => {
    await each.button(/^Two collide/).click();
    await expect.poll(() => each.countPixels(CONFLICT_COLOUR)).toBeGreaterThan(100);
  };
  await showFirstBranch(app);
  const scene = await app.scene();
  const view = { ...scene.view, panel: "waterfall", structure: 1 };
  const other = await openFresh(site, (fresh) =>
    fresh.setViewportSize({ width: 1280, height: 800 }),
  );
  await other.settled();
  await other.pick(floorScene([], { ...scene, view }));
  await expect(other.page.locator(".side-view")).toBeVisible();
  const expected = await app.picture();
  await expect.poll(async () => (await other.picture()) === expected).toBe(true);
  await expect(page.locator(".stages p")).toContainText("Branch 1.");
});

test("the choice of solver lasts, and the fast one's tries stand side by side", async ({
  app,
  page,
}) => {
  await app.choose("Search");
  await app.choose("Fast");
  await app.example("Crowded corner");
  await expect(app.radio("Fast")).toBeChecked();
  await app.expectBlocks(21);
  await expect(figures(app)).toContainText("fast solver: 3 steps");
  await expect(page.locator(".tree")).toHaveAttribute("data-roots", "3");
  await showBranch(app, 0);
  await expect(page.locator(".best-plan")).toHaveText("Best plan: 24 blocks");
  await app.choose("BB-MST");
  await app.example("Staircase");
  await app.expectBlocks(15);
  await expect(figures(app)).toContainText("BB-MST");
});

test("the fast solver takes over what BB-MST cannot serve, and hands back", async ({
  app,
  page,
}) => {
  await app.type("Budget", "10");
  await expect(figures(app)).toContainText("the fast solver took over");
  await app.choose("Search");
  await expect(page.locator(".takeover")).toContainText("budgets");
  // The command would refuse a budget for BB-MST.
  expect((await app.scene()).solver).toBe("fast");
  await app.button("Undo").click();
  await expect(figures(app)).toContainText("BB-MST");

  await app.openFloor(floorScene([box(0.7, 0.9, 0.16), box(2.1, 0.9, 2)], { solver: "paper" }));
  await expect(app.status).toHaveText(/^3 blocks .* 2 of 3 surfaces/);
  await app.choose("Search");
  await expect(page.locator(".takeover")).toContainText("no plan does");
});

test("BB-MST that is slow gives way, unless a link or the user insists", async ({
  app,
  page,
  openFresh,
}) => {
  const isEndless = (each: App) =>
    expect(figures(each)).toContainText(/BB-MST: [\d,]{5,} branches/);
  await app.pick(ENDLESS);
  await isEndless(app);
  const other = await openFresh(await app.link());
  await isEndless(other);
  await other.page.close();

  await app.choose("Search");
  await app.choose("Fast");
  await app.settled();
  const proven = await app.status.innerText();
  await app.choose("BB-MST");
  await expect(page.locator(".takeover")).toContainText("did not finish in a moment");
  await expect(app.status).toHaveText(proven);
  await expect.poll(() => page.url()).toBe(await app.link());
  await page.reload();
  await app.button("Let BB-MST run on").click();
  await isEndless(app);
});

test("a scene that names no solver, and a released link, mean the fast one", async ({
  app,
  site,
  openFresh,
}) => {
  await app.openFloor(floorScene([box(1.4, 0.9, 0.16)]));
  await expect(figures(app)).toContainText("· fast solver:");
  const released = await openFresh(`${site}#s2.26.G63YRlbFNtpFIamLAgBVA-DrAA`);
  await expect(figures(released)).toContainText("· fast solver:");
});

test("About names both methods, and links the paper", async ({ app, page }) => {
  await app.button("About").click();
  const about = page.getByRole("dialog");
  await expect(about).toContainText(/Waterfall.*BB-MST.*Tosun.*Sung.*McCloskey.*Yim.*Keys/);
  await expect(about.getByRole("link")).toHaveAttribute("href", "https://arxiv.org/abs/1812.04190");
});
