/** The worker around the readers' wasm module. It serves one set of files, and parses it once. */

import init, {
  checkSize,
  ImportedFile,
  type PreparedMap,
} from "../generated/stepstool_wasm_import.js";
import wasmUrl from "../generated/stepstool_wasm_import_bg.wasm?url";
import type { Params, Report, Settings } from "../generated/types";
import { emit, serve } from "./serve";

/** The share of the files that has been read, or null in a step of unknown length. */
export type ReaderEvent = number | null;

const tell: (share: ReaderEvent) => void = emit;

let imported: ImportedFile | undefined;

async function read(files: File[]): Promise<ImportedFile> {
  checkSize(files.reduce((sum, { size }) => sum + size, 0));
  const contents = await Promise.all(
    files.map(async (file) => new Uint8Array(await file.arrayBuffer())),
  );
  return new ImportedFile(
    files.map(({ name }) => name),
    contents,
    tell,
  );
}

const api = {
  /** Throws if the files cannot be read. With settings that give no map, the report says why. */
  async prepare(
    files: File[],
    settings: Partial<Settings>,
    params: Params,
  ): Promise<{ report: Report; map: PreparedMap | null }> {
    imported ??= await read(files);
    tell(null);
    try {
      const map = imported.prepare(settings, params);
      return { report: map.report, map };
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      return { report: imported.inspect(settings, params), map: null };
    }
  },
};

export type ReaderApi = typeof api;

serve(init({ module_or_path: wasmUrl }), api);
