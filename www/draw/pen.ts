import type { Point } from "../geometry";
import type { Palette } from "./palette";

export interface Style {
  fill?: string | CanvasGradient;
  stroke?: string;
  width?: number;
  dash?: number[];
  alpha?: number;
}

interface TextStyle {
  colour?: string;
  size?: number;
  weight?: number;
  align?: CanvasTextAlign;
  /** An outline that keeps the text legible on any ground. */
  halo?: boolean;
  /** For a label: a plate behind it, which hides the line that it stands on. */
  plate?: boolean;
}

/** Draws on a canvas in CSS pixels, and keeps labels off each other. */
export class Pen {
  private readonly taken: [number, number, number, number][] = [];

  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly size: Point,
    readonly colours: Palette,
  ) {
    context.lineJoin = "round";
    context.textBaseline = "middle";
  }

  paint(path: Path2D, { fill, stroke, width = 1, dash = [], alpha = 1 }: Style): void {
    const { context } = this;
    const before = context.globalAlpha;
    context.globalAlpha = before * alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill(path);
    }
    if (stroke) {
      context.strokeStyle = stroke;
      context.lineWidth = width;
      context.setLineDash(dash);
      context.stroke(path);
    }
    context.globalAlpha = before;
  }

  line(points: Point[], style: Style): void {
    this.paint(pathThrough(points), style);
  }

  polygon(points: Point[], style: Style): void {
    const path = pathThrough(points);
    path.closePath();
    this.paint(path, style);
  }

  circle([x, y]: Point, radius: number, style: Style): void {
    const path = new Path2D();
    path.arc(x, y, radius, 0, 2 * Math.PI);
    this.paint(path, style);
  }

  text(text: string, [x, y]: Point, style: TextStyle = {}): void {
    const { context } = this;
    this.setFont(style);
    if (style.halo) {
      context.strokeStyle = `${this.colours.paper}cc`;
      context.lineWidth = 3;
      context.setLineDash([]);
      context.strokeText(text, x, y);
    }
    context.fillStyle = style.colour ?? this.colours.ink;
    context.fillText(text, x, y);
  }

  /** Writes the text, centred, at the first of the places where it covers nothing claimed. */
  label(text: string, places: Point[], style: TextStyle = {}): void {
    this.setFont(style);
    const half: Point = [this.context.measureText(text).width / 2 + 1, (style.size ?? 12) / 2];
    const free = places.find((place) => this.claim(place, half));
    if (!free) return;
    if (style.plate) {
      this.context.fillStyle = this.colours.paper;
      this.context.fillRect(free[0] - half[0] - 2, free[1] - half[1], 2 * half[0] + 4, 2 * half[1]);
    }
    this.text(text, free, { halo: true, ...style });
  }

  /** Reserves a rectangle, unless some of it is off the canvas or reserved already. */
  claim([x, y]: Point, [halfWidth, halfHeight]: Point): boolean {
    if (x < halfWidth || x + halfWidth > this.size[0]) return false;
    if (y < halfHeight || y + halfHeight > this.size[1]) return false;
    const overlaps = this.taken.some(
      ([otherX, otherY, width, height]) =>
        Math.abs(x - otherX) < halfWidth + width && Math.abs(y - otherY) < halfHeight + height,
    );
    if (!overlaps) this.reserve([x, y], [halfWidth, halfHeight]);
    return !overlaps;
  }

  reserve(centre: Point, half: Point): void {
    this.taken.push([...centre, ...half]);
  }

  /** Runs `draw` with all that it paints made fainter. */
  faded(alpha: number, draw: () => void): void {
    this.context.save();
    this.context.globalAlpha *= alpha;
    draw();
    this.context.restore();
  }

  private setFont({ size = 12, weight = 600, align = "center" }: TextStyle): void {
    this.context.font = `${weight} ${size}px Figtree, system-ui, sans-serif`;
    this.context.textAlign = align;
  }
}

function pathThrough(points: Point[]): Path2D {
  const path = new Path2D();
  for (const [x, y] of points) path.lineTo(x, y);
  return path;
}
