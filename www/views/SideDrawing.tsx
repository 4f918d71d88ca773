import { pieceOutlines } from "../draw/columns";
import type { Bounds, SideView } from "../generated/types";
import { type Point, roundBelow } from "../geometry";
import { length } from "../text";

const [WIDTH, TALLEST, LEFT, BELOW] = [400, 280, 48, 14];

/** The ground as steps, in stretches that are parted where it is unknown. */
function stretches(profile: Point[], block: number): Point[][] {
  const all: Point[][] = [];
  let previous: Point | undefined;
  for (const point of profile) {
    if (!previous || point[0] - previous[0] > block / 2) all.push([point]);
    else {
      const middle = (previous[0] + point[0]) / 2;
      all.at(-1)?.push([middle, previous[1]], [middle, point[1]], point);
    }
    previous = point;
  }
  return all;
}

/** The paper's Fig. 3: the ground along a ray, Waterfall's bounds up to `pass`, and its columns. */
export function SideDrawing({
  view,
  block,
  pass,
}: {
  view: SideView;
  block: number;
  pass: number;
}) {
  const edge = (bounds: Bounds[], side: keyof Bounds) =>
    bounds.flatMap((cell, index): Point[] => {
      const z = (view.ground[index] ?? 0) + cell[side] * block;
      return [
        [index * block, z],
        [(index + 1) * block, z],
      ];
    });
  const everything = [...view.profile, ...edge(view.outward, "highest")];
  if (everything.length === 0) return null;
  const [distances, heights] = [everything.map(([s]) => s), everything.map(([, z]) => z)];
  const [near, low, high] = [
    Math.min(...distances),
    Math.min(...heights),
    Math.max(...heights) + block / 2,
  ];
  const scale = Math.min(
    (WIDTH - LEFT) / (Math.max(...distances) - near || block),
    TALLEST / (high - low),
    60 / block,
  );
  // A tall, narrow drawing is moved to the middle.
  const right = LEFT + (Math.max(...distances) - near) * scale;
  const bottom = (high - low) * scale + BELOW;
  const x = (distance: number) => LEFT + (distance - near) * scale;
  const y = (z: number) => (high - z) * scale;
  const points = (line: Point[]) => line.map(([s, z]) => `${x(s)},${y(z)}`).join(" ");

  const step = roundBelow(Math.max(high - low, 2 * block) / 2.5);
  const ticks = [];
  for (let z = Math.ceil(low / step - 1e-6) * step; y(z) > 6; z += step) ticks.push(z);

  const band = (bounds: Bounds[], look: string) => {
    const [upper, lower] = [edge(bounds, "highest"), edge(bounds, "lowest")];
    return (
      <g class={look}>
        <polygon points={points([...upper, ...lower.toReversed()])} />
        <polyline class="upper" points={points(upper)} />
        <polyline class="lower" points={points(lower)} />
      </g>
    );
  };

  return (
    <figure class="side-view">
      <svg
        viewBox={`${(right - WIDTH) / 2} 0 ${WIDTH} ${bottom}`}
        role="img"
        aria-label="Side view of the ground, the bounds and the columns"
      >
        {ticks.map((z) => (
          <g key={z} class="tick">
            <line x1={LEFT - 4} x2={right} y1={y(z)} y2={y(z)} />
            <text x={LEFT - 8} y={y(z)}>
              {length(z)}
            </text>
          </g>
        ))}
        {stretches(view.profile, block).map((line) => (
          <path
            key={line[0]}
            class="ground"
            d={`M${points(line)}V${bottom}H${x(line[0]?.[0] ?? 0)}z`}
          />
        ))}
        {pass >= 1 && band(view.outward, pass === 1 ? "bounds" : "bounds earlier")}
        {pass >= 3 &&
          view.columns.flatMap((column, index) =>
            pieceOutlines(column).map(({ wedge, corners }) => (
              <polygon
                key={`${index} ${corners}`}
                class={wedge ? "wedge" : "block"}
                points={points(
                  corners.map(([s, z]) => [
                    (index + s) * block,
                    (view.ground[index] ?? 0) + z * block,
                  ]),
                )}
              />
            )),
          )}
        {pass >= 2 && band(view.narrowed, "bounds")}
      </svg>
      <ul class="legend">
        <li>
          <i class="line upper" />
          Highest column
        </li>
        <li>
          <i class="line lower" />
          Lowest column
        </li>
      </ul>
    </figure>
  );
}
