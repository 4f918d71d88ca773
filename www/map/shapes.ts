/** Where structures and boxes lie on the map, in metres. */

import type { Edit, Scene, StoreyPicture, Structure } from "../generated/types";
import {
  add,
  distanceToSegment,
  type Point,
  type Rectangle,
  subtract,
  tidy,
  toMillimetre,
  turn,
} from "../geometry";
import type { Kit } from "../kit";
import { isOn } from "../storeys";

/** A slab is a box with room under it. */
export type Box = Extract<Edit, { kind: "box" | "slab" }>;
export type Ray = Pick<Structure, "origin" | "direction">;

export const isBox = (edit: Edit): edit is Box => edit.kind === "box" || edit.kind === "slab";

/** The point `along` metres past the origin and `across` metres to the side of the axis. */
export function onRay({ origin, direction: [x, y] }: Ray, along: number, across = 0): Point {
  return add(origin, [x * along - y * across, y * along + x * across]);
}

/** The corners of the ground between `from` and `to` metres past the origin. */
export function strip(ray: Ray, { width }: Kit, from: number, to: number): Point[] {
  const corner = (along: number, side: number) => onRay(ray, along, (side * width) / 2);
  return [corner(from, -1), corner(to, -1), corner(to, 1), corner(from, 1)];
}

export const span = ({ columns }: Pick<Structure, "columns">, kit: Kit) =>
  columns.length * kit.length;

/** How far a point lies from the ground under a structure's columns. */
export function distanceToStructure(structure: Structure, kit: Kit, point: Point): number {
  const [x, y] = subtract(point, structure.origin);
  const [dx, dy] = structure.direction;
  const [along, across] = [x * dx + y * dy, y * dx - x * dy];
  return Math.hypot(
    Math.max(0, -along, along - span(structure, kit)),
    Math.max(0, Math.abs(across) - kit.width / 2),
  );
}

/** The point of a box that is (-1, -1) at its first corner and (1, 1) at the opposite one. */
export function onBox({ centre, size, angle }: Box, [x, y]: Point): Point {
  return add(centre, turn([(x * size[0]) / 2, (y * size[1]) / 2], angle));
}

export const CORNERS: Point[] = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

export const cornersOf = ([left, top, right, bottom]: Rectangle): Point[] => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

/** The knob that turns a box floats a little beyond its top side. */
export function knob(box: Box, pixelsPerMetre: number): Point {
  return add(onBox(box, [0, -1]), turn([0, -26 / pixelsPerMetre], box.angle));
}

/** With a `margin`, a point that near to the shape counts too. */
function editCovers(edit: Edit, point: Point, margin = 0): boolean {
  if (!isBox(edit)) {
    return edit.points.some(
      (to, index) =>
        distanceToSegment(point, edit.points[index - 1] ?? to, to) <= edit.radius + margin,
    );
  }
  const [x, y] = turn(subtract(point, edit.centre), -edit.angle);
  return Math.abs(x) <= edit.size[0] / 2 + margin && Math.abs(y) <= edit.size[1] / 2 + margin;
}

/** The index of the box or stroke that shows at a point, among those that count, or -1. */
export function topEdit(edits: Edit[], point: Point, counts: (edit: Edit) => boolean): number {
  const isThere = (edit: Edit) => counts(edit) && editCovers(edit, point);
  const last = edits.findLastIndex(isThere);
  const found = edits[last];
  if (!found || found.kind === "erase") return -1;
  // A box that was put under a table later is still under it.
  const over = edits.findLastIndex(
    (edit) => edit.kind === "slab" && edit.underside > found.height && isThere(edit),
  );
  return over < 0 ? last : over;
}

/** A box that reaches just up to a slab holds it up. */
const isLeg = (edit: Edit, slab: Edit): edit is Box =>
  slab.kind === "slab" &&
  edit.kind === "box" &&
  edit.height === slab.underside &&
  editCovers(slab, edit.centre);

/** Changes a box or, with null, removes it. A slab keeps its thickness, and its legs follow it. */
export function reshaped(
  edits: Edit[],
  index: number,
  changes: Partial<Omit<Box, "kind">> | null,
): Edit[] {
  const before = edits[index];
  if (!before || !isBox(before)) return edits;
  if (!changes) return edits.filter((edit, other) => other !== index && !isLeg(edit, before));
  const after = { ...before, ...changes };
  if (after.kind !== "slab") return edits.with(index, after);
  after.underside = toMillimetre(after.underside + after.height - before.height);
  const follow = (leg: Box): Box => {
    const offset = turn(subtract(leg.centre, before.centre), -before.angle);
    // A leg keeps its distance from the nearer side, as long as it stays on its own half.
    const along = (axis: 0 | 1) =>
      Math.sign(offset[axis]) *
      Math.max(0.001, Math.abs(offset[axis]) + (after.size[axis] - before.size[axis]) / 2);
    return {
      ...leg,
      centre: tidy(add(after.centre, turn([along(0), along(1)], after.angle))),
      angle: leg.angle + after.angle - before.angle,
      height: after.underside,
    };
  };
  return edits.map((edit) => (isLeg(edit, before) ? follow(edit) : edit)).with(index, after);
}

/**
 * Moves an edit with all that is on it: a chair takes its legs and its back along, and stays left
 * out. What is over it on another storey stays.
 */
export function moved(
  { edits, goal }: Pick<Scene, "edits" | "goal">,
  index: number,
  by: Point,
  storey: StoreyPicture | null,
): Pick<Scene, "edits" | "goal"> {
  const carrier = edits[index];
  if (!carrier || carrier.kind === "erase") return { edits, goal };
  const shift = (point: Point) => tidy(add(point, by));
  const covers = (point: Point) => editCovers(carrier, point);
  const isOver = (height: number) => height >= carrier.height && (!storey || isOn(storey, height));
  const slabs = edits.filter((edit) => edit.kind === "slab");
  const rides = (edit: Edit, place: number): boolean => {
    if (edit.kind !== "erase") {
      // A table that is over a crate stands on its own legs.
      const floats = edit.kind === "slab" && edit.underside > carrier.height;
      if (floats || slabs.some((slab) => isLeg(edit, slab))) return false;
      const anchors = isBox(edit) ? [edit.centre] : edit.points;
      return edit.height !== carrier.height && isOver(edit.height) && anchors.every(covers);
    }
    // What was rubbed out of this edit alone stays rubbed out.
    const isRubbed = (earlier: Edit) =>
      earlier.kind !== "erase" && edit.points.some((at) => editCovers(earlier, at, edit.radius));
    return edits.slice(0, place).every((earlier) => isRubbed(earlier) === (earlier === carrier));
  };
  const carry = (edit: Edit, other: number): Edit => {
    const goes = other === index || (other > index && rides(edit, other));
    if (!goes && !isLeg(edit, carrier)) return edit;
    return isBox(edit)
      ? { ...edit, centre: shift(edit.centre) }
      : { ...edit, points: edit.points.map(shift) };
  };
  const skip = goal.skip?.map((point, place) =>
    covers(point) && isOver(goal.skip_heights?.[place] ?? carrier.height) ? shift(point) : point,
  );
  return { edits: edits.map(carry), goal: skip ? { ...goal, skip } : goal };
}
