/** What is solid in each pixel of a map, and what of that is left once a storey is laid open. */

import type { Raster, StackTable } from "../generated/types";
import type { Site } from "../storeys";

/** A bottom and a top, in metres. */
export type Solid = readonly [bottom: number, top: number];

/** The solids of each pixel, from the lowest up. Pixels that are alike mostly share an array. */
export interface Solids extends Pick<Raster, "rows" | "cols" | "cell"> {
  at(index: number): readonly Solid[];
  /** Only every `step`th pixel is drawn, so that the mesh stays small. */
  step: number;
}

/** A height map of a longer side, and levels with more stacks, are drawn from every nth pixel. */
const [MAX_SIDE, MAX_NUMBERS] = [500, 1_200_000];
/** Furniture is up to so many metres high, and stays whole. What is higher is a wall, or overhead. */
export const FURNITURE = 1.3;
/** A wall is solid up to this many metres over the floor, and glass from there to `FURNITURE`. */
export const KNEE = 0.15;
/** In metres. A face of no thickness is drawn this thick. */
const THINNEST = 0.004;

const NONE: readonly Solid[] = [];

/** The ground reaches down to `base`. */
export function solidsOfHeights({ rows, cols, cell, heights }: Raster, base: number): Solids {
  const at = (index: number) => {
    const top = heights[index] ?? Number.NaN;
    return top > base ? [[base, top] as const] : NONE;
  };
  return { rows, cols, cell, at, step: Math.ceil(Math.max(rows, cols) / MAX_SIDE) };
}

function solidsOfStack(numbers: Float32Array, start: number, base: number): Solid[] {
  const solids: Solid[] = [];
  let bottom = base;
  for (let level = 0; level < (numbers[start] ?? 0); level++) {
    const top = numbers[start + 1 + 2 * level] ?? 0;
    if (top > base) solids.push([Math.max(base, Math.min(bottom, top - THINNEST)), top]);
    bottom = numbers[start + 2 + 2 * level] ?? 0;
  }
  return solids;
}

/**
 * A map with levels, laid open at the site's storey. `reached` is the highest ground of that storey
 * that the robot reaches in a pixel, which stays however high it is. Without it, nothing is cut.
 */
export function solidsOfLevels(
  site: Site,
  { numbers, starts }: StackTable,
  base: number,
  reached: ((index: number) => number) | null,
): { solid: Solids; glass: Solids } {
  const { rows, cols, cell } = site.raster;
  // The rim of a stair has the same stack as its middle, though the robot cannot stand there.
  const keptUpTo = new Map<number, number>();
  const [knee, section] = [site.base + KNEE, site.base + FURNITURE];
  for (let index = 0; reached && index < starts.length; index++) {
    const height = reached(index);
    if (height > section) keptUpTo.set(starts[index] ?? 0, height);
  }
  const cut = (start: number) => {
    const limit = reached ? (keptUpTo.get(start) ?? section) : Infinity;
    const parts = { solid: [] as Solid[], glass: [] as Solid[] };
    for (const [bottom, top] of solidsOfStack(numbers, start, base)) {
      if (top <= limit) parts.solid.push([bottom, top]);
      else if (bottom < section) {
        if (bottom < knee) parts.solid.push([bottom, knee]);
        parts.glass.push([Math.max(bottom, knee), section]);
      }
    }
    return parts;
  };
  const known = new Map<number, ReturnType<typeof cut>>();
  const step = Math.ceil(Math.sqrt(numbers.length / MAX_NUMBERS));
  const part = (name: "solid" | "glass"): Solids => ({
    ...{ rows, cols, cell, step },
    at(index) {
      const start = starts[index] ?? 0;
      const parts = known.get(start) ?? cut(start);
      known.set(start, parts);
      return parts[name];
    },
  });
  return { solid: part("solid"), glass: part("glass") };
}
