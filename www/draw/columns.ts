/** Columns seen from the side, in blocks: x along the ray, y up from the ground. */

import type { Column } from "../generated/types";
import type { Point } from "../geometry";

interface Outline {
  wedge: boolean;
  corners: Point[];
}

function outline({ height, top }: Column, from: number): Outline {
  const [near, far] = [height - Number(top === "wedge_up"), height - Number(top === "wedge_down")];
  return {
    wedge: top !== "block" && from === height - 1,
    corners: [
      [0, from],
      [0, near],
      [1, far],
      [1, from],
    ],
  };
}

export const columnOutline = (column: Column) => outline(column, 0);

export function pieceOutlines({ height, top }: Column): Outline[] {
  return Array.from({ length: height }, (_, level) =>
    outline({ height: level + 1, top: level === height - 1 ? top : "block" }, level),
  );
}
