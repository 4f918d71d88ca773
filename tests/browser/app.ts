/** The built page as the tests drive it. Any console error, or any other host, fails a test. */

import { readFile } from "node:fs/promises";
import { type BrowserContext, test as base, expect, type Page } from "@playwright/test";
import type { Plan, Scene } from "../../www/generated/types";
import type { Point } from "../../www/geometry";
import { Camera } from "../../www/map/camera";
import { FLOOR, type TestFile } from "./files";
import { serveDist } from "./server";

export const [BLOCK_COLOUR, CONFLICT_COLOUR] = ["#f29a1f", "#c2185b"];
const NEW_FLOOR: Point = [3.2, 2.4];

export class App {
  /** The size in metres of the map that points are given on. */
  mapSize = FLOOR;

  constructor(readonly page: Page) {}

  get status() {
    return this.page.getByRole("status");
  }
  get alert() {
    return this.page.getByRole("alert");
  }
  get map() {
    return this.page.getByRole("application", { name: "Map from above" });
  }
  get title() {
    return this.page.getByRole("region", { name: "Map", exact: true }).getByRole("heading");
  }
  button = (name: string | RegExp) => this.page.getByRole("button", { name, exact: true });
  field = (name: string) => this.page.getByRole("textbox", { name, exact: true });
  radio = (name: string) => this.page.getByRole("radio", { name, exact: true });
  choose = (name: string) => this.radio(name).check();

  /** Waits until the search has ended by itself. */
  async settled(): Promise<void> {
    await expect(this.page.locator(".status")).toHaveAttribute("data-phase", "finished");
  }

  async expectBlocks(blocks: number): Promise<void> {
    await expect(this.status).toHaveText(new RegExp(`^${blocks} blocks? in`));
    await this.settled();
  }

  async type(name: string, text: string): Promise<void> {
    await this.field(name).fill(text);
    await this.field(name).press("Enter");
  }

  async example(title: string): Promise<void> {
    await this.button("Examples").click();
    await this.page
      .getByRole("dialog")
      .getByRole("button", { name: new RegExp(`^${title}`) })
      .click();
    await expect(this.title).toHaveText(title);
  }

  /** Opens an empty floor of `NEW_FLOOR` metres. */
  async newFloor(): Promise<void> {
    await this.button("New").click();
    await this.button(/^Medium/).click();
    await expect(this.status).toContainText("the floor is empty");
    this.mapSize = NEW_FLOOR;
  }

  async pick(...files: TestFile[]): Promise<void> {
    await this.page
      .getByLabel("Open file")
      .setInputFiles(files.map((file) => ({ ...file, mimeType: "" })));
  }

  /** Picks a scene file on the bare floor, and waits for its plan. */
  async openFloor(file: TestFile): Promise<void> {
    await this.pick(file);
    await expect(this.title).toHaveText("Floor");
    await this.settled();
  }

