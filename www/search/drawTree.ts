import type { Pen } from "../draw/pen";
import type { Branch } from "../generated/types";
import { add, clamp, midpoint, type Point } from "../geometry";
import type { SearchRecord } from "../state";
import type { Tree, TreeNode } from "./layout";
import { MOST_NAMED, namesOf } from "./names";
import { lookOf } from "./outcomes";

/** The widest spacing of columns and of rows, in pixels. */
const WIDEST: Point = [96, 56];
const MARGIN = 24;
/** More room at the top, for the best plan's cost and the buttons. */
const HEADROOM = 18;
/** Rows that are closer than this have no room for labels on their edges. */
const LABELLED_ROW = 22;

export interface Framing {
  zoom: number;
  /** The point in the middle of the canvas, as shares of the tree's width and depth. */
  centre: Point;
}

export const WHOLE_TREE: Framing = { zoom: 1, centre: [0.5, 0.5] };

/** Places a tree's nodes on a canvas. Each axis is stretched on its own. */
export class TreeFrame {
  /** The tree's width and depth in pixels. */
  readonly span: Point;
  readonly spacing: Point;
  readonly maxZoom: number;
  private readonly corner: Point;

  constructor(tree: Tree, size: Point, { zoom, centre }: Framing) {
    const gaps: Point = [Math.max(0, tree.columns - 1), Math.max(0, tree.depths - 1)];
    const room: Point = [size[0] - 2 * MARGIN, size[1] - 2.25 * MARGIN - HEADROOM];
    const both = (value: (axis: 0 | 1) => number): Point => [value(0), value(1)];
    this.spacing = both((axis) => Math.min(WIDEST[axis], (zoom * room[axis]) / gaps[axis]));
    this.span = both((axis) => this.spacing[axis] * gaps[axis]);
    this.maxZoom = Math.max(1, ...both((axis) => (WIDEST[axis] * gaps[axis]) / room[axis]));
    this.corner = both((axis) => {
      const spare = room[axis] - this.span[axis];
      return (
        MARGIN +
        (axis === 1 ? HEADROOM : 0) +
        (spare >= 0 ? spare / 2 : clamp(room[axis] / 2 - centre[axis] * this.span[axis], spare, 0))
      );
    });
  }

  place = ({ column, depth }: TreeNode): Point =>
    add(this.corner, [column * this.spacing[0], depth * this.spacing[1]]);

  /** A point of the canvas as shares of the tree's width and depth. */
  share([x, y]: Point): Point {
    const along = (offset: number, span: number) => (span > 0 ? offset / span : 0.5);
    return [along(x - this.corner[0], this.span[0]), along(y - this.corner[1], this.span[1])];
  }
}

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/** "−a" drops structure a, "+b" forces b, and "−12" drops twelve. */
function edgeLabel({ forbidden, forced }: Branch, names: Map<number, string>): string {
  const [sign, ids] = forced.length > 0 ? ["+", forced] : ["−", forbidden];
  if (ids.length > MOST_NAMED) return sign + ids.length;
  return ids.map((id) => sign + names.get(id)).join("");
}

/** From one try of the fast solver to the next, clear of both marks. */
function drawArrow(pen: Pen, [from, y]: Point, [to]: Point, radius: number): void {
  const [tail, tip] = [from + radius + 4, to - radius - 4];
  if (tip - tail < 6) return;
  const arrow = new Path2D(`M${tail} ${y}H${tip}m-4-3l4 3l-4 3`);
  pen.paint(arrow, { stroke: pen.colours.muted });
}

