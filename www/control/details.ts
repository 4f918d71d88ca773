/** Fetches what the chosen structure, cliff or branch looks like. */

import { computed, effect, type Signal } from "@preact/signals";
import type { Branch, KeptBranch } from "../generated/types";
import {
  type BranchPicture,
  chosenBranch,
  chosenStructure,
  currentPlan,
  currentRun,
  panel,
  state,
} from "../state";
import { planner } from "../worker/workers";

const probe = computed(() => state.view.value.probe);
const prepared = computed(() => (currentRun.value?.search ? currentRun.value.problem : null));

/** The chosen branch and its kept ancestors, the root first. */
export function lineage(kept: KeptBranch[], index: number | null): Branch[] {
  const line = [];
  for (let node = kept[index ?? -1]; node; node = kept[node.above ?? -1]) line.push(node.branch);
  return line.reverse();
}

export function fetchDetails(): void {
  keepFetched(state.sideView, () => {
    if (panel.value !== "waterfall" || !prepared.value) return null;
    if (probe.value) return planner.call("probe", probe.value);
    return currentPlan.value && planner.call("sideView", chosenStructure.value ?? 0);
  });
  keepFetched(state.branchPicture, () => {
    if (panel.value !== "search" || !prepared.value) return null;
    return branchPicture(lineage(currentRun.peek()?.search?.kept ?? [], chosenBranch.value));
  });
}

/** Asks again whenever a signal that `ask` reads changes, and drops answers that come too late. */
function keepFetched<T>(target: Signal<T | null>, ask: () => Promise<T | null> | null): void {
  effect(() => {
    let wanted = true;
    const answer = ask();
    if (!answer) target.value = null;
    void answer
      ?.catch(() => null)
      .then((value) => {
        if (wanted) target.value = value;
      });
    return () => {
      wanted = false;
    };
  });
}

async function branchPicture(line: Branch[]): Promise<BranchPicture | null> {
  const branch = line.at(-1);
  if (!branch) return null;
  const { conflict } = branch;
  const fetch = (ids: number[]) => planner.call("candidates", ids);
  const [tree, culprits, forbidden, forced, piece] = await Promise.all([
    fetch(branch.tree),
    fetch(conflict?.kind === "collision" ? conflict.pair : (conflict?.by ?? [])),
    fetch(line.flatMap((step) => step.forbidden)),
    fetch(line.flatMap((step) => step.forced)),
    conflict?.kind === "cut_off"
      ? planner.call("piece", conflict.by, conflict.place)
      : new Float32Array(),
  ]);
  return { tree, culprits, forbidden, forced, piece };
}