  /** Hands a file over as a drop or a paste does. */
  async transfer(how: "drop" | "paste", { name, buffer }: TestFile): Promise<void> {
    await this.page.evaluate(
      ({ how, name, bytes }) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], name));
        const options = {
          bubbles: true,
          cancelable: true,
          dataTransfer: data,
          clipboardData: data,
        };
        document.body.dispatchEvent(
          how === "drop" ? new DragEvent(how, options) : new ClipboardEvent(how, options),
        );
      },
      { how, name, bytes: [...buffer] },
    );
  }

  /** Keeps calls of a worker's method from it, until they are released. */
  async holdBack(method: string): Promise<{ called(): Promise<void>; release(): Promise<void> }> {
    const held = await this.page.evaluateHandle((method) => {
      const post = Worker.prototype.postMessage;
      const calls: (() => void)[] = [];
      Worker.prototype.postMessage = function (message) {
        const send = () => post.call(this, message);
        if (message.method === method) calls.push(send);
        else send();
      };
      return { post, calls };
    }, method);
    return {
      called: () => expect.poll(() => held.evaluate(({ calls }) => calls.length)).not.toBe(0),
      release: () =>
        held.evaluate(({ post, calls }) => {
          Worker.prototype.postMessage = post;
          for (const send of calls) send();
        }),
    };
  }

  /** Where a point of the map is on the screen, with the whole map in view. */
  async onScreen(point: Point, mapSize = this.mapSize): Promise<Point> {
    await this.map.scrollIntoViewIfNeeded();
    const bounds = await this.map.boundingBox();
    if (!bounds) throw new Error("the map is not on the screen");
    const [x, y] = new Camera(mapSize, [bounds.width, bounds.height], null).toCanvas(point);
    return [bounds.x + x, bounds.y + y];
  }

  async click(point: Point): Promise<void> {
    await this.page.mouse.click(...(await this.onScreen(point)));
  }

  /** `held` runs before the button is let go. */
  async drag(from: Point, to: Point, held?: () => Promise<void>): Promise<void> {
    const [start, end] = [await this.onScreen(from), await this.onScreen(to)];
    await this.page.mouse.move(...start);
    await this.page.mouse.down();
    await this.page.mouse.move(...end, { steps: 6 });
    await held?.();
    await this.page.mouse.up();
  }

  async export(title: string): Promise<TestFile> {
    await this.button("Export").click();
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.button(new RegExp(`^${title}`)).click(),
    ]);
    await this.button("Close").click();
    return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
  }

  async plan(): Promise<Plan> {
    return JSON.parse((await this.export("Plan as JSON")).buffer.toString());
  }

  async scene(): Promise<Scene> {
    return JSON.parse((await this.export("Scene file")).buffer.toString()).scene;
  }

  async link(): Promise<string> {
    await this.button("Share").click();
    const link = await this.field("Link").inputValue();
    await this.button("Close").click();
    return link;
  }

  /** The red, green and blue of the map at a point. */
  async colourAt(point: Point): Promise<number[]> {
    return this.map.evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        const context = new OffscreenCanvas(1, 1).getContext("2d");
        context?.drawImage(canvas, Math.round(left - x), Math.round(top - y));
        return [...(context?.getImageData(0, 0, 1, 1).data.slice(0, 3) ?? [])];
      },
      await this.onScreen(point),
    );
  }

  /** How many pixels of a canvas are near a colour. */
  countPixels(colour: string, selector = ".viewport canvas"): Promise<number> {
    return this.page.locator(selector).evaluate((canvas: HTMLCanvasElement, colour) => {
      const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      context?.drawImage(canvas, 0, 0);
      const data = context?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      const wanted = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
      let count = 0;
      for (let at = 0; at < data.length; at += 4) {
        if (wanted.every((value, channel) => Math.abs((data[at + channel] ?? 0) - value) < 24))
          count++;
      }
      return count;
    }, colour);
  }

  /** How many pixels of the 3D view show pieces, in whatever light. */
  countOrange(): Promise<number> {
    return this.page.locator(".three canvas").evaluate((canvas: HTMLCanvasElement) => {
      const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      context?.drawImage(canvas, 0, 0);
      const data = context?.getImageData(0, 0, canvas.width, canvas.height).data;
      return data?.filter((red, at) => at % 4 === 0 && red > (data[at + 2] ?? 0) + 80).length ?? 0;
    });
  }

  /** All that a canvas shows, to tell whether it changed. */
  picture(selector = ".viewport canvas"): Promise<string> {
    return this.page.locator(selector).evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  }
}

interface Fixtures {
  /** What went wrong in any of the test's pages. */
  faults: string[];
  /** The page, opened on its solved example. */
  app: App;
  /** Opens an address in a browser that has never seen the page. */
  openFresh(url: string, prepare?: (page: Page) => Promise<unknown>): Promise<App>;
}

function watch(context: BrowserContext, site: string, faults: string[]): void {
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("request", (request) => {
    if (/^https?:/.test(request.url()) && !request.url().startsWith(site))
      faults.push(`requested ${request.url()}`);
  });
}

export const test = base.extend<Fixtures, { site: string }>({
  site: [
    async ({ browserName: _ }, use) => {
      const server = await serveDist();
      await use(server.url);
      server.close();
    },
    { scope: "worker" },
  ],
  faults: async ({ site: _ }, use) => {
    const faults: string[] = [];
    await use(faults);
    expect(faults).toEqual([]);
  },
  app: async ({ page, context, site, faults }, use) => {
    watch(context, site, faults);
    await page.goto(site);
    const app = new App(page);
    await app.settled();
    await use(app);
  },
  openFresh: async ({ browser, site, faults }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (url, prepare) => {
      const context = await browser.newContext();
      contexts.push(context);
      watch(context, site, faults);
      const page = await context.newPage();
      await prepare?.(page);
      await page.goto(url);
      return new App(page);
    });
    for (const context of contexts) await context.close();
  },
});

export { expect };
