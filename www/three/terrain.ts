/** A height map as a mesh with flat pixels and upright walls. The map's (x, y, z) is three's (x, z, y). */

import { BufferGeometry, Float32BufferAttribute } from "three";
import type { Raster } from "../generated/types";

/** A larger map is drawn from every nth pixel. */
const MAX_SIDE = 500;

/** Texture coordinates address an image of the map. The ground reaches down to `base`. */
export function terrainGeometry(raster: Raster, base: number): BufferGeometry {
  const step = Math.ceil(Math.max(raster.rows, raster.cols) / MAX_SIDE);
  const [rows, cols, cell] = [
    Math.ceil(raster.rows / step),
    Math.ceil(raster.cols / step),
    raster.cell * step,
  ];
  const heightOf = (row: number, col: number) => {
    const inside = row >= 0 && col >= 0 && row < rows && col < cols;
    const z = inside ? raster.heights[(row * raster.cols + col) * step] : undefined;
    return z === undefined || Number.isNaN(z) ? base : Math.max(z, base);
  };

  const [positions, uvs]: [number[], number[]] = [[], []];
  type Corner = [col: number, row: number, z: number];
  /** `inward` moves a wall's texture coordinates onto the pixel that it holds up. */
  const quad = (corners: [Corner, Corner, Corner, Corner], inward = [0, 0]) => {
    const [a, b, c, d] = corners;
    for (const [col, row, z] of [a, b, c, a, c, d]) {
      positions.push(col * cell, z, row * cell);
      uvs.push(
        ((col + (inward[0] ?? 0)) * step) / raster.cols,
        1 - ((row + (inward[1] ?? 0)) * step) / raster.rows,
      );
    }
  };

  /** Calls `emit` for each stretch of indices below `count` in which `pair` stays the same. */
  const runs = (
    count: number,
    pair: (index: number) => [number, number],
    emit: (from: number, to: number, a: number, b: number) => void,
  ) => {
    for (let from = 0, to = 1; from < count; from = to++) {
      const [a, b] = pair(from);
      const same = (other: [number, number]) => other[0] === a && other[1] === b;
      while (to < count && same(pair(to))) to++;
      if (a !== b) emit(from, to, a, b);
    }
  };

  for (let row = 0; row <= rows; row++) {
    runs(
      cols,
      (col) => [heightOf(row, col), base],
      (from, to, z) =>
        quad([
          [from, row, z],
          [from, row + 1, z],
          [to, row + 1, z],
          [to, row, z],
        ]),
    );
    runs(
      cols,
      (col) => [heightOf(row - 1, col), heightOf(row, col)],
      (from, to, north, south) =>
        quad(
          [
            [from, row, north],
            [from, row, south],
            [to, row, south],
            [to, row, north],
          ],
          [0, north > south ? -0.5 : 0.5],
        ),
    );
  }
  for (let col = 0; col <= cols; col++) {
    runs(
      rows,
      (row) => [heightOf(row, col - 1), heightOf(row, col)],
      (from, to, west, east) =>
        quad(
          [
            [col, from, west],
            [col, to, west],
            [col, to, east],
            [col, from, east],
          ],
          [west > east ? -0.5 : 0.5, 0],
        ),
    );
  }

  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute(positions, 3));
  geometry.setAttribute("uv", new Float32BufferAttribute(uvs, 2));
  geometry.computeVertexNormals();
  return geometry;
}
