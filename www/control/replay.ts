/** Steps through the branches of the search, by hand or by itself. */

import { batch, effect } from "@preact/signals";
import { clamp } from "../geometry";
import { chosenBranch, currentRun, panel, setView, stage, state } from "../state";
import { openPanel } from "./panels";

/** At normal speed a replay takes about this long, within limits on the time for one branch. */
const [REPLAY_MS, SHORTEST_MS, LONGEST_MS] = [45_000, 100, 2500];

const kept = () => currentRun.peek()?.search?.kept ?? [];

function show(index: number | null): void {
  const branch = index === null ? null : kept()[clamp(index, 0, kept().length - 1)]?.branch;
  // The graph can show a branch, as the plan can. The earlier stages cannot.
  const shown = stage.peek() === "graph" ? "graph" : null;
  setView({ branch: branch?.id ?? null, stage: shown, three_d: false });
}

/** Null shows the plan again. */
export function chooseBranch(index: number | null): void {
  batch(() => {
    state.replaying.value = false;
    show(index);
  });
}

export function toggleReplay(): void {
  const chosen = chosenBranch.peek();
  batch(() => {
    state.replaying.value = !state.replaying.peek();
    if (state.replaying.peek() && (chosen === null || chosen === kept().length - 1)) show(0);
  });
}

/** Replays the search beside its tree, or pauses it. */
export function watchSearch(): void {
  batch(() => {
    if (!state.replaying.peek() && panel.peek() !== "search") openPanel("search");
    toggleReplay();
  });
}

/** A replay ends on the plan. */
export function followReplay(): void {
  effect(() => {
    if (!state.replaying.value) return undefined;
    const chosen = chosenBranch.value;
    const next = () =>
      chosen !== null && chosen < kept().length - 1 ? show(chosen + 1) : chooseBranch(null);
    const wait = chosen === null ? 0 : clamp(REPLAY_MS / kept().length, SHORTEST_MS, LONGEST_MS);
    const timer = setTimeout(next, wait / state.replaySpeed.value);
    return () => clearTimeout(timer);
  });
}
