/** What a tap or a drag on the map does with each tool. Points are metres. */

import { batch } from "@preact/signals";
import { heightAt, pixelAt } from "../draw/relief";
import type { Structure, Zone } from "../generated/types";
import {
  add,
  degrees,
  distance,
  midpoint,
  type Point,
  subtract,
  tidy,
  toMillimetre,
  turn,
} from "../geometry";
import { type Kit, kitOf } from "../kit";
import type { Camera } from "../map/camera";
import { gathered, type Marker } from "../map/markers";
import { markers } from "../map/picture";
import { outOfScope } from "../map/reach";
import { type Box, CORNERS, cornersOf, distanceToStructure, knob, onBox } from "../map/shapes";
import { asSkips, asStart, asTargets, type Place, skipsOf, targetsOf } from "../places";
import { currentLayers, currentPlan, panel, setView, stage, state } from "../state";
import { isOn, standsOn } from "../storeys";
import { stroke } from "./brush";
import { changeChosenBox, chosenBox, editAt, moveEdit, setEdit, setGoal } from "./editing";
import { openPanel } from "./panels";
import { pointedAt } from "./storeys";
import { areaAround, dragStructure, pins, setPin, setZone, zones } from "./wishes";

type Follow = (to: Point) => void;

/** How near, in pixels, a pointer must come to a handle or marker. Fingers need more. */
const REACH = matchMedia("(pointer: coarse)").matches ? 20 : 12;
const NEW_BOX_BLOCKS = 5;
const CROWD_ZOOM = 3;

const edits = () => state.problem.peek()?.edits ?? [];
const goal = () => state.problem.peek()?.goal ?? { targets: [], start: null, budget: null };
const targets = () => targetsOf(goal());
const skips = () => skipsOf(goal());
const metres = (blocks: number, side: keyof Kit = "width") => {
  const params = state.site.peek()?.params;
  return params ? blocks * kitOf(params)[side] : 0;
};
const near = (a: Point, b: Point, camera: Camera) => distance(a, b) * camera.scale <= REACH;

export const markerAt = (point: Point, camera: Camera) =>
  gathered(markers.peek(), camera).findLast(({ kind, at }) => {
    const outdated = ["skipped", "rescan", "warning"].includes(kind) && !currentPlan.peek();
    return !outdated && near(at, point, camera);
  });

function structureAt(point: Point, camera: Camera): number | null {
  const plan = stage.peek() === "plan" && !state.branchPicture.peek() ? currentPlan.peek() : null;
  const site = state.site.peek();
  if (!plan || !site) return null;
  const isHit = (structure: Structure) =>
    standsOn(site, structure) &&
    distanceToStructure(structure, kitOf(plan.params), point) <= 3 / camera.scale;
  const hits = plan.structures
    .filter(isHit)
    .sort((a, b) => (a.ground[0] ?? 0) - (b.ground[0] ?? 0));
  const meant = hits.at(state.beneath.peek() ? 0 : -1);
  return meant ? plan.structures.indexOf(meant) : null;
}

function onCliff([x, y]: Point, camera: Camera): boolean {
  const site = state.site.peek();
  const cliffs = ((state.beneath.peek() && site?.beneath) || site)?.cliffs ?? new Float32Array();
  const slack = REACH / 2 / camera.scale;
  const within = (value: number, low = 0, high = 0) => value > low - slack && value < high + slack;
  for (let at = 0; at < cliffs.length; at += 4) {
    if (within(x, cliffs[at], cliffs[at + 2]) && within(y, cliffs[at + 1], cliffs[at + 3]))
      return true;
  }
  return false;
}

/** The height that a new box gets, if it starts at this point. */
function raisedAt(point: Point): number {
  return toMillimetre((pointedAt(point).height || 0) + metres(state.brush.peek().rise, "height"));
}

/** A point as a goal takes it. With levels, it has the height of what is pointed at. */
function placeAt(point: Point, height = pointedAt(point).height): Place {
  const hasHeight = state.site.peek()?.beneath && !Number.isNaN(height);
  return { at: tidy(point), height: hasHeight ? toMillimetre(height) : null };
}

/** The surface at a place, or -1 if this storey shows none there at its height. */
function surfaceAt({ at, height }: Place): number {
  const [site, layers] = [state.site.peek(), currentLayers.peek()];
  if (!site) return -1;
  const isAtIts = (plane: "tops" | "beneath") =>
    height == null ||
    Math.abs(heightAt((site[plane] ?? site).raster, at) - height) <= site.params.cliff;
  const plane = (["tops", "beneath"] as const).find(isAtIts);
  return (plane && layers?.[plane]?.surface_pixels[pixelAt(site.raster, at)]) ?? -1;
}

