/** Has the planner trace what each block buys, in the time that plans leave it. */

import { computed, effect } from "@preact/signals";
import { currentPlan, currentRun, state } from "../state";
import { planner } from "../worker/workers";

/** Edits by keyboard come in bursts, and none should wait for a slice of the curve. */
const PAUSE_MS = 150;

/** A curve outlives a change of budget or solver, but no other change. */
export const currentCurve = computed(() => {
  const [curve, now] = [state.curve.value, state.problem.value];
  if (!curve || !now) return null;
  const { ground, edits, params, goal } = curve.problem;
  const sameSite = ground === now.ground && edits === now.edits && params === now.params;
  const parts = ["start", "skip", "pins", "keep_out"] as const;
  return sameSite && parts.every((part) => goal[part] === now.goal[part]) ? curve : null;
});

/** The problem whose curve is wanted, once its search has ended by itself. */
const due = computed(() => {
  const run = currentRun.value;
  const ended = run?.phase === "finished" || run?.phase === "time";
  const open = !currentCurve.value?.finished && run?.problem.goal.targets.length === 0;
  return ended && open && currentPlan.value && !state.dragging.value ? run.problem : null;
});

export function traceCurves(): void {
  effect(() => {
    const problem = due.value;
    if (!problem) return undefined;
    let wanted = true;
    const deadline = performance.now() + 1000 * state.timeLimit.peek();
    const trace = async () => {
      while (wanted && performance.now() < deadline) {
        const update = await planner.call("traceCurve");
        if (wanted) state.curve.value = { ...update, problem };
      }
    };
    // The plan stands without its curve, and a crash is reported by the planner.
    const timer = setTimeout(() => trace().catch(() => {}), PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  });
}
