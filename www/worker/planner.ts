/** The worker around the planner's wasm module. */

import init, * as wasm from "../generated/stepstool_wasm.js";
import type { PreparedMap } from "../generated/stepstool_wasm_import.js";
import type * as Data from "../generated/types";
import { Job, type PlannerEvent, readMessages, SLICE, type Terms } from "./job";
import { deliveredModule, emit, serve } from "./serve";

/** The parts of a scene that can change while the planner keeps its ground. */
export type Revision = Pick<Data.Scene, "edits" | "goal">;

export interface GalleryCard {
  entry: Data.GalleryEntry;
  raster: Data.Raster;
}

/** Planning on these runs most of the code that any map needs: turned edges, noise, conflicts. */
const WARM_UP = ["office", "simulated-scan", "home", "courtyard", "checkerboard"];
/** A browser optimises a function only once it has run for some time. */
const WARM_UP_ROUNDS = 4;

const tell: (event: PlannerEvent) => void = emit;
const parseScene = (json: string): Data.Scene => JSON.parse(json);

let bench: wasm.Workbench;
let job: Job | undefined;

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}

const api = {
  plan(problem: Data.Scene | Revision, terms: Terms) {
    job = new Job(bench, terms, tell);
    if ("ground" in problem) bench.load(JSON.stringify(problem));
    else bench.revise(JSON.stringify(problem));
    return job.run();
  },
  resume(timeLimit: number) {
    if (!job) throw new Error("the planner has no search yet");
    return job.resume(timeLimit);
  },
  interrupt: (order: "hurry" | "stop") => job?.interrupt(order),
  traceCurve: () => bench.traceCurve(SLICE),
  /** Plans for nobody, so that the browser optimises the module before it is needed. */
  async warmUp() {
    for (const [seed, name] of Array(WARM_UP_ROUNDS).fill(WARM_UP).flat().entries()) {
      await readMessages();
      bench.load(wasm.sceneFromGallery(name, seed));
      await new Job(bench, { timeLimit: 1, solver: "fast", logBranches: true }, () => {}).run();
    }
  },
  layers: () => bench.layers(),
  planEdges: () => bench.planEdges(),
  sideView: (structure: number) => bench.sideView(structure),
  probe: ([x, y]: [number, number]) => bench.probe(x, y),
  candidates: (ids: number[]) => bench.candidates(new Uint32Array(ids)),
  edges: (ids: number[]) => bench.edges(new Uint32Array(ids)),
  cutOff: (by: number[], place: number) => bench.cutOff(new Uint32Array(by), place),

  gallery(): GalleryCard[] {
    const entries: Data.GalleryEntry[] = JSON.parse(wasm.gallery());
    return entries.map((entry) => ({ entry, raster: wasm.raster(JSON.stringify(entry.scene)) }));
  },
  robots: (): Data.Robot[] => JSON.parse(wasm.robots()),
  ownRobot: (length: number, width: number, step: number, slope: number): Data.Robot =>
    JSON.parse(wasm.ownRobot(length, width, step, slope)),
  kitAdvice: (params: Data.Params, body: Data.Body | null) =>
    wasm.kitAdvice(JSON.stringify(params), JSON.stringify(body)),
  example: (name: string, seed: number) => parseScene(wasm.sceneFromGallery(name, seed)),
  fromMap(map: PreparedMap, params: Data.Params) {
    const { heights, rows, cols, resolution, frame, floor, doubts } = map;
    const json = [JSON.stringify({ frame, floor, doubts }), JSON.stringify(params)] as const;
    return parseScene(wasm.sceneFromMap(heights, rows, cols, resolution, ...json));
  },
  emptyFloor(cols: number, rows: number, resolution: number, params: Data.Params) {
    const json = [JSON.stringify({ doubts: [] }), JSON.stringify(params)] as const;
    const heights = new Float64Array(rows * cols);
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

const ready = init({ module_or_path: deliveredModule() }).then(() => {
  bench = new wasm.Workbench();
});
serve(ready, api);
