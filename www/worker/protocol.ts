/** The messages between the page and its workers. */

export type Request = { id: number; method: string; args: unknown[] };

/** The wasm module that a worker waits for, or why there is none. */
export type Delivery = { module: WebAssembly.Module } | { error: unknown };

export type Reply =
  | { kind: "result"; id: number; value: unknown }
  | { kind: "error"; id: number; message: string }
  | { kind: "event"; event: unknown }
  | { kind: "crash"; message: string }
  /** A wasm module that the worker needs could not be downloaded. */
  | { kind: "missing" };

/** A part of Stepstool that loads on demand could not be downloaded. A later try may succeed. */
export class Missing extends Error {
  constructor(part: string) {
    super(`${part} could not be downloaded: check the connection`);
  }
}

/** A trap or an overflow leaves a module's memory in no known state. */
export const isFatal = (error: unknown) =>
  error instanceof WebAssembly.RuntimeError || error instanceof RangeError;

export type Methods = Record<string, (...args: never[]) => unknown>;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
