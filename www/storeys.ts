/** A site one storey at a time, and what of a plan is on which. A height map has one storey. */

import { cached } from "./draw/cache";
import type { Goal, Plan, SitePicture, StoreyPicture, Structure } from "./generated/types";

/** A site as one of its storeys shows it. The raster and the cliffs are those seen from above. */
export type Site = Omit<SitePicture, "storeys"> & StoreyPicture & StoreyPicture["tops"];

type Storey = Pick<StoreyPicture, "span">;
type Height = number | null | undefined;

/** The same picture and index give the same object, so that what is drawn of it can be kept. */
export function siteOf(picture: SitePicture, index: number): Site | null {
  const storey = picture.storeys[index] ?? picture.storeys.at(-1);
  if (!storey) return null;
  return cached(storey, "site", () => ({ ...picture, ...storey, ...storey.tops }));
}

/** Whether anything of a storey is overhead. A view from above has levels only to mark clutter. */
export const hasOverhead = (site: Site) =>
  cached(site, "has overhead", () => {
    return (
      site.beneath?.raster.heights.some((z, at) => z < (site.raster.heights[at] ?? z)) ?? false
    );
  });

/** What has no height is on every storey. */
export const isOn = ({ span: [from, to] }: Storey, height: Height) =>
  height == null || (height >= from && height < to);

/** A ramp from one storey to the next is on both. */
export const standsOn = (storey: Storey, { ground, landings }: Structure) =>
  !landings || [...landings, ...ground].some((height) => isOn(storey, height));

export const storeyAt = (picture: SitePicture | null, height: Height) =>
  Math.max(0, picture?.storeys.findIndex((storey) => isOn(storey, height)) ?? 0);

/** The storeys on which a plan or its goal has anything. A roof that is no goal is not among them. */
export function storeysOf(picture: SitePicture, plan: Plan | undefined, goal: Goal): number[] {
  const heights = [
    ...(plan?.drive?.route.map(([, , height]) => height) ?? []),
    ...(plan?.unreached.map(({ height }) => height) ?? []),
    ...(goal.target_heights ?? []),
    ...(goal.skip_heights ?? []),
    goal.start_height ?? plan?.start_height,
  ];
  return [...new Set(heights.flatMap((z) => (z == null ? [] : storeyAt(picture, z))))];
}
