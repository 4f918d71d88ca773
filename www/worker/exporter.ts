/** The worker around the exports' wasm module. */

import init, { exportPlan } from "../generated/stepstool_wasm_export.js";
import wasmUrl from "../generated/stepstool_wasm_export_bg.wasm?url";
import type { Plan, Scene } from "../generated/types";
import { serve } from "./serve";

export type ExportFormat = Parameters<typeof exportPlan>[0];

const api = {
  export(format: ExportFormat, scene: Scene, plan: Plan, type: string) {
    const bytes = exportPlan(format, JSON.stringify(scene), JSON.stringify(plan));
    return new Blob([bytes as Uint8Array<ArrayBuffer>], { type });
  },
};

export type ExporterApi = typeof api;

serve(init({ module_or_path: wasmUrl }), api);
