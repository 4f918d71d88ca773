/** A height map as images with one pixel for each of its own. */

import type { Params, PlaneLayers, Raster, StoreyPicture } from "../generated/types";
import { clamp, type Point, type Rectangle } from "../geometry";
import { kitOf } from "../kit";
import { cached } from "./cache";
import { along, mix, type Palette, type Rgb, rgb, SURFACE_COLOURS } from "./palette";

/** What the ground's colour shows. `pale` is heights, toned down for what is drawn over them. */
export type Tint = "heights" | "pale" | "steep" | "surfaces";

/** The sun stands in the north-west, and a shadow is this share of the height that casts it. */
const SHADOW_LENGTH = 0.16;

/** On a level floor, the scale of colours spans the height of so many blocks. */
const BLOCKS_IN_SCALE = 6;
/** The colours within that scale. There are as many again for heights below it, and above it. */
const SHADES = 256;

/** The lowest and highest ground, but for a few stray pixels. */
function sampleRange({ heights }: Raster): [number, number] {
  // An odd stride does not fall in step with rows of even length.
  const stride = Math.ceil(heights.length / 10_000) | 1;
  const known = [];
  for (let index = 0; index < heights.length; index += stride)
    if (!Number.isNaN(heights[index])) known.push(heights[index] ?? 0);
  const sample = new Float32Array(known).sort();
  const strays = Math.floor(sample.length / 1000);
  return [sample[strays] ?? 0, sample.at(-1 - strays) ?? 0];
}

/** A canvas that is painted as 0xAABBGGRR pixels, and can be painted again in part. */
export class Layer {
  readonly canvas: HTMLCanvasElement;
  readonly pixels: Uint32Array;
  private readonly data: ImageData;

  /** `paint` returns the area that it changed. */
  constructor(
    { rows, cols }: Raster,
    private readonly paint: (pixels: Uint32Array, area: Rectangle) => Rectangle,
  ) {
    this.canvas = Object.assign(document.createElement("canvas"), { width: cols, height: rows });
    this.data = new ImageData(cols, rows);
    this.pixels = new Uint32Array(this.data.data.buffer);
    this.repaint([0, 0, cols, rows]);
  }

  repaint(area: Rectangle): void {
    const [left, top, right, bottom] = this.paint(this.pixels, area);
    this.canvas
      .getContext("2d")
      ?.putImageData(this.data, 0, 0, left, top, right - left, bottom - top);
  }
}

interface Relief {
  range: [number, number];
  /** The heights that the ends of the colour scale stand for. No edit changes them. */
  scale: [number, number];
  /** What is higher casts no longer a shadow, and what is lower takes none. */
  casting: [number, number];
  layers: Map<string, Layer>;
}

const reliefs = new WeakMap<Raster, Relief>();

function reliefOf(raster: Raster): Relief {
  const known = reliefs.get(raster);
  if (known) return known;
  const range = sampleRange(raster);
  const relief: Relief = { range, scale: range, casting: [-Infinity, Infinity], layers: new Map() };
  reliefs.set(raster, relief);
  return relief;
}

function keptLayer(raster: Raster, key: string, make: () => Layer): Layer {
  const { layers } = reliefOf(raster);
  const layer = layers.get(key) ?? make();
  layers.set(key, layer);
  return layer;
}

export const heightRange = (raster: Raster) => reliefOf(raster).range;
export const colourRange = (raster: Raster) => reliefOf(raster).scale;

/** Scales a new raster's colours to its ground before any edit, so that painting never shifts them. */
export function fixColours(raster: Raster, bareGround: Raster, blockHeight: number): void {
  const [low, high] = sampleRange(bareGround);
  const isLevel = high - low < blockHeight;
  reliefOf(raster).scale = [low, isLevel ? low + BLOCKS_IN_SCALE * blockHeight : high];
}

/** Scales a storey's colours to what one column can reach. Walls would otherwise use up the scale. */
export function fixStoreyColours({ base, tops, beneath }: StoreyPicture, params: Params): void {
  const blocks = clamp(params.max_stack ?? Infinity, BLOCKS_IN_SCALE, 2 * BLOCKS_IN_SCALE);
  const span = blocks * kitOf(params).height;
  for (const { raster } of [tops, beneath ?? tops]) {
    reliefOf(raster).scale = [base, base + span];
    reliefOf(raster).casting = [base - span / 4, base + span / 2];
  }
}

/** Writes `patch` into `raster`, and brings the images that were made of it up to date. */
export function patchRaster(raster: Raster, patch: Raster, [left, top]: Point): void {
  for (let row = 0; row < patch.rows; row++) {
    const heights = patch.heights.subarray(row * patch.cols, (row + 1) * patch.cols);
    raster.heights.set(heights, (top + row) * raster.cols + left);
  }
  const relief = reliefOf(raster);
  relief.range = sampleRange(raster);
  for (const layer of relief.layers.values())
    layer.repaint([left, top, left + patch.cols, top + patch.rows]);
}

