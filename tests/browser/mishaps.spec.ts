import { expect, test } from "./app";
import { box, ENDLESS, floorScene, STAIRS, textFile } from "./files";

for (const width of [1280, 375]) {
  test(`a notice covers no control at ${width} pixels`, async ({ app, page }) => {
    await page.setViewportSize({ width, height: 740 });
    const expectClear = async () => {
      await app.pick(textFile("notes.txt", "no map at all"));
      const notice = await app.alert.boundingBox();
      const status = await page.locator(".status").boundingBox();
      expect((notice?.y ?? Infinity) + (notice?.height ?? 0)).toBeLessThanOrEqual(status?.y ?? 0);
      await expect(app.alert).toBeInViewport({ ratio: 1 });
    };
    await expectClear();
    await app.pick(ENDLESS);
    await expect(app.status).toHaveText(/^Searching/);
    await expectClear();
    await app.button("Stop").click();
  });
}

test("within Safari's limit on the history, a reload keeps the last of many nudges", async ({
  openFresh,
  site,
}) => {
  const app = await openFresh(site, (page) =>
    page.addInitScript(() => {
      let times: number[] = [];
      for (const method of ["pushState", "replaceState"] as const) {
        const write = history[method];
        history[method] = (...entry) => {
          times = [...times.filter((time) => time > performance.now() - 30_000), performance.now()];
          if (times.length > 100) throw new DOMException("too many writes", "SecurityError");
          write.apply(history, entry);
        };
      }
    }),
  );
  const { page } = app;
  await app.settled();
  await app.openFloor(floorScene([box(0.4, 0.9, 0.16)]));
  await app.click([0.5, 1]);
  for (let nudge = 0; nudge < 90; nudge++) {
    await app.map.press("Shift+ArrowRight");
    await page.waitForTimeout(300);
  }
  // These use up what allowance is left, so the last is not in the history when the page closes.
  for (let nudge = 0; nudge < 10; nudge++) await page.keyboard.press("Shift+ArrowRight");
  await expect(app.alert).toHaveCount(0);
  await Promise.all([page.waitForEvent("load"), page.evaluate(() => location.reload())]);
  await app.expectBlocks(3);
  expect((await app.scene()).edits).toMatchObject([{ centre: [2.4, 0.9] }]);
});

test("what could not be downloaded is named, and tried again when asked", async ({
  app,
  page,
  context,
  faults,
}) => {
  const failsThenWorks = async (part: RegExp, message: RegExp, act: () => Promise<void>) => {
    await context.route(part, (route) => route.abort("internetdisconnected"));
    await act();
    await expect(app.alert).toHaveText(message);
    await expect(app.alert).toContainText("could not be downloaded: check the connection");
    await context.unroute(part);
    await app.button("Try again").click();
  };
  const open3d = () => app.radio("3D").click();
  await failsThenWorks(/later-/, /^This part of the page/, () => app.button("About").click());
  await app.button("Close").click();
  await failsThenWorks(/viewer-/, /^The 3D view/, open3d);
  await expect(page.getByRole("slider", { name: "Robot’s place" })).toBeVisible();
  await app.choose("2D");

  for (const [part, name] of [
    [/reader-/, "script.png"],
    [/wasm_import_bg/, "module.png"],
  ] as const) {
    await failsThenWorks(part, /was not opened. The reader/, () => app.pick({ ...STAIRS, name }));
    await expect(app.title).toHaveText(name);
  }
  // The browser logs each request that fails.
  faults.splice(0, Infinity, ...faults.filter((fault) => !fault.includes("ERR_INTERNET")));
});

test("a picture dragged from another tab gets a hint, and a dragged link opens", async ({
  app,
  page,
}) => {
  const drop = (address: string) =>
    page.evaluate((address) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.setData("text/uri-list", address);
      const options = { bubbles: true, cancelable: true, dataTransfer };
      // True if the browser would go on to leave the page.
      return ["dragover", "drop"].some((type) =>
        document.body.dispatchEvent(new DragEvent(type, options)),
      );
    }, address);
  expect(await drop("https://example.org/terrain.png")).toBe(false);
  await expect(app.alert).toContainText("Copy the picture and paste it here");
  expect(await drop(`${page.url()}#s1.30.g8cFPKKJiohiJNWjsUBxLAAAeMalFA`)).toBe(false);
  await expect(app.title).toHaveText("Staircase");
});
