import { useState } from "preact/hooks";
import { openPanel } from "../control/panels";
import { viewOfStructure } from "../control/storeys";
import { columnOutline, pieceOutlines } from "../draw/columns";
import type { Plan, Structure } from "../generated/types";
import { degrees } from "../geometry";
import { isTight, type Kit, kitOf } from "../kit";
import { counted, countPieces, length, place } from "../text";

/** Thousands of rows would hold the plan up for half a second. */
const FIRST_ROWS = 200;

function Silhouette({ structure: { columns }, kit }: { structure: Structure; kit: Kit }) {
  const tallest = Math.max(...columns.map(({ height }) => height));
  // Very flat pieces are drawn taller than they are, to be seen at all.
  const stretch = Math.min(3, kit.length / kit.height);
  const side = Math.min(8, 56 / (columns.length * stretch), 30 / tallest);
  const description = columns
    .map(({ height, top }) => `${height} ${top.replace("_", " ")}`)
    .join(", ");
  return (
    <svg
      class={side < 4 ? "silhouette dense" : "silhouette"}
      width={columns.length * side * stretch}
      height={tallest * side}
      role="img"
      aria-label={description}
    >
      {columns.flatMap((column, index) =>
        (side < 4 ? [columnOutline(column)] : pieceOutlines(column)).map(({ wedge, corners }) => (
          <polygon
            key={`${index} ${corners}`}
            class={wedge ? "wedge" : "block"}
            points={corners
              .map(([x, y]) => [(index + x) * side * stretch, (tallest - y) * side])
              .join(" ")}
          />
        )),
      )}
    </svg>
  );
}

export function PlanTable({ plan }: { plan: Plan }) {
  const kit = kitOf(plan.params);
  const [rows, setRows] = useState(FIRST_ROWS);
  const table = (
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
          <th scope="col" title="How far it may be misplaced to either side">
            Margin
          </th>
        </tr>
      </thead>
      <tbody>
        {plan.structures.slice(0, rows).map((structure, index) => (
          <tr key={index} class="choosable">
            <th scope="row">
              <button
                type="button"
                class={isTight(structure, kit) ? "badge tight" : "badge"}
                aria-label={`Side view of structure ${index + 1}`}
                onClick={() => openPanel("waterfall", viewOfStructure(index))}
              >
                {index + 1}
              </button>
            </th>
            <td>
              <Silhouette structure={structure} kit={kit} />
            </td>
            <td>{countPieces(structure.columns)}</td>
            <td>{place(structure.origin)}</td>
            <td>{(Math.round(degrees(structure.direction)) + 360) % 360}°</td>
            <td class={isTight(structure, kit) ? "tight" : undefined}>
              {structure.margin !== undefined && `±${length(structure.margin)}`}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
  return (
    <>
      {table}
      {plan.structures.length > rows && (
        <button type="button" class="text-button" onClick={() => setRows(Infinity)}>
          Show all {counted(plan.structures.length, "structure")}
        </button>
      )}
    </>
  );
}
