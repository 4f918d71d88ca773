import { Bridge } from "./bridge";
import type { ExporterApi } from "./exporter";
import type { PlannerApi, PlannerEvent } from "./planner";
import type { ReaderApi, ReaderEvent } from "./reader";

export const newPlanner = () =>
  new Bridge<PlannerApi, PlannerEvent>(
    () => new Worker(new URL("./planner.ts", import.meta.url), { type: "module" }),
  );

export const newReader = () =>
  new Bridge<ReaderApi, ReaderEvent>(
    () => new Worker(new URL("./reader.ts", import.meta.url), { type: "module" }),
  );

export const exporter = new Bridge<ExporterApi>(
  () => new Worker(new URL("./exporter.ts", import.meta.url), { type: "module" }),
);

/** Holds the map and the search that the page shows. */
export const planner = newPlanner();

/** Reads and writes scenes, so that links never wait for a search. It holds nothing. */
export const clerk = newPlanner();