/** The goal's skipped places after a click on the surface here. Null if it cannot be left out. */
function skipsToggledAt(point: Point): Place[] | null {
  const [{ surface }, site, plan] = [
    pointedAt(point),
    state.site.peek(),
    state.result.peek()?.plan,
  ];
  const own = site?.surfaces[surface];
  if (!site || !own || targets().length > 0) return null;
  const place = placeAt(own.centre, own.height);
  // The middle of a surface may be hidden, or on another storey.
  const isHere = (other: Place) =>
    surfaceAt(other) === surface ||
    (other.height === place.height && distance(other.at, place.at) === 0);
  const others = skips().filter((skip) => !isHere(skip));
  if (others.length < skips().length) return others;
  const isStart = plan?.start && isHere({ at: plan.start, height: plan.start_height });
  return isStart || (plan && outOfScope(site, plan).has(surface)) ? null : [...others, place];
}

/** With the Move tool, a click is for a surface only if it can mean nothing else. */
function skipsAfterClick(point: Point, camera: Camera): Place[] | null {
  const [tool, marker] = [state.tool.peek(), markerAt(point, camera)];
  if (tool !== "move" && tool !== "skip") return null;
  if (marker?.kind === "leftOut") return skips().toSpliced(marker.index, 1);
  if (tool === "skip") return skipsToggledAt(point);
  const taken =
    stage.peek() !== "plan" ||
    panel.peek() === "waterfall" ||
    state.branchPicture.peek() ||
    state.chosenEdit.peek() !== null ||
    marker ||
    editAt(point) !== null ||
    zoneAt(point) >= 0 ||
    structureAt(point, camera) !== null ||
    onCliff(point, camera);
  return taken ? null : skipsToggledAt(point);
}

/** What a click here would do to the goal, in words. */
export function skipHint(point: Point, camera: Camera): string | null {
  const after = skipsAfterClick(point, camera);
  return after && (after.length > skips().length ? "click to leave out" : "click to take back");
}

export function cursorAt(point: Point, camera: Camera): string {
  if (skipsAfterClick(point, camera)) return "pointer";
  if (state.tool.peek() !== "move") return "crosshair";
  if ((markerAt(point, camera)?.count ?? 1) > 1) return "zoom-in";
  if (handleAt(point, camera) || moveMarker(markerAt(point, camera))) return "grab";
  if (structureAt(point, camera) !== null || onCliff(point, camera)) return "pointer";
  return editAt(point) === null && zoneAt(point) < 0 ? "default" : "move";
}

export function tap(point: Point, camera: Camera): void {
  const [tool, skip] = [state.tool.peek(), skipsAfterClick(point, camera)];
  if (skip) setGoal(asSkips(skip));
  else if (tool === "move") choose(point, camera);
  else if (tool === "skip" || !camera.onMap(point)) return;
  else if (tool === "start") setGoal(asStart(placeAt(point)));
  else if (tool === "target") {
    const site = state.site.peek();
    const isHit = ({ at, height }: Place) => near(at, point, camera) && site && isOn(site, height);
    const others = targets().filter((target) => !isHit(target));
    setGoal(asTargets(others.length < targets().length ? others : [...others, placeAt(point)]));
  } else if (tool === "brush" || tool === "erase") stroke(point)(point);
  else if (tool === "zone" && zoneAt(point) >= 0) setZone(zoneAt(point), null);
  else {
    const half = metres(NEW_BOX_BLOCKS / 2);
    const corner = subtract(point, [half, half]);
    const draw = tool === "zone" ? drawZone(corner, point) : drawBox(corner, raisedAt(point));
    draw(add(point, [half, half]));
  }
}

/** Null if nothing is there to drag, so that the map pans. */
export function grab(point: Point, camera: Camera): Follow | null {
  const tool = state.tool.peek();
  if (tool === "box") return drawBox(point, raisedAt(point));
  if (tool === "zone") return drawZone(point, point);
  if (tool === "brush" || tool === "erase") return stroke(point);
  const marker = moveMarker(markerAt(point, camera));
  if (marker || tool !== "move") return marker;
  const handle = handleAt(point, camera);
  if (handle) return handle;
  const structure = structureAt(point, camera);
  if (structure !== null) return dragStructure(structure, point);
  const index = editAt(point);
  if (index === null && zoneAt(point) >= 0) return moveZone(zoneAt(point), point);
  state.chosenEdit.value = index;
  const before = state.problem.peek();
  return index === null || !before ? null : (to) => moveEdit(before, index, subtract(to, point));
}

