/** Letters for the candidates that a search is about, shared by the tree, the map and the text. */

import { cached } from "../draw/cache";
import type { Conflict, KeptBranch } from "../generated/types";
import { letter } from "../text";

/** A longer list of candidates is counted, and not named. */
export const MOST_NAMED = 3;

export const culpritsOf = (conflict: Conflict | null | undefined): number[] =>
  conflict?.kind === "collision" ? conflict.pair : (conflict?.by ?? []);

/** Letters go out in the order of the search, so a candidate keeps its own as the search goes on. */
export function namesOf(kept: KeptBranch[]): Map<number, string> {
  return cached(kept, "names", () => {
    const names = new Map<number, string>();
    for (const { branch } of kept) {
      const lists = [branch.forbidden, branch.forced, culpritsOf(branch.conflict)];
      for (const id of lists.filter((list) => list.length <= MOST_NAMED).flat())
        if (!names.has(id)) names.set(id, letter(names.size).toLowerCase());
    }
    return names;
  });
}
