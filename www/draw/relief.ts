/** A height map as images with one pixel for each of its own. */

import type { Raster, SitePicture } from "../generated/types";
import { clamp } from "../geometry";
import { along, mix, type Palette, type Rgb, rgb, SURFACE_COLOURS } from "./palette";

/** What the ground's colour shows. `pale` is heights, toned down for what is drawn over them. */
export type Tint = "heights" | "pale" | "steep" | "surfaces";

/** The sun stands in the north-west, and a shadow is this share of the height that casts it. */
const SHADOW_LENGTH = 0.16;

/** The heights that the ends of the colour scale stand for. A few stray pixels do not stretch it. */
export function heightRange({ heights }: Raster): [number, number] {
  // An odd stride does not fall in step with rows of even length.
  const stride = Math.ceil(heights.length / 20_000) | 1;
  const sample = Float32Array.from(
    { length: Math.ceil(heights.length / stride) },
    (_, index) => heights[index * stride] ?? 0,
  )
    .filter((z) => !Number.isNaN(z))
    .sort();
  const strays = Math.floor(sample.length / 1000);
  return [sample[strays] ?? 0, sample.at(-1 - strays) ?? 0];
}

/** `colour` gives a pixel as 0xAABBGGRR. */
function image({ rows, cols }: Raster, colour: (index: number) => number): HTMLCanvasElement {
  const data = new ImageData(cols, rows);
  const pixels = new Uint32Array(data.data.buffer);
  for (let index = 0; index < pixels.length; index++) pixels[index] = colour(index);
  const canvas = Object.assign(document.createElement("canvas"), { width: cols, height: rows });
  canvas.getContext("2d", { willReadFrequently: true })?.putImageData(data, 0, 0);
  return canvas;
}

const opaque = ([red, green, blue]: Rgb) => (255 << 24) | (blue << 16) | (green << 8) | red;

export function groundImage(
  site: Pick<SitePicture, "raster"> & Partial<SitePicture>,
  colours: Palette,
  tint: Tint,
): HTMLCanvasElement {
  const { heights } = site.raster;
  const [low, high] = heightRange(site.raster);
  const paper = rgb(colours.paper);
  const fade = { heights: 0, steep: 0.35, pale: 0.6, surfaces: 0 }[tint];
  const scale = Array.from({ length: 256 }, (_, level) =>
    opaque(
      tint === "surfaces"
        ? rgb(colours.faint)
        : mix(along(colours.heights, level / 255), paper, fade),
    ),
  );
  const surfaces = SURFACE_COLOURS.map((colour) => opaque(mix(rgb(colour), paper, 0.3)));
  const [unknown, steep] = [opaque(rgb(colours.unknown)), opaque(rgb(colours.steep))];
  const levelsPerMetre = 255 / (high - low || 1);
  return image(site.raster, (index) => {
    const z = heights[index] ?? Number.NaN;
    if (Number.isNaN(z)) return unknown;
    if (tint === "steep" && site.steep?.[index]) return steep;
    const surface = tint === "surfaces" ? (site.surface_pixels?.[index] ?? -1) : -1;
    if (surface >= 0) return surfaces[surface % surfaces.length] ?? 0;
    return scale[Math.round(clamp((z - low) * levelsPerMetre, 0, 255))] ?? 0;
  });
}

/** Black, and as opaque as each pixel is shaded: by higher ground, or by facing away. */
export function shadowImage(raster: Raster): HTMLCanvasElement {
  const { cols, cell, heights } = raster;
  const fall = cell / SHADOW_LENGTH;
  // The height up to which each pixel lies in shadow.
  const horizon = new Float32Array(heights.length);
  return image(raster, (index) => {
    const z = heights[index] ?? Number.NaN;
    const west = index % cols > 0 ? horizon[index - 1] : undefined;
    const north = index >= cols ? horizon[index - cols] : undefined;
    const upwind = ((west ?? north ?? z) + (north ?? west ?? z)) / 2;
    // Unknown ground casts no shadow.
    horizon[index] = Number.isNaN(upwind) ? z : Math.max(upwind - fall / 2, z);
    const depth = upwind - z;
    return depth > 0 ? Math.round(255 * (depth / (depth + fall))) << 24 : 0;
  });
}

export function heightAt({ rows, cols, cell, heights }: Raster, [x, y]: [number, number]): number {
  const [row, col] = [Math.floor(y / cell), Math.floor(x / cell)];
  const inside = row >= 0 && row < rows && col >= 0 && col < cols;
  return inside ? (heights[row * cols + col] ?? Number.NaN) : Number.NaN;
}
