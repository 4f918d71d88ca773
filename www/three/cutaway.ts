/** Takes the tops off a scan's walls, so that they do not hide the plan. */

import type { Raster } from "../generated/types";
import { KNEE } from "./solids";

/**
 * For each pixel, the height that it is cut off at: a `KNEE` over the nearest reached ground. `rim` is
 * how far from that ground, in metres, things keep its full height: the robot does not reach the
 * very edge of a table, which must stay whole.
 */
export function cutHeights(
  raster: Raster,
  isReached: (index: number) => boolean,
  rim: number,
): Float32Array {
  const { cols, cell, heights } = raster;
  const level = heights.map((z, index) => (isReached(index) ? z : -Infinity));
  let front: number[] = [];
  for (let index = 0; index < level.length; index++) if (isReached(index)) front.push(index);
  for (let ring = 1; front.length > 0; ring++) {
    const next = [];
    for (const index of front) {
      const [z, col] = [level[index] ?? 0, index % cols];
      for (const other of [
        index - cols,
        index + cols,
        col > 0 ? index - 1 : -1,
        col + 1 < cols ? index + 1 : -1,
      ]) {
        const known = level[other];
        if (
          known === undefined ||
          (known !== -Infinity && (ring * cell > rim || known >= z - KNEE))
        )
          continue;
        level[other] = z;
        next.push(other);
      }
    }
    front = next;
  }
  return level.map((z) => z + KNEE);
}
