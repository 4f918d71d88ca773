/** Draws the surfaces as nodes, and the cheapest candidate between each two as an edge. */

import { SURFACE_COLOURS } from "../draw/palette";
import type { Pen, Style } from "../draw/pen";
import type { Edge, SiteLayers } from "../generated/types";
import { add, distanceToSegment, midpoint, type Point, subtract, times } from "../geometry";
import type { Camera } from "./camera";

const MAX_LABELS = 300;
/** A graph of more nodes has small nodes and straight edges. */
const FEW_NODES = 40;
const LABEL_RADIUS = 11;

/** `chosen` are a plan's or a branch's edges, which need not be the cheapest. */
export function drawGraph(
  pen: Pen,
  camera: Camera,
  layers: SiteLayers,
  chosen: Edge[],
  culprits: Edge[] = [],
): void {
  const { colours } = pen;
  const nodes = new Map(
    layers.nodes.flatMap((at, surface) => (at ? [[surface, camera.toCanvas(at)] as const] : [])),
  );
  const isHere = ({ surfaces }: Edge) => surfaces.every((surface) => nodes.has(surface));
  const radius = nodes.size > FEW_NODES ? 5 : 10;
  const pairOf = ({ surfaces }: Edge) => surfaces.toSorted().join();
  const inPlan = new Set(chosen.map(pairOf));
  const others = layers.edges.filter((edge) => isHere(edge) && !inPlan.has(pairOf(edge)));

  const faint = others.map((edge) =>
    drawEdge(pen, nodes, edge, { stroke: colours.muted, width: 1.25, alpha: 0.7 }),
  );
  for (const edge of culprits.filter(isHere))
    drawEdge(pen, nodes, edge, { stroke: colours.conflict, width: radius + 1 });
  const bold = chosen
    .filter(isHere)
    .map((edge) => drawEdge(pen, nodes, edge, { stroke: colours.block, width: radius / 2 }));
  for (const [index, at] of nodes.entries()) {
    const fill = SURFACE_COLOURS[index % SURFACE_COLOURS.length];
    pen.circle(at, radius, { fill, stroke: colours.ink, width: 1.5 });
    pen.reserve(at, [radius, radius]);
  }
  for (const [index, { cost, places }] of [...bold, ...faint].slice(0, MAX_LABELS).entries()) {
    const at = places.find((place) => pen.claim(place, [LABEL_RADIUS, LABEL_RADIUS]));
    if (!at) continue;
    const isChosen = index < bold.length;
    pen.circle(
      at,
      LABEL_RADIUS,
      isChosen ? { fill: colours.block } : { fill: colours.paper, stroke: colours.faint },
    );
    pen.text(String(cost), at, {
      colour: isChosen ? "#1c2733" : colours.muted,
      weight: 700,
      size: 11,
    });
  }
}

/** Bows the edge if it would run through another node. Returns places for its cost. */
function drawEdge(pen: Pen, nodes: Map<number, Point>, { surfaces, cost }: Edge, style: Style) {
  const [from = [0, 0], to = [0, 0]] = surfaces.toSorted().map((surface) => nodes.get(surface));
  const inTheWay = (node: Point) =>
    node !== from && node !== to && distanceToSegment(node, from, to) < 18;
  const bowed = nodes.size <= FEW_NODES && [...nodes.values()].some(inTheWay);
  const [dx, dy] = subtract(to, from);
  const bow = times([dy, -dx], bowed ? 0.45 : 0);
  const path = new Path2D();
  path.moveTo(...from);
  path.quadraticCurveTo(...add(midpoint(from, to), bow), ...to);
  pen.paint(path, style);
  const along = (share: number) =>
    add(add(from, times([dx, dy], share)), times(bow, 2 * share * (1 - share)));
  return { cost, places: [0.5, 0.35, 0.65].map(along) };
}
