import type { View } from "../generated/types";
import { add, clamp, type Point, type Rectangle, subtract, times } from "../geometry";

/** The centre's x and y in metres, then the zoom. Null shows the camera's home. */
type Stored = View["camera"];

const [MIN_ZOOM, MAX_ZOOM] = [0.5, 400];

/** Takes the map's metres to a canvas's pixels and back. */
export class Camera {
  readonly centre: Point;
  readonly zoom: number;
  /** Pixels to a metre. */
  readonly scale: number;
  /** Where the centre is drawn. */
  readonly focus: Point;

  /** `home` is by default the whole map. */
  constructor(
    private readonly mapSize: Point,
    canvas: Point,
    stored: Stored,
    home: Rectangle | null = null,
  ) {
    // Room for the buttons at the sides, where there are any, and for the scale bar. A small picture needs all its room.
    const margin: Point = canvas[1] <= 220 ? [1, 1] : [canvas[0] > 600 ? 72 : 10, 28];
    const fitting = (size: Point) =>
      Math.min(
        ...([0, 1] as const).map(
          (axis) => Math.max(1, canvas[axis] - 2 * margin[axis]) / size[axis],
        ),
      );
    const [left, top, right, bottom] = home ?? [0, 0, ...mapSize];
    const [x, y, zoom] = stored ?? [
      (left + right) / 2,
      (top + bottom) / 2,
      fitting([right - left, bottom - top]) / fitting(mapSize),
    ];
    this.centre = [clamp(x, 0, mapSize[0]), clamp(y, 0, mapSize[1])];
    this.zoom = clamp(zoom, MIN_ZOOM, MAX_ZOOM);
    this.scale = fitting(mapSize) * this.zoom;
    this.focus = times(canvas, 0.5);
  }

  toCanvas = (point: Point): Point =>
    add(this.focus, times(subtract(point, this.centre), this.scale));

  toMap = (pixel: Point): Point =>
    add(this.centre, times(subtract(pixel, this.focus), 1 / this.scale));

  onMap([x, y]: Point): boolean {
    return x >= 0 && y >= 0 && x < this.mapSize[0] && y < this.mapSize[1];
  }

  panned(pixels: Point): Stored {
    return [...subtract(this.centre, times(pixels, 1 / this.scale)), this.zoom];
  }

  /** The point under `pixel` stays under it. */
  zoomed(factor: number, pixel = this.focus): Stored {
    const zoom = clamp(this.zoom * factor, MIN_ZOOM, MAX_ZOOM);
    const fixed = this.toMap(pixel);
    return [...add(fixed, times(subtract(this.centre, fixed), this.zoom / zoom)), zoom];
  }
}