function choose(point: Point, camera: Camera): void {
  const marker = markerAt(point, camera);
  if (marker && marker.count > 1) setView({ camera: [...marker.at, camera.zoom * CROWD_ZOOM] });
  if (marker) return;
  const structure = structureAt(point, camera);
  const box = editAt(point);
  const probing = onCliff(point, camera) || (panel.peek() === "waterfall" && box === null);
  batch(() => {
    state.chosenEdit.value = structure === null && !probing ? box : null;
    if (structure !== null) openPanel("waterfall", { structure, probe: null });
    else if (probing && camera.onMap(point))
      openPanel("waterfall", { structure, probe: tidy(point) });
    else setView({ structure: null, probe: null, branch: null });
  });
}

function moveMarker(marker: Marker | undefined): Follow | null {
  if (marker?.kind === "start") return (to) => setGoal(asStart(placeAt(to)));
  if (marker?.kind === "pin") {
    const { height } = pins()[marker.index] ?? {};
    return (to) => setPin(marker.index, { at: tidy(to), height });
  }
  if (marker?.kind !== "target") return null;
  return (to) => setGoal(asTargets(targets().with(marker.index, placeAt(to))));
}

function handleAt(point: Point, camera: Camera): Follow | null {
  const box = chosenBox.peek();
  if (!box) return zoneCornerAt(point, camera);
  if (near(knob(box, camera.scale), point, camera)) {
    return (to) => {
      const angle = Math.round((degrees(subtract(to, box.centre)) + 90) / 5) * 5;
      changeChosenBox({ angle: angle > 180 ? angle - 360 : angle });
    };
  }
  const corner = CORNERS.find((corner) => near(onBox(box, corner), point, camera));
  if (!corner) return null;
  const opposite = onBox(box, [-corner[0], -corner[1]]);
  return (to) => changeChosenBox(between(opposite, to, box.angle));
}

function between(corner: Point, opposite: Point, angle: number): Pick<Box, "centre" | "size"> {
  const [width, depth] = turn(subtract(opposite, corner), -angle);
  return {
    centre: tidy(midpoint(corner, opposite)),
    size: tidy([Math.abs(width), Math.abs(depth)]),
  };
}

function drawBox(corner: Point, height: number): Follow {
  const index = edits().length;
  return (to) =>
    batch(() => {
      setEdit(index, { kind: "box", ...between(corner, to, 0), angle: 0, height });
      state.chosenEdit.value = index;
      state.tool.value = "move";
    });
}

const isShown = ({ height }: Zone) => {
  const site = state.site.peek();
  return site !== null && stage.peek() === "plan" && isOn(site, height);
};

/** The index of the zone at a point, or -1. */
function zoneAt([x, y]: Point): number {
  const holds = ({ area: [left, top, right, bottom] }: Zone) =>
    x >= left && x <= right && y >= top && y <= bottom;
  return zones().findLastIndex((zone) => isShown(zone) && holds(zone));
}

/** The zone lies on the level that is pointed at, at `on`. */
function drawZone(corner: Point, on: Point): Follow {
  const [index, height] = [zones().length, placeAt(on).height ?? undefined];
  return (to) =>
    batch(() => {
      setZone(index, { area: areaAround([corner, to]), height });
      state.tool.value = "move";
    });
}

function moveZone(index: number, from: Point): Follow | null {
  const zone = zones()[index];
  if (!zone) return null;
  return (to) => {
    const corners = cornersOf(zone.area).map((corner) => add(corner, subtract(to, from)));
    setZone(index, { ...zone, area: areaAround(corners) });
  };
}

function zoneCornerAt(point: Point, camera: Camera): Follow | null {
  for (const [index, zone] of zones().entries()) {
    const corners = cornersOf(zone.area);
    const held = corners.findIndex((corner) => near(corner, point, camera));
    const opposite = corners[(held + 2) % 4];
    if (held >= 0 && opposite && isShown(zone))
      return (to) => setZone(index, { ...zone, area: areaAround([opposite, to]) });
  }
  return null;
}
