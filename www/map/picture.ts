/** Puts the layers of the map together, for the screen and for a PNG alike. */

import { computed } from "@preact/signals";
import type { Pen } from "../draw/pen";
import type { Tint } from "../draw/relief";
import type { Point } from "../geometry";
import { chosenStructure, currentPlan, type Stage, stage, state } from "../state";
import { Camera } from "./camera";
import { drawGraph } from "./graph";
import { drawCandidates, drawCliffs, drawGround, labelSurfaces } from "./ground";
import { drawMarkers, drawScaleBar, markersOf } from "./markers";
import { drawBranch, drawPlan, drawRay } from "./structures";

export const TINTS: Record<Stage, Tint> = {
  heights: "heights",
  cliffs: "steep",
  surfaces: "surfaces",
  candidates: "pale",
  graph: "pale",
  plan: "heights",
};

/** The size of the map's canvas and its camera, as they are on the page now. */
export function framing(): { size: Point; camera: Camera } {
  const shown = document.querySelector(".viewport");
  const size: Point = [shown?.clientWidth ?? 1, shown?.clientHeight ?? 1];
  return {
    size,
    camera: new Camera(state.site.peek()?.size ?? [1, 1], size, state.view.peek().camera),
  };
}

export const markers = computed(() => {
  const goal = state.problem.value?.goal;
  return goal && stage.value === "plan" && !state.branchPicture.value
    ? markersOf(goal, state.result.value?.plan ?? null)
    : [];
});

/** A function that draws the map as the state now has it. */
export const mapPainter = computed(() => {
  const [site, shown, result] = [state.site.value, stage.value, state.result.value];
  const [branch, sideView] = [state.branchPicture.value, state.sideView.value];
  const [isCurrent, chosen, marks] = [
    currentPlan.value !== null,
    chosenStructure.value,
    markers.value,
  ];
  return (pen: Pen, camera: Camera) => {
    if (!site) return;
    const tint = branch && shown === "plan" ? "pale" : TINTS[shown];
    drawGround(pen, camera, site, tint);
    if (shown !== "heights") drawCliffs(pen, camera, site, shown === "cliffs");
    if (shown === "candidates") drawCandidates(pen, camera, site);
    if (shown === "graph") drawGraph(pen, camera, site, isCurrent ? (result?.edges ?? []) : []);
    // Markers go on top, but labels must leave room for them.
    for (const { at } of marks) pen.reserve(camera.toCanvas(at), [10, 10]);
    if (branch) drawBranch(pen, camera, branch, site.block);
    else if (shown === "plan" && result) {
      // An earlier problem's plan stays as a ghost, so that dragging does not flicker.
      pen.faded(isCurrent ? 1 : 0.35, () =>
        drawPlan(pen, camera, result.plan, sideView ? null : chosen),
      );
    }
    if (sideView) drawRay(pen, camera, sideView, site.block);
    pen.faded(isCurrent ? 1 : 0.6, () => drawMarkers(pen, camera, marks));
    if (shown !== "graph" && shown !== "candidates") labelSurfaces(pen, camera, site, tint);
    drawScaleBar(pen, camera);
  };
});
