/** The browser's history, written no more often than Safari allows: 100 times in 30 s. */

import type { Scene } from "../generated/types";

/** A scene, and whether BB-MST may take its time over it. */
export interface Saved {
  scene: Scene;
  insists: boolean;
}

/** Writes draw on an allowance that holds `BURST`, and gains one each `REFILL_MS`. */
const BURST = 20;
export const REFILL_MS = 500;
/** A new entry cannot wait, so it may overdraw. Any 30 s then hold at most 20 + 60 + 12 writes. */
const OVERDRAFT = 12;
/** Where a scene that had to wait is left, if the page is closed first. */
const UNSAVED = "stepstool-unsaved";

let [allowance, countedAt] = [BURST, 0];

function mayWrite(overdraft: number): boolean {
  const now = performance.now();
  allowance = Math.min(BURST, allowance + (now - countedAt) / REFILL_MS);
  countedAt = now;
  const may = allowance + overdraft >= 1;
  if (may) allowance--;
  return may;
}

/** Changes the current entry's scene or its address. False if that has to wait. */
export function replaceEntry(saved: Saved | null, address?: string): boolean {
  if (!mayWrite(0)) return false;
  history.replaceState(saved ? { ...saved, stamp: Math.random() } : history.state, "", address);
  return true;
}

/** Adds an empty entry. If maps come too fast for that, they share the current one. */
export function pushEntry(address: string): void {
  if (mayWrite(OVERDRAFT)) history.pushState({ stamp: Math.random() }, "", address);
}

/** Keeps a scene for the current entry, for a page that is closing and cannot wait to write it. */
export function leaveBehind(saved: Saved): void {
  try {
    sessionStorage.setItem(UNSAVED, JSON.stringify({ ...saved, stamp: history.state?.stamp }));
  } catch {
    // Storage is blocked or full. The entry still has the scene of a moment ago.
  }
}

export function readEntry(): Saved | undefined {
  const entry = history.state;
  try {
    const unsaved = JSON.parse(sessionStorage.getItem(UNSAVED) ?? "null");
    if (entry?.stamp && unsaved?.stamp === entry.stamp) return unsaved;
  } catch {
    // Storage is blocked.
  }
  return entry?.scene ? entry : undefined;
}
