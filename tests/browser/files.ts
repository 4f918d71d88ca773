/** Files for the tests to drop, made here so that their right answers are known. */

import { crc32, deflateSync } from "node:zlib";
import type { Edit } from "../../www/generated/types";
import { turn } from "../../www/geometry";

export interface TestFile {
  name: string;
  buffer: Buffer;
}

export const textFile = (name: string, text: string): TestFile => ({
  name,
  buffer: Buffer.from(text),
});

/** A 16-bit grey PNG. `level` runs from 0, black, to 1, white. */
export function png(
  name: string,
  cols: number,
  rows: number,
  level: (col: number, row: number) => number,
): TestFile {
  const chunk = (type: string, data: Buffer) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 16, 0, 0, 0, 0]);
  header.writeUInt32BE(cols);
  header.writeUInt32BE(rows, 4);
  const stride = 1 + 2 * cols;
  const pixels = Buffer.alloc(rows * stride);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++)
      pixels.writeUInt16BE(Math.round(level(col, row) * 65535), row * stride + 1 + 2 * col);
  }
  const signature = Buffer.from("89504e470d0a1a0a", "hex");
  const chunks = [
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(pixels)),
    chunk("IEND", Buffer.alloc(0)),
  ];
  return { name, buffer: Buffer.concat([signature, ...chunks]) };
}

/** Six levels. At 2 cm a pixel and 0 to 0.8 m they are five steps of 16 cm, 3 blocks each. */
export const STAIRS = png("stairs.png", 180, 40, (col) => Math.floor(col / 30) / 5);

/** The size of the bare floor under `floorScene`, in metres. */
export const FLOOR: [number, number] = [2.8, 1.8];

export const box = (x: number, y: number, height: number, side = 0.4): Edit => ({
  kind: "box",
  centre: [x, y],
  size: [side, side],
  angle: 0,
  height,
});

/** A scene file of edits on the bare floor of the gallery's bridge. */
export function floorScene(edits: Edit[], more: Record<string, unknown> = {}): TestFile {
  const scene = {
    name: "Floor",
    ground: { kind: "gallery", name: "bridge", seed: 0 },
    edits,
    ...more,
  };
  return textFile("floor.stepstool.json", JSON.stringify({ stepstool_scene: 1, scene }));
}

/** Boxes on which BB-MST soon has a plan, but no proof for minutes. */
export const ENDLESS = floorScene(
  [box(1.6, 0.7, 0.16, 1), box(0.3, 1.3, 0.64, 0.8), box(1.5, 0.9, 0.48), box(0.7, 0.8, 0.64, 1)],
  { params: { block: 0.16 }, solver: "paper" },
);

/** A binary PCD of a 2 m square, whose right half is 16 cm up. */
export function ledgeCloud(pointsASide: number): TestFile {
  const count = pointsASide ** 2;
  const header = `VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA binary\n`;
  const points = new Float32Array(3 * count);
  for (let index = 0; index < count; index++) {
    const [x, y] = [index % pointsASide, Math.floor(index / pointsASide)].map(
      (n) => (2 * (n + 0.5)) / pointsASide,
    ) as [number, number];
    points.set([x, y, x > 1 ? 0.16 : 0], 3 * index);
  }
  return {
    name: "ledge.pcd",
    buffer: Buffer.concat([Buffer.from(header), Buffer.from(points.buffer)]),
  };
}

/** An OBJ of boxes, each as its least x, y and z and then its greatest, turned about z. The file has y up, as is usual. */
export function model(name: string, degrees: number, boxes: number[][]): TestFile {
  const faces = ["1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3", "2 4 8 6"];
  const lines = boxes.flatMap((bounds, index) => [
    ...Array.from({ length: 8 }, (_, corner) => {
      const [x = 0, y = 0, z] = [0, 1, 2].map((axis) => bounds[axis + 3 * ((corner >> axis) & 1)]);
      const [east, north] = turn([x, y], degrees);
      return `v ${east} ${z} ${-north}`;
    }),
    ...faces.map((face) => `f ${face.replace(/\d/g, (at) => String(Number(at) + 8 * index))}`),
  ]);
  return textFile(name, lines.join("\n"));
}
