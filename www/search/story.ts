/** A branch in words. */

import type { Branch, Solver } from "../generated/types";
import type { SearchRecord } from "../state";
import { counted, whole } from "../text";
import { culpritsOf, MOST_NAMED, namesOf } from "./names";

/** The fast solver does not split a problem into parts, so what it reports are steps. */
export const NOUNS: Record<Solver, [one: string, many: string]> = {
  paper: ["branch", "branches"],
  fast: ["step", "steps"],
};

export const titleOf = ({ solver }: SearchRecord, { id }: Branch) =>
  `${solver === "paper" ? "Branch" : "Step"} ${whole(id + 1)}`;

/** "structure a", "structures a and b", or "12 structures". */
function named({ kept }: SearchRecord, ids: number[]): string {
  if (ids.length === 0 || ids.length > MOST_NAMED) return counted(ids.length, "structure");
  const letters = ids.map((id) => namesOf(kept).get(id) ?? "");
  return `structure${ids.length > 1 ? "s" : ""} ${new Intl.ListFormat("en-GB").format(letters)}`;
}

/** How the branch differs from its parent. */
function openingOf(search: SearchRecord, { reason, forbidden, forced }: Branch): string {
  if (reason === "root") return "The whole problem, with every candidate allowed.";
  if (reason === "restart") return "A fresh try, with all that was learned so far.";
  const changes = [
    forced.length > 0 && `forces ${named(search, forced)}`,
    forbidden.length > 0 && `drops ${named(search, forbidden)}`,
  ].filter(Boolean);
  if (changes.length > 0) return `It ${changes.join(", and ")}.`;
  return search.solver === "paper" ? "It keeps what is forced." : "It heeds the last lesson.";
}

function troubleOf(search: SearchRecord, { conflict }: Branch): string {
  const culprits = named(search, culpritsOf(conflict));
  return conflict?.kind === "collision"
    ? `${culprits} collide`
    : `ground is cut off by ${culprits}`;
}

function endingOf(search: SearchRecord, branch: Branch): string {
  const { outcome, bound, best, conflict } = branch;
  if (outcome === "new_best")
    return `Its structures fit together: a new best plan, of ${counted(best ?? bound, "block")}.`;
  // The fast solver's bound is what it aims for. It is not the cost of what it has placed.
  if (search.solver === "fast") {
    return conflict
      ? `It gets as far as a conflict: ${troubleOf(search, branch)}.`
      : "It ends without a better plan.";
  }
  const cost = `Its cheapest tree has ${counted(bound, "block")}`;
  if (conflict) {
    const verdict = outcome === "branched" ? "" : ", and nothing is left to try";
    return `${cost}, but ${troubleOf(search, branch)}${verdict}.`;
  }
  return outcome === "pruned"
    ? `${cost}, which cannot beat the best plan’s ${best}.`
    : "What it allows cannot link the surfaces.";
}

export const storyOf = (search: SearchRecord, branch: Branch) =>
  `${openingOf(search, branch)} ${endingOf(search, branch)}`;

/** What became of it, in two or three words. */
export function captionOf({ outcome, conflict }: Branch): string {
  if (outcome === "new_best") return "All fit";
  if (conflict) return conflict.kind === "collision" ? "Two collide" : "Ground cut off";
  return "No better plan";
}
