/** The worker around the planner's wasm module. */

import init, * as wasm from "../generated/stepstool_wasm.js";
import wasmUrl from "../generated/stepstool_wasm_bg.wasm?url";
import type { PreparedMap } from "../generated/stepstool_wasm_import.js";
import type * as Data from "../generated/types";
import { emit, serve } from "./serve";

export type PlannerEvent =
  | { kind: "site"; site: Data.SitePicture | null }
  | { kind: "search"; update: Data.SearchUpdate; plan: Data.PlanPicture | null };

export interface GalleryCard {
  entry: Data.GalleryEntry;
  raster: Data.Raster;
}

/** Why a search returned. */
export type Ending = "finished" | "stopped" | "time";

/** Short enough that Stop and newer requests get through at once. */
const SLICE_SECONDS = 0.02;
const REPORT_MS = 100;

const tell: (event: PlannerEvent) => void = emit;
const parseScene = (json: string): Data.Scene => JSON.parse(json);

let bench: wasm.Workbench;
let stopRequested = false;

/** Lets waiting messages in. A timer would do so too, but browsers delay timers. */
function readMessages(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => {
    port1.onmessage = resolve;
  }).finally(() => port1.close());
}

async function search(timeLimit: number): Promise<Ending> {
  stopRequested = false;
  let [searched, nextReport, nextPlan, improvementsShown] = [0, 0, 0, 0];
  for (;;) {
    const before = performance.now();
    const { finished, improvements } = bench.advance(Math.min(SLICE_SECONDS, timeLimit - searched));
    searched += (performance.now() - before) / 1000;
    if (!finished) await readMessages();
    if (finished || stopRequested || searched >= timeLimit) {
      tell({ kind: "search", update: bench.update(), plan: bench.plan() });
      return finished ? "finished" : stopRequested ? "stopped" : "time";
    }
    const now = performance.now();
    if (now < nextReport) continue;
    const plan = improvements !== improvementsShown && now >= nextPlan ? bench.plan() : null;
    if (plan) {
      improvementsShown = improvements;
      // Verifying a plan on a large map is slow, and must not crowd out the search.
      nextPlan = now + 5 * (performance.now() - now);
    }
    tell({ kind: "search", update: bench.update(), plan });
    nextReport = now + REPORT_MS;
  }
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}

const api = {
  /** With `logBranches`, updates carry the branch tree. */
  plan(scene: Data.Scene, timeLimit: number, logBranches: boolean) {
    tell({ kind: "site", site: bench.load(JSON.stringify(scene)) });
    bench.start(logBranches);
    return search(timeLimit);
  },
  resume: search,
  stop() {
    stopRequested = true;
  },
  sideView: (structure: number) => bench.sideView(structure),
  probe: ([x, y]: [number, number]) => bench.probe(x, y),
  candidates: (ids: number[]) => bench.candidates(new Uint32Array(ids)),
  piece: (by: number[], place: number) => bench.piece(new Uint32Array(by), place),

  gallery(): GalleryCard[] {
    const entries: Data.GalleryEntry[] = JSON.parse(wasm.gallery());
    return entries.map((entry) => ({ entry, raster: wasm.raster(JSON.stringify(entry.scene)) }));
  },
  example: (name: string, seed: number) => parseScene(wasm.sceneFromGallery(name, seed)),
  fromMap({ heights, rows, cols, resolution, frame }: PreparedMap, params: Data.Params) {
    const json = [JSON.stringify(frame), JSON.stringify(params)] as const;
    return parseScene(wasm.sceneFromMap(heights, rows, cols, resolution, ...json));
  },
  fromLink: (link: string) => parseScene(wasm.sceneFromLink(link)),
  toLink: (scene: Data.Scene) => wasm.sceneToLink(JSON.stringify(scene)),
  chatLinkLength: () => wasm.chatLinkLength(),
  /** Null if the file is not a scene file. */
  async fromFile(file: File) {
    const ends = new Blob([file.slice(0, 1024), file.slice(-1024)]);
    if (!wasm.isSceneFile(await bytesOf(ends))) return null;
    return parseScene(wasm.sceneFromFile(await bytesOf(file)));
  },
  toFile: (scene: Data.Scene) => wasm.sceneToFile(JSON.stringify(scene)),
};

export type PlannerApi = typeof api;

const ready = init({ module_or_path: wasmUrl }).then(() => {
  bench = new wasm.Workbench();
});
serve(ready, api);
