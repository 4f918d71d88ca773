/** The ground that a plan is about, apart from the walls and stray points of a scan. */

import type { Plan, PlaneLayers, SiteLayers, SkipReason } from "../generated/types";
import type { Point, Rectangle } from "../geometry";
import type { Site } from "../storeys";

/** A surface that is skipped for one of these is a budget or a click away, so it still counts. */
const WITHIN_REACH: SkipReason[] = ["over_budget", "stopped", "left_out"];
/** The view's border around that ground, as a share of its longer side. */
const BORDER = 0.05;

/** The surfaces that are no goal. A plan lists their centres after those of the unreached. */
export function outOfScope({ surfaces }: Site, plan: Plan): Set<number> {
  if (!plan.out_of_scope) return new Set();
  const byCentre = new Map<string, number[]>();
  for (const [index, { centre }] of surfaces.entries())
    byCentre.set(String(centre), [...(byCentre.get(String(centre)) ?? []), index]);
  // Shelves have one centre. On rough ground, a plan's height is only near that of the surface.
  const surfaceAt = (at: Point, place: number) => {
    const gap = (index: number) =>
      Math.abs((surfaces[index]?.height ?? 0) - (plan.skipped_heights?.[place] ?? 0));
    return byCentre.get(String(at))?.toSorted((a, b) => gap(a) - gap(b))[0] ?? -1;
  };
  return new Set(plan.skipped.map(surfaceAt).slice(plan.unreached.length));
}

/** Tells whether a pixel of the raster is such ground, in any of these planes. */
export function reachedPixels(site: Site, planes: (PlaneLayers | null)[], plan: Plan) {
  const beyond = outOfScope(site, plan);
  const reached = site.surfaces.map((_, surface) => !beyond.has(surface));
  for (const { surface, reason } of plan.unreached)
    reached[surface] = WITHIN_REACH.includes(reason);
  return (index: number) => planes.some((plane) => reached[plane?.surface_pixels[index] ?? -1]);
}

/** The part of the map that holds all such ground, in metres. Null if that is about all of it. */
export function reachedArea(site: Site, layers: SiteLayers, plan: Plan): Rectangle | null {
  const { rows, cols, cell } = site.raster;
  const isReached = reachedPixels(site, [layers.tops, layers.beneath], plan);
  let [left, top, right, bottom] = [cols, rows, 0, 0];
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      if (!isReached(row * cols + col)) continue;
      left = Math.min(left, col);
      top = Math.min(top, row);
      right = Math.max(right, col + 1);
      bottom = row + 1;
    }
  }
  if (right === 0) return null;
  const border = BORDER * Math.max(right - left, bottom - top) + (2 * site.params.block) / cell;
  const [x0, y0] = [Math.max(0, left - border), Math.max(0, top - border)];
  const [x1, y1] = [Math.min(cols, right + border), Math.min(rows, bottom + border)];
  return x1 - x0 < cols || y1 - y0 < rows ? [x0 * cell, y0 * cell, x1 * cell, y1 * cell] : null;
}
