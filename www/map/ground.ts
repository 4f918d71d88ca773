/** Draws what does not depend on the plan: heights, cliffs, surfaces and candidates. */

import { cached } from "../draw/cache";
import { along } from "../draw/palette";
import type { Pen } from "../draw/pen";
import { groundLayer, heightAt, type Layer, pixelAt, shadowLayer, type Tint } from "../draw/relief";
import type { PlaneLayers, Raster, SiteLayers, Surface } from "../generated/types";
import { add, clamp, type Point, times } from "../geometry";
import type { Site } from "../storeys";
import { elevation } from "../text";
import type { Camera } from "./camera";

const COST_BANDS = 12;
/** Stroking more segments than this would make panning stutter, so they become an image. */
const MAX_STROKED_SEGMENTS = 20_000;
const MAX_LABELS = 300;

function inMetres({ context }: Pen, camera: Camera, draw: () => void): void {
  context.save();
  context.translate(...camera.toCanvas([0, 0]));
  context.scale(camera.scale, camera.scale);
  draw();
  context.restore();
}

function drawLayer({ context }: Pen, { rows, cols, cell }: Raster, layer: Layer, alpha: number) {
  context.globalAlpha = alpha;
  context.drawImage(layer.canvas, 0, 0, cols * cell, rows * cell);
}

/**
 * Draws the ground, and over it what is overhead, of which `overhead` is the opacity. Returns the
 * image that shows most.
 */
export function drawGround(
  pen: Pen,
  camera: Camera,
  site: Site,
  { tint, layers = null, overhead }: { tint: Tint; layers?: SiteLayers | null; overhead: number },
): Layer {
  const { context, colours } = pen;
  const { raster } = site.beneath ?? site;
  const ground = groundLayer(raster, colours, tint, layers?.beneath ?? layers?.tops);
  const tops = groundLayer(site.raster, colours, tint, layers?.tops);
  inMetres(pen, camera, () => {
    context.imageSmoothingEnabled = raster.cell * camera.scale < 1;
    drawLayer(pen, raster, ground, 1);
    if (site.beneath) drawLayer(pen, raster, tops, overhead);
    context.imageSmoothingEnabled = true;
    drawLayer(pen, raster, shadowLayer(raster), colours.shadow * (tint === "heights" ? 1 : 0.4));
  });
  const border = new Path2D();
  border.rect(...camera.toCanvas([0, 0]), ...times(site.size, camera.scale));
  pen.paint(border, { stroke: colours.faint });
  return overhead > 0.5 ? tops : ground;
}

function addSegment(path: Path2D, numbers: Float32Array, at: number): void {
  path.moveTo(numbers[at] ?? 0, numbers[at + 1] ?? 0);
  path.lineTo(numbers[at + 2] ?? 0, numbers[at + 3] ?? 0);
}

/** The cliffs that are seen from above, but for those that the ground beneath has too. */
function overheadEdges(site: Site): Float32Array {
  const segments = (cliffs: Float32Array = new Float32Array()) =>
    Array.from({ length: cliffs.length / 4 }, (_, at) => [...cliffs.subarray(4 * at, 4 * at + 4)]);
  return cached(site, "overhead", () => {
    if (site.cliffs.length / 4 > MAX_STROKED_SEGMENTS) return site.cliffs;
    const shared = new Set(segments(site.beneath?.cliffs).map(String));
    return new Float32Array(
      segments(site.cliffs)
        .filter((own) => !shared.has(String(own)))
        .flat(),
    );
  });
}

/** The edges of what is overhead are dashed, as on a floor plan. */
export function drawCliffs(pen: Pen, camera: Camera, site: Site, bold: boolean): void {
  const { context, colours } = pen;
  const alpha = bold ? 1 : 0.45;
  const width = Math.min((bold ? 2 : 1) / camera.scale, site.resolution * (bold ? 0.8 : 0.5));
  const draw = (cliffs: Float32Array, isOverhead: boolean) => {
    if (cliffs.length / 4 > MAX_STROKED_SEGMENTS) {
      context.globalAlpha = isOverhead ? alpha / 2 : alpha;
      const image = cached(cliffs, `image${colours.cliff}`, () =>
        cliffImage(site, cliffs, colours.cliff),
      );
      context.drawImage(image, 0, 0, ...site.size);
      return;
    }
    const path = cached(cliffs, "path", () => {
      const path = new Path2D();
      for (let at = 0; at < cliffs.length; at += 4) addSegment(path, cliffs, at);
      return path;
    });
    context.lineCap = "square";
    const dash = isOverhead ? [3 / camera.scale, 4 / camera.scale] : [];
    pen.paint(path, { stroke: colours.cliff, width, alpha, dash });
  };
  inMetres(pen, camera, () => draw((site.beneath ?? site).cliffs, false));
  if (site.beneath) inMetres(pen, camera, () => draw(overheadEdges(site), true));
}

