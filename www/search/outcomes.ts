import type { Palette } from "../draw/palette";
import type { Outcome } from "../generated/types";

interface Look {
  name: string;
  /** An SVG path of radius 1. Shapes differ so that colour is never the only cue. */
  path: string;
  colour: keyof Palette & ("route" | "muted" | "conflict" | "best");
}

/** In the order in which the search counts them. */
export const OUTCOMES: Record<Outcome, Look> = {
  branched: { name: "Branched", colour: "route", path: "M-.9 0a.9.9 0 101.8 0a.9.9 0 10-1.8 0" },
  pruned: { name: "Pruned", colour: "muted", path: "M-.75-.75h1.5v1.5h-1.5z" },
  disconnected: {
    name: "Disconnected",
    colour: "conflict",
    path: "M-1-.6l.4-.4.6.6.6-.6.4.4-.6.6.6.6-.4.4-.6-.6-.6.6-.4-.4.6-.6z",
  },
  new_best: {
    name: "New best",
    colour: "best",
    path: "M0-1.4l.4.9 1 .1-.75.7.2 1L0 .8l-.85.5.2-1-.75-.7 1-.1z",
  },
};