/** Branches after the chosen one are drawn faintly, which replays the search. */
export function drawTree(
  pen: Pen,
  tree: Tree,
  frame: TreeFrame,
  { kept, solver }: SearchRecord,
  chosen: number | null,
): void {
  const { colours, context, size } = pen;
  const radius = clamp(Math.min(...frame.spacing) * 0.36, 2, 8);
  const isLater = (node: TreeNode) => chosen !== null && (node.isSummary || node.index > chosen);
  const isGap = ({ isSummary, index, parent }: TreeNode) =>
    isSummary || kept[index]?.branch.parent !== kept[parent?.index ?? -1]?.branch.id;
  const links = (nodes: TreeNode[]) => {
    const path = new Path2D();
    for (const node of nodes) {
      if (!node.parent) continue;
      const [[x0, y0], [x1, y1]] = [frame.place(node.parent), frame.place(node)];
      path.moveTo(x0, y0);
      path.bezierCurveTo(x0, (y0 + y1) / 2, x1, (y0 + y1) / 2, x1, y1);
    }
    return path;
  };
  pen.paint(links(tree.nodes.filter((node) => !isGap(node))), { stroke: colours.faint });
  pen.paint(links(tree.nodes.filter(isGap)), { stroke: colours.muted, dash: [2, 3] });
  const tries = tree.nodes.filter(({ parent }) => !parent).map(frame.place);
  for (const [index, to] of tries.slice(1).entries())
    drawArrow(pen, tries[index] ?? to, to, radius);

  const current = tree.nodes.find((node) => node.index === chosen && !node.isSummary);
  const line: TreeNode[] = [];
  for (let node = current ?? null; node; node = node.parent) line.push(node);
  pen.paint(links(line), { stroke: colours.ink, width: 2 });

  const visible = tree.nodes.filter((node) => {
    const [x, y] = frame.place(node);
    return x > -MARGIN && y > -MARGIN && x < size[0] + MARGIN && y < size[1] + MARGIN;
  });
  const outcomeOf = (node: TreeNode) => kept[node.index]?.branch.outcome ?? "branched";
  const isBest = (node: TreeNode) => !node.isSummary && outcomeOf(node) === "new_best";
  // New best plans go on top, and are labelled first.
  visible.sort((a, b) => Number(isBest(a)) - Number(isBest(b)));
  for (const node of visible) {
    const at = frame.place(node);
    const alpha = isLater(node) ? 0.25 : 1;
    const reach = isBest(node) ? Math.max(radius, 5) : radius;
    if (node.hidden > 0) {
      const fan: Point[] = [
        [0, 0],
        [1.3 * radius, 2.6 * radius],
        [-1.3 * radius, 2.6 * radius],
      ];
      const style = node.isSummary
        ? { stroke: colours.muted, dash: [2, 2] }
        : { fill: colours.faint };
      pen.polygon(
        fan.map((offset) => add(at, offset)),
        { ...style, alpha },
      );
    }
    pen.reserve(at, [reach, reach]);
    const branch = kept[node.index]?.branch;
    if (node.isSummary || !branch) continue;
    const { path, colour } = lookOf(solver, branch);
    context.save();
    context.translate(...at);
    context.scale(reach, reach);
    pen.paint(new Path2D(path), { fill: colours[colour], alpha });
    context.restore();
  }
  if (current)
    pen.circle(frame.place(current), Math.max(radius, 4) + 4, { stroke: colours.ink, width: 2 });

  // The edges that lead to the chosen branch have the first claim on room.
  const labelEdges = (nodes: TreeNode[], colour: string) => {
    for (const node of nodes) {
      const branch = kept[node.index]?.branch;
      if (!node.parent || !branch || isGap(node) || isLater(node)) continue;
      const [from, to] = [frame.place(node.parent), frame.place(node)];
      const places: Point[] = [midpoint(from, to), [to[0], (from[1] + to[1]) / 2]];
      pen.label(edgeLabel(branch, namesOf(kept)), places, { colour, plate: true });
    }
  };
  if (frame.spacing[1] >= LABELLED_ROW) {
    labelEdges(line, colours.ink);
    labelEdges(
      visible.filter((node) => !line.includes(node)),
      colours.route,
    );
  }

  for (const node of visible.toReversed()) {
    if (isLater(node) && !node.isSummary) continue;
    const [at, branch] = [frame.place(node), kept[node.index]?.branch];
    const bound = isBest(node) ? branch?.best : branch?.bound;
    if (node.hidden > 0 && (radius >= 4 || node.hidden >= 1000)) {
      const places = [0, 14, -14].map((aside) => add(at, [aside, 2.6 * radius + 8]));
      pen.label(`+${compact.format(node.hidden)}`, places, {
        size: 10,
        colour: colours.muted,
        weight: 500,
      });
    }
    // Only BB-MST's bounds are the costs of its trees.
    const isNews =
      solver === "paper" &&
      bound !== kept[node.parent?.index ?? -1]?.branch.bound &&
      outcomeOf(node) !== "disconnected";
    if (node.isSummary || !(isBest(node) || (isNews && radius >= 3))) continue;
    const aside = Math.max(radius, 5) + 6 + 3 * String(bound).length;
    const places: Point[] = [add(at, [aside, 0]), add(at, [-aside, 0]), add(at, [0, radius + 11])];
    pen.label(String(bound), places, {
      size: 11,
      colour: isBest(node) ? colours.best : colours.muted,
    });
  }
}
