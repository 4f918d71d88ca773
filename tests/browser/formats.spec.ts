import { mkdir, readFile, truncate, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { expect, test } from "./app";
import { STAIRS, type TestFile, textFile } from "./files";

/** A floor with a ledge of 16 cm, which needs 3 blocks, as another program wrote it. */
async function written(name: string): Promise<TestFile> {
  return { name, buffer: await readFile(`crates/import/tests/import/samples/written/${name}`) };
}

test("the large readers load only for a file that needs them", async ({ app, page, context }) => {
  const loaded: string[] = [];
  context.on("request", (request) => loaded.push(request.url()));
  const largeLoads = () => loaded.filter((url) => /import_large.*\.wasm/.test(url)).length;
  await app.pick(STAIRS);
  await expect(app.title).toHaveText("stairs.png");
  expect(largeLoads()).toBe(0);

  for (const name of ["layered.laz", "nodes.dae", "grid.bag", "cloud.mcap", "layers.npz"]) {
    await app.pick(await written(name));
    await expect(app.title).toHaveText(name);
    await app.expectBlocks(3);
  }
  expect(largeLoads()).toBeGreaterThan(0);
  for (const name of ["turned.jpg", "lossless.webp", "grey.bmp"]) {
    await app.pick(await written(name));
    await expect(app.title).toHaveText(name);
    await app.type("Height of white", "0.51");
    await app.expectBlocks(3);
  }
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a bag's topic and layer are guessed, and can be chosen", async ({ app, page }) => {
  await app.pick(await written("grid.mcap"));
  const [topic, layer] = [page.getByLabel("Topic"), page.getByLabel("Layer", { exact: true })];
  await expect(topic.locator(":checked")).toHaveText("/elevation_map (auto)");
  await app.expectBlocks(3);
  await layer.selectOption("variance");
  await expect(app.status).toHaveText(/^0 blocks/);
  // Its ledge is twice as high.
  await topic.selectOption("/elevation_map_raw");
  await expect(layer.locator(":checked")).toHaveText("elevation (auto)");
  await app.expectBlocks(10);
  await topic.selectOption("/scan");
  await expect(layer).toHaveCount(0);
  await app.expectBlocks(3);
});

test("one of several worlds is guessed, and another can be chosen", async ({ app, page }) => {
  const world = (name: string, height: number) =>
    textFile(
      name,
      `<sdf><world><include><uri>model://ground_plane</uri></include><model><link><collision>
       <geometry><box><size>0.4 0.4 ${2 * height}</size></box></geometry>
       </collision></link></model></world></sdf>`,
    );
  await app.pick(world("a.world", 0.16), world("b.world", 0.24));
  const [choice, warning] = [page.getByLabel("World"), page.getByText(/several worlds/)];
  await expect(choice.locator(":checked")).toHaveText("a.world (auto)");
  await expect(warning.first()).toBeVisible();
  await app.expectBlocks(3);
  await choice.selectOption("b.world");
  await app.expectBlocks(6);
  await expect(warning).toHaveCount(0);
});

test("a bag of any size is merged, or read by its last message", async ({ app, page }, info) => {
  const path = info.outputPath("run.db3");
  await writeFile(path, (await written("run.db3")).buffer);
  // Pages that no table uses take it over the limit for other files.
  await truncate(path, 2 ** 30);
  await page.getByLabel("Open file").setInputFiles(path);
  const messages = page.getByLabel("Messages");
  await app.expectBlocks(3);
  await page.getByLabel("Topic").selectOption("/points");
  await expect(page.getByText("4 messages are merged")).toBeVisible();
  await expect(messages.locator(":checked")).toHaveText("all (auto)");
  await messages.selectOption("last");
  await expect(page.getByText("The last of the 4 messages is read.")).toBeVisible();
  await expect(app.status).toHaveText(/^0 blocks/);
});

test("a dropped folder gives its world, and names what is missing", async ({ app, page }, info) => {
  const include = (name: string) => `<include><uri>model://${name}</uri></include>`;
  const box = "<geometry><box><size>0.4 0.4 0.16</size></box></geometry>";
  const files = {
    "worlds/a.world": `<sdf><world>${["ground_plane", "crate", "desk"].map(include).join("")}</world></sdf>`,
    "models/crate/model.sdf": `<sdf><model><pose>0 0 0.08 0 0 0</pose><link><collision>${box}</collision></link></model></sdf>`,
  };
  for (const [name, text] of Object.entries(files)) {
    const path = info.outputPath("site", name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  }
  // Only the browser itself can make the drop of a folder.
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [info.outputPath("site")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await browser.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  await expect(app.title).toHaveText("site/worlds/a.world");
  await app.expectBlocks(3);
  await expect(page.getByText(/missing from the map: model:\/\/desk/).first()).toBeVisible();
});

test("a doubtful unit is warned of until a length is given", async ({ app, page }) => {
  const row = [...Array(30).fill(0), ...Array(29).fill(32), 999].join(",");
  await app.pick(textFile("steps.csv", `${row}\n`.repeat(30)));
  const warning = page.getByText(/looks wrong for this robot/);
  await expect(warning.first()).toBeVisible();
  await app.type("Unit length", "0.005");
  await app.type("No data", "999");
  await app.expectBlocks(3);
  await expect(warning).toHaveCount(0);
});
