import type { Column, Plan, Structure } from "../generated/types";
import { degrees } from "../geometry";
import { setView } from "../state";
import { countPieces, place } from "../text";

/** The outline of each piece of a column, in blocks: x along the ray, y up from its ground. */
export function pieceOutlines({
  height,
  top,
}: Column): { wedge: boolean; corners: [number, number][] }[] {
  return Array.from({ length: height }, (_, level) => {
    const shape = level === height - 1 ? top : "block";
    const [near, far] = [shape === "wedge_up" ? 0 : 1, shape === "wedge_down" ? 0 : 1];
    return {
      wedge: shape !== "block",
      corners: [
        [0, level],
        [0, level + near],
        [1, level + far],
        [1, level],
      ],
    };
  });
}

function Silhouette({ structure: { columns } }: { structure: Structure }) {
  const tallest = Math.max(...columns.map(({ height }) => height));
  const side = Math.min(8, 64 / columns.length, 30 / tallest);
  const description = columns
    .map(({ height, top }) => `${height} ${top.replace("_", " ")}`)
    .join(", ");
  return (
    <svg
      class="silhouette"
      width={columns.length * side}
      height={tallest * side}
      role="img"
      aria-label={description}
    >
      {columns.flatMap((column, index) =>
        pieceOutlines(column).map(({ wedge, corners }) => (
          <polygon
            key={`${index} ${corners}`}
            class={wedge ? "wedge" : "block"}
            points={corners.map(([x, y]) => [(index + x) * side, (tallest - y) * side]).join(" ")}
          />
        )),
      )}
    </svg>
  );
}

export function PlanTable({ plan }: { plan: Plan }) {
  return (
    <table aria-label="Structures">
      <thead>
        <tr>
          <th scope="col">No.</th>
          <th scope="col">Shape</th>
          <th scope="col">Blocks</th>
          <th scope="col">At x, y (m)</th>
          <th scope="col" title="Clockwise from the map’s x axis">
            Heading
          </th>
        </tr>
      </thead>
      <tbody>
        {plan.structures.map((structure, index) => (
          <tr key={index} class="choosable">
            <th scope="row">
              <button
                type="button"
                class="badge"
                aria-label={`Side view of structure ${index + 1}`}
                onClick={() => setView({ panel: "waterfall", structure: index, probe: null })}
              >
                {index + 1}
              </button>
            </th>
            <td>
              <Silhouette structure={structure} />
            </td>
            <td>{countPieces(structure.columns)}</td>
            <td>{place(structure.origin)}</td>
            <td>{(Math.round(degrees(structure.direction)) + 360) % 360}°</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
