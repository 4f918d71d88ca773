/** What the 3D view shows of a site: its solids, with what would hide the plan cut away. */

import { heightRange } from "../draw/relief";
import type { Plan, Raster, SiteLayers, StackTable, StoreyPicture } from "../generated/types";
import { kitOf } from "../kit";
import { reachedPixels } from "../map/reach";
import type { Site } from "../storeys";
import { cutAway } from "./cutaway";
import { FURNITURE, type Solids, solidsOfHeights, solidsOfLevels } from "./solids";

export interface Scenery {
  solid: Solids;
  /** Walls that are seen through. */
  glass?: Solids;
  /** The heights that the first view must hold. */
  range: [number, number];
  /** The heights that it must look over. They are the same for each storey, so that it holds still. */
  raster: Raster;
  /** What the plan has above this height is on a storey that is cut away. */
  top: number;
}

/** What tells the ground that a plan is about. Without it, a height map is shown whole. */
type Reach = { layers: SiteLayers; plan: Plan } | null;

export function sceneryOfHeights(site: Site, reach: Reach): Scenery {
  const raster = reach
    ? cutAway(site.raster, reachedPixels(site, [reach.layers.tops], reach.plan), site.params.block)
    : site.raster;
  const range = heightRange(raster);
  const solid = solidsOfHeights(raster, range[0] - kitOf(site.params).height / 2);
  return { solid, range, raster, top: Infinity };
}

/** `lowest` is the lowest storey. With `isWhole`, nothing is cut away. */
export function sceneryOfLevels(
  site: Site,
  stacks: StackTable,
  lowest: StoreyPicture,
  reach: Reach,
  isWhole: boolean,
): Scenery {
  const planes = (["tops", "beneath"] as const).map((plane) => ({
    heights: (site[plane] ?? site).raster.heights,
    isReached: reach && reachedPixels(site, [reach.layers[plane]], reach.plan),
  }));
  const reached = (index: number) =>
    planes.find(({ isReached }) => isReached?.(index))?.heights[index] ?? -Infinity;
  const low = heightRange((lowest.beneath ?? lowest.tops).raster)[0];
  const withoutWalls = (height: number) => (height > lowest.base + FURNITURE ? low : height);
  const base = low - kitOf(site.params).height / 2;
  return {
    ...solidsOfLevels(site, stacks, base, isWhole ? null : reached),
    range: [low, Math.min(site.base + 2 * FURNITURE, heightRange(site.raster)[1])],
    raster: { ...lowest.tops.raster, heights: lowest.tops.raster.heights.map(withoutWalls) },
    top: isWhole ? Infinity : site.span[1],
  };
}
