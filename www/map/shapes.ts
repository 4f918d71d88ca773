/** Where structures and boxes lie on the map, in metres. */

import type { Edit, Scene, Structure } from "../generated/types";
import { add, distanceToSegment, type Point, subtract, tidy, turn } from "../geometry";
import type { Kit } from "../kit";

export type Box = Extract<Edit, { kind: "box" }>;
export type Ray = Pick<Structure, "origin" | "direction">;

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

/** The knob that turns a box floats a little beyond its top side. */
export function knob(box: Box, pixelsPerMetre: number): Point {
  return add(onBox(box, [0, -1]), turn([0, -26 / pixelsPerMetre], box.angle));
}

/** With a `margin`, a point that near to the shape counts too. */
function editCovers(edit: Edit, point: Point, margin = 0): boolean {
  if (edit.kind !== "box") {
    return edit.points.some(
      (to, index) =>
        distanceToSegment(point, edit.points[index - 1] ?? to, to) <= edit.radius + margin,
    );
  }
  const [x, y] = turn(subtract(point, edit.centre), -edit.angle);
  return Math.abs(x) <= edit.size[0] / 2 + margin && Math.abs(y) <= edit.size[1] / 2 + margin;
}

/** The index of the box or stroke that shows at a point, or -1. */
export function topEdit(edits: Edit[], point: Point): number {
  const index = edits.findLastIndex((edit) => editCovers(edit, point));
  return edits[index]?.kind === "erase" ? -1 : index;
}

/** Moves an edit with all that is on it: a chair takes its back along, and stays left out. */
export function moved(
  { edits, goal }: Pick<Scene, "edits" | "goal">,
  index: number,
  by: Point,
): Pick<Scene, "edits" | "goal"> {
  const carrier = edits[index];
  if (!carrier || carrier.kind === "erase") return { edits, goal };
  const shift = (point: Point) => tidy(add(point, by));
  const isOn = (point: Point) => editCovers(carrier, point);
  const rides = (edit: Edit, place: number): boolean => {
    if (edit.kind !== "erase") {
      const anchors = edit.kind === "box" ? [edit.centre] : edit.points;
      return edit.height > carrier.height && anchors.every(isOn);
    }
    // What was rubbed out of this edit alone stays rubbed out.
    const isRubbed = (earlier: Edit) =>
      earlier.kind !== "erase" && edit.points.some((at) => editCovers(earlier, at, edit.radius));
    return edits.slice(0, place).every((earlier) => isRubbed(earlier) === (earlier === carrier));
  };
  const carry = (edit: Edit, other: number): Edit => {
    if (other < index || (other > index && !rides(edit, other))) return edit;
    return edit.kind === "box"
      ? { ...edit, centre: shift(edit.centre) }
      : { ...edit, points: edit.points.map(shift) };
  };
  const skip = goal.skip?.map((point) => (isOn(point) ? shift(point) : point));
  return { edits: edits.map(carry), goal: skip ? { ...goal, skip } : goal };
}