const opaque = ([red, green, blue]: Rgb) => (255 << 24) | (blue << 16) | (green << 8) | red;

/** `share` is 0 at the low end of the scale and 1 at its high end, and runs from -1 to 2. */
export function heightColour({ heights, pit, peak }: Palette, share: number): Rgb {
  const beyond = clamp(Math.max(-share, share - 1), 0, 1);
  return mix(along(heights, share), rgb(share < 0 ? pit : peak), beyond);
}

/** `over` gives the colour of a pixel that shows something other than its height, or else 0. */
function colouredLayer(
  raster: Raster,
  colours: Palette,
  fade: number,
  over?: (index: number) => number,
): Layer {
  const { heights, cols } = raster;
  const [low, high] = colourRange(raster);
  const scale = Uint32Array.from({ length: 3 * SHADES + 1 }, (_, shade) =>
    opaque(mix(heightColour(colours, shade / SHADES - 1), rgb(colours.paper), fade)),
  );
  const [unknown, shadesPerMetre] = [opaque(rgb(colours.unknown)), SHADES / (high - low || 1)];
  const shadeOf = (z: number) =>
    Math.round(clamp(SHADES + (z - low) * shadesPerMetre, 0, 3 * SHADES));
  return new Layer(raster, (pixels, area) => {
    const [left, top, right, bottom] = area;
    for (let row = top; row < bottom; row++) {
      for (let index = row * cols + left; index < row * cols + right; index++) {
        const z = heights[index] ?? Number.NaN;
        pixels[index] = Number.isNaN(z) ? unknown : over?.(index) || (scale[shadeOf(z)] ?? 0);
      }
    }
    return area;
  });
}

/** Until the raster's `layers` are there, a tint that needs them is pale. */
export function groundLayer(
  raster: Raster,
  colours: Palette,
  tint: Tint,
  layers: PlaneLayers | null = null,
): Layer {
  if (layers && tint === "steep") {
    const steep = opaque(rgb(colours.steep));
    return cached(layers, tint + colours.paper, () =>
      colouredLayer(raster, colours, 0.35, (index) => (layers.steep[index] ? steep : 0)),
    );
  }
  if (layers && tint === "surfaces") {
    const shades = SURFACE_COLOURS.map((colour) =>
      opaque(mix(rgb(colour), rgb(colours.paper), 0.3)),
    );
    const none = opaque(rgb(colours.faint));
    const shade = (index: number) =>
      shades[(layers.surface_pixels[index] ?? -1) % shades.length] ?? none;
    return cached(layers, tint + colours.paper, () => colouredLayer(raster, colours, 0, shade));
  }
  const fade = tint === "heights" ? 0 : 0.6;
  return keptLayer(raster, fade + colours.paper, () => colouredLayer(raster, colours, fade));
}

/** Black, and as opaque as each pixel is shaded: by higher ground, or by facing away. */
export const shadowLayer = (raster: Raster) => keptLayer(raster, "shadow", () => shadows(raster));

function shadows(raster: Raster): Layer {
  const { rows, cols, cell, heights } = raster;
  const [fall, [low, high]] = [cell / SHADOW_LENGTH, reliefOf(raster).casting];
  // The height up to which each pixel lies in shadow.
  const horizon = new Float32Array(heights.length);
  // A shadow runs on to the east and south of a change, for as long as the horizon is not what it was.
  return new Layer(raster, (pixels, [left, top, right, bottom]) => {
    let [row, end, widest] = [top, right, right];
    for (; row < rows && end > left; row++) {
      let changedEnd = 0;
      for (let col = left; col < cols && (col < end || col === changedEnd); col++) {
        const index = row * cols + col;
        const [z, before] = [clamp(heights[index] ?? Number.NaN, low, high), horizon[index]];
        const west = col > 0 ? horizon[index - 1] : undefined;
        const north = row > 0 ? horizon[index - cols] : undefined;
        const upwind = ((west ?? north ?? z) + (north ?? west ?? z)) / 2;
        // Unknown ground casts no shadow.
        horizon[index] = Number.isNaN(upwind) ? z : Math.max(upwind - fall / 2, z);
        if (!Object.is(before, horizon[index])) changedEnd = col + 1;
        const depth = upwind - z;
        pixels[index] = depth > 0 ? Math.round(255 * (depth / (depth + fall))) << 24 : 0;
      }
      end = Math.max(changedEnd, row + 1 < bottom ? right : 0);
      widest = Math.max(widest, changedEnd + 1);
    }
    return [left, top, widest, row];
  });
}

/** The index of the pixel that holds a point, or -1 off the map. */
export function pixelAt({ rows, cols, cell }: Raster, [x, y]: Point): number {
  const [row, col] = [Math.floor(y / cell), Math.floor(x / cell)];
  return row >= 0 && row < rows && col >= 0 && col < cols ? row * cols + col : -1;
}

export const heightAt = (raster: Raster, point: Point) =>
  raster.heights[pixelAt(raster, point)] ?? Number.NaN;
