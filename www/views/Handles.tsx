import type { Signal } from "@preact/signals";
import { brushSize } from "../control/brush";
import { chosenBox } from "../control/editing";
import { palette } from "../draw/palette";
import type { Point } from "../geometry";
import type { Camera } from "../map/camera";
import { CORNERS, knob, onBox } from "../map/shapes";
import { state } from "../state";

/** The brush or eraser under the pointer, drawn over the canvas as a box's outline is. */
export function BrushOutline({ camera, at }: { camera: Camera; at: Signal<Point | null> }) {
  const [tool, { ink, paper }] = [state.tool.value, palette.value];
  if ((tool !== "brush" && tool !== "erase") || !at.value) return null;
  const [cx, cy] = camera.toCanvas(at.value);
  const circle = { cx, cy, r: brushSize.value.radius * camera.scale, fill: "none" };
  return (
    <svg class="handles brush" aria-hidden="true">
      <circle {...circle} stroke={paper} stroke-width="3.5" />
      <circle
        {...circle}
        stroke={ink}
        stroke-width="1.5"
        stroke-dasharray={tool === "erase" ? "5 4" : undefined}
      />
    </svg>
  );
}

/** The chosen box's outline. It lies over the canvas, so that it moves without a repaint of the map. */
export function Handles({ camera }: { camera: Camera }) {
  const [box, { route, paper }] = [chosenBox.value, palette.value];
  if (!box) return null;
  const corners = CORNERS.map((corner) => camera.toCanvas(onBox(box, corner)));
  const stem = camera.toCanvas(onBox(box, [0, -1]));
  const turner = camera.toCanvas(knob(box, camera.scale));
  return (
    <svg class="handles" stroke={route} stroke-width="2" aria-hidden="true">
      <path d={`M${corners}z M${stem} ${turner}`} fill="none" />
      {corners.map(([x, y], index) => (
        <circle key={index} cx={x} cy={y} r="5" fill={paper} />
      ))}
      <circle cx={turner[0]} cy={turner[1]} r="6" fill={route} stroke={paper} />
    </svg>
  );
}
