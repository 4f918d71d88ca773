/** Draws structures from above: those of a plan, of a branch, and Waterfall's ray. */

import type { Pen, Style } from "../draw/pen";
import type { Plan, SideView, Structure } from "../generated/types";
import { clamp, midpoint, type Point, times } from "../geometry";
import type { BranchPicture } from "../state";
import type { Camera } from "./camera";
import { onRay, strip } from "./shapes";

/** Pixels to a block from which a cell has room for its landings, and for its number. */
const [DETAILED, NUMBERED] = [6, 13];

const FEW = 20;

function outline(pen: Pen, camera: Camera, structure: Structure, block: number, style: Style) {
  pen.polygon(strip(structure, block, 0, structure.columns.length).map(camera.toCanvas), style);
}

function drawStructure(pen: Pen, camera: Camera, structure: Structure, block: number): void {
  const { colours, context } = pen;
  const side = block * camera.scale;
  const cell = (index: number) => strip(structure, block, index, index + 1).map(camera.toCanvas);
  const at = (along: number) => camera.toCanvas(onRay(structure, block, along));
  if (side >= DETAILED) {
    for (const landing of [-1, structure.columns.length]) {
      pen.polygon(cell(landing), { stroke: colours.ink, dash: [2, 2], alpha: 0.6 });
      pen.reserve(at(landing + 0.5), [side * 0.4, side * 0.4]);
    }
  } else outline(pen, camera, structure, block, { stroke: colours.block, width: 4 });
  for (const [index, { height, top }] of structure.columns.entries()) {
    let fill: Style["fill"] = colours.block;
    if (top !== "block") {
      const [low, high] = top === "wedge_up" ? [index, index + 1] : [index + 1, index];
      fill = context.createLinearGradient(...at(low), ...at(high));
      fill.addColorStop(0, colours.wedgeLow);
      fill.addColorStop(1, colours.block);
    }
    pen.polygon(cell(index), {
      fill,
      stroke: colours.pieceEdge,
      width: clamp(side / 16, 0.4, 1.5),
    });
    pen.reserve(at(index + 0.5), [side * 0.45, side * 0.45]);
    if (side >= NUMBERED) {
      const size = clamp(side * 0.55, 9, 18);
      pen.text(String(height), at(index + 0.5), { colour: "#3d2000", size, weight: 700 });
    }
  }
}

export function drawPlan(pen: Pen, camera: Camera, plan: Plan, chosen: number | null): void {
  const { colours } = pen;
  const { block } = plan.params;
  const route = plan.drive?.route.map(([x, y]) => camera.toCanvas([x, y])) ?? [];

  pen.line(route, { stroke: colours.paper, width: 4.5, alpha: 0.55 });
  pen.line(route, { stroke: colours.route, width: 2 });
  const highlighted = plan.structures[chosen ?? -1];
  if (highlighted) outline(pen, camera, highlighted, block, { stroke: colours.ink, width: 7 });
  for (const structure of plan.structures) drawStructure(pen, camera, structure, block);
  // Seen from afar, the badges of a large plan would hide it.
  if (plan.structures.length > FEW && block * camera.scale < NUMBERED) return;
  for (const [index, structure] of plan.structures.entries()) {
    const clearance = 0.5 + 16 / (block * camera.scale);
    const count = structure.columns.length;
    const spot = [count / 2, count - 0.5, 0.5]
      .flatMap((along) =>
        [-clearance, clearance].map((across) => onRay(structure, block, along, across)),
      )
      .map(camera.toCanvas)
      .find((place) => pen.claim(place, [9, 9]));
    if (!spot) continue;
    pen.circle(spot, 9.5, { fill: colours.ink, stroke: colours.paper });
    pen.text(String(index + 1), spot, { colour: colours.paper, size: 11, weight: 700 });
  }
}

export function drawBranch(pen: Pen, camera: Camera, picture: BranchPicture, block: number): void {
  const { colours } = pen;
  const piece = new Path2D();
  for (let at = 0; at < picture.piece.length; at += 4) {
    const [x = 0, y = 0, width = 0, depth = 0] = picture.piece.subarray(at, at + 4);
    piece.rect(...camera.toCanvas([x, y]), ...times([width, depth], camera.scale));
  }
  pen.paint(piece, { fill: colours.conflict, alpha: 0.4 });

  for (const structure of picture.forced)
    outline(pen, camera, structure, block, { stroke: colours.route, width: 7 });
  for (const structure of picture.tree) drawStructure(pen, camera, structure, block);
  // A fast search can forbid thousands of candidates at a stroke; they fade so as not to blot.
  const alpha = clamp(1.2 / Math.sqrt(picture.forbidden.length), 0.12, 0.9);
  for (const structure of picture.forbidden) {
    const corners = strip(structure, block, 0, structure.columns.length).map(camera.toCanvas);
    const [a, b, c, d] = corners as [Point, Point, Point, Point];
    pen.line([a, b, c, d, a, c, midpoint(a, c), b, d], { stroke: colours.ink, alpha });
  }
  for (const structure of picture.culprits) {
    outline(pen, camera, structure, block, {
      fill: `${colours.conflict}55`,
      stroke: colours.conflict,
      width: 3,
    });
  }
}

export function drawRay(pen: Pen, camera: Camera, view: SideView, block: number): void {
  const { colours } = pen;
  const ends = [view.profile[0]?.[0] ?? 0, view.profile.at(-1)?.[0] ?? 0];
  const axis = ends.map((metres) => camera.toCanvas(onRay(view, block, metres / block)));
  pen.line(axis, { stroke: colours.ink, width: 1.5, dash: [5, 4] });
  if (view.columns.length > 0) {
    const structure = { ...view, input_pose: null };
    outline(pen, camera, structure, block, { stroke: colours.ink, width: 6 });
    drawStructure(pen, camera, structure, block);
  } else {
    const style = { fill: colours.conflict, stroke: colours.paper, width: 2 };
    pen.circle(camera.toCanvas(view.origin), 6, style);
  }
}