function cliffImage({ size, resolution }: Site, cliffs: Float32Array, colour: string) {
  const scale = Math.min(3 / resolution, 2048 / Math.max(...size));
  const [width, height] = times(size, scale).map(Math.ceil) as Point;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  if (!context) return canvas;
  const mask = new ImageData(width, height);
  const pixel = (at: number, limit: number) =>
    Math.min(limit - 1, Math.floor((cliffs[at] ?? 0) * scale));
  for (let at = 0; at < cliffs.length; at += 4) {
    for (let y = pixel(at + 1, height); y <= pixel(at + 3, height); y++) {
      for (let x = pixel(at, width); x <= pixel(at + 2, width); x++)
        mask.data[(y * width + x) * 4 + 3] = 255;
    }
  }
  context.putImageData(mask, 0, 0);
  context.globalCompositeOperation = "source-in";
  context.fillStyle = colour;
  context.fillRect(0, 0, width, height);
  return canvas;
}

export function costRange(layers: SiteLayers): [number, number] {
  return cached(layers, "costs", () => {
    const costs = layers.candidates.filter((_, index) => index % 5 === 4).sort();
    return [costs[0] ?? 0, costs.at(-1) ?? 0];
  });
}

export function drawCandidates(pen: Pen, camera: Camera, site: Site, layers: SiteLayers): void {
  const bands = cached(layers, "candidates", () => {
    const [low, high] = costRange(layers);
    const bands = Array.from({ length: COST_BANDS }, () => new Path2D());
    for (let at = 0; at < layers.candidates.length; at += 5) {
      // Cost grows with the square of a ramp's height, so a linear scale would waste its colours.
      const share =
        Math.log((layers.candidates[at + 4] ?? low) / low) / (Math.log(high / low) || 1);
      const band = bands[Math.round(share * (COST_BANDS - 1))];
      if (band) addSegment(band, layers.candidates, at);
    }
    return bands;
  });
  const width = clamp(site.resolution / 3, 0.8 / camera.scale, 2 / camera.scale);
  inMetres(pen, camera, () => {
    // The cheapest go on top.
    for (const [band, path] of [...bands.entries()].reverse()) {
      const share = band / (COST_BANDS - 1);
      const stroke = `rgb(${along(pen.colours.costs, share).join()})`;
      pen.paint(path, { stroke, width, alpha: 0.95 - 0.55 * share });
    }
  });
}

/** Hatches the surfaces that the goal leaves out. */
export function drawLeftOut(
  pen: Pen,
  camera: Camera,
  site: Site,
  layers: PlaneLayers,
  surfaces: number[],
): void {
  if (surfaces.length === 0) return;
  const { cols, cell } = site.raster;
  const outline = cached(layers, `surfaces ${surfaces}`, () => {
    const [path, pixels, wanted] = [new Path2D(), layers.surface_pixels, new Set(surfaces)];
    for (let from = 0, to = 1; from < pixels.length; from = to++) {
      while (to % cols !== 0 && pixels[to] === pixels[from]) to++;
      if (wanted.has(pixels[from] ?? -1))
        path.rect((from % cols) * cell, Math.floor(from / cols) * cell, (to - from) * cell, cell);
    }
    return path;
  });
  const [onCanvas, stripes, [width, height]] = [new Path2D(), new Path2D(), pen.size];
  onCanvas.addPath(
    outline,
    new DOMMatrix().translate(...camera.toCanvas([0, 0])).scale(camera.scale),
  );
  for (let x = 0; x < width + height; x += 9) {
    stripes.moveTo(x, 0);
    stripes.lineTo(x - height, height);
  }
  pen.context.save();
  pen.context.clip(onCanvas);
  pen.paint(stripes, { stroke: pen.colours.paper, width: 3.5, alpha: 0.5 });
  pen.paint(stripes, { stroke: pen.colours.muted, alpha: 0.7 });
  pen.context.restore();
}

/** Writes its height on each of these surfaces that a raster shows, where there is room. */
export function labelSurfaces(
  pen: Pen,
  camera: Camera,
  site: Site,
  { surfaces, raster, image }: { surfaces: Surface[]; raster: Raster; image: Layer },
): void {
  const isShown = ({ centre, height }: Surface) =>
    !site.beneath || Math.abs(heightAt(raster, centre) - height) <= site.params.cliff;
  const roomy = surfaces.filter(({ area }) => Math.sqrt(area) * camera.scale > 30).filter(isShown);
  const offsets: Point[] = [
    [0, 0],
    [0, 18],
    [0, -18],
    [30, 0],
    [-30, 0],
    [0, 36],
    [0, -36],
  ];
  for (const { centre, height } of roomy.slice(0, MAX_LABELS)) {
    const ground = heightAt(raster, centre);
    const isLevel = (at: Point) =>
      Math.abs(heightAt(raster, camera.toMap(at)) - ground) <= site.params.cliff;
    const places = offsets
      .map((offset) => add(camera.toCanvas(centre), offset))
      .filter((at) => [-14, 0, 14].every((aside) => isLevel(add(at, [aside, 0]))));
    const green = ((image.pixels[pixelAt(raster, centre)] ?? 0) >> 8) & 255;
    pen.label(elevation(height, site), places, {
      colour: green > 135 ? "#1c2733" : "#ffffff",
      halo: false,
      size: 13,
    });
  }
}
