import type { Palette } from "../draw/palette";
import type { Branch, Solver } from "../generated/types";

interface Look {
  /** An SVG path of radius 1. Shapes differ so that colour is never the only cue. */
  path: string;
  colour: keyof Palette & ("route" | "muted" | "conflict" | "best" | "tight");
}

const COLLISION: Look = {
  colour: "route",
  path: "M-.9 0a.9.9 0 101.8 0a.9.9 0 10-1.8 0",
};
const CUT_OFF: Look = { colour: "tight", path: "M0-1.15l1.15 1.15L0 1.15-1.15 0z" };
const PRUNED: Look = { colour: "muted", path: "M-.75-.75h1.5v1.5h-1.5z" };
const UNLINKED: Look = {
  colour: "conflict",
  path: "M-1-.6l.4-.4.6.6.6-.6.4.4-.6.6.6.6-.4.4-.6-.6-.6.6-.4-.4.6-.6z",
};
const BEST: Look = {
  colour: "best",
  path: "M0-1.4l.4.9 1 .1-.75.7.2 1L0 .8l-.85.5.2-1-.75-.7 1-.1z",
};

/** How a branch ended, which decides both its mark and its line of the algorithm. */
export function lookOf(solver: Solver, { outcome, conflict }: Branch): Look {
  if (outcome === "new_best") return BEST;
  if (conflict) return conflict.kind === "collision" ? COLLISION : CUT_OFF;
  return solver === "fast" || outcome === "pruned" ? PRUNED : UNLINKED;
}

/** Each solver in a few lines. A line with a look is where branches of that look end. */
export const ALGORITHMS: Record<Solver, [text: string, end?: Look][]> = {
  paper: [
    ["Take the cheapest tree of the structures allowed."],
    ["If no tree links all surfaces, go back.", UNLINKED],
    ["If it costs as much as the best plan or more, go back.", PRUNED],
    ["If two structures collide, try without each in turn.", COLLISION],
    ["If some cut ground off, try without each, then keep them and link that ground.", CUT_OFF],
    ["Otherwise it is the new best plan. Go back.", BEST],
  ],
  fast: [
    ["Place structures one by one, heeding every lesson."],
    ["If two collide, learn why, and take some back.", COLLISION],
    ["If some cut ground off, learn that likewise.", CUT_OFF],
    ["If this gives no better plan, take some back or start afresh.", PRUNED],
    ["Keep a better plan. Stop when it meets the lower bound.", BEST],
  ],
};
