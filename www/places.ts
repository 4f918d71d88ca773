/** A goal keeps its points and their heights in separate lists. Here they are together. */

import type { Goal } from "./generated/types";
import type { Point } from "./geometry";

/** On a height map, a place has no height. */
export interface Place {
  at: Point;
  height?: number | null;
}

const paired = (points: Point[] = [], heights: (number | null)[] = []): Place[] =>
  points.map((at, index) => ({ at, height: heights[index] }));

const heightsOf = (places: Place[]) =>
  places.some(({ height }) => height != null) ? places.map(({ height }) => height ?? null) : [];

export const targetsOf = (goal: Goal) => paired(goal.targets, goal.target_heights);
export const skipsOf = (goal: Goal) => paired(goal.skip, goal.skip_heights);

export const asTargets = (places: Place[]): Partial<Goal> => ({
  targets: places.map(({ at }) => at),
  target_heights: heightsOf(places),
});

export const asSkips = (places: Place[]): Partial<Goal> => ({
  skip: places.map(({ at }) => at),
  skip_heights: heightsOf(places),
});

export const asStart = (place: Place | null): Partial<Goal> => ({
  start: place?.at ?? null,
  start_height: place?.height ?? undefined,
});
