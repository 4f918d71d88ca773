/** Keeps the plan in step with the problem: one request at a time, and always the newest next. */

import { batch, effect } from "@preact/signals";
import { DEFAULT_VIEW, type Problem, type Run, state } from "../state";
import { Cancelled, Crashed } from "../worker/bridge";
import type { Ending, PlannerEvent } from "../worker/planner";
import { messageOf } from "../worker/protocol";
import { planner } from "../worker/workers";
import { complain } from "./notices";

/** Preparing a large map cannot be interrupted. After this long, ending the worker is quicker. */
const PATIENCE_MS = 2000;

let busy = false;
let impatience: ReturnType<typeof setTimeout> | undefined;
/** A problem is tried again after one crash, but not after two. */
let crashedOn: Problem | undefined;

export function startPlanning(): void {
  planner.onEvent = receive;
  planner.onCrash = recover;
  effect(() => {
    // Reading both signals subscribes to them.
    if (state.problem.value && !state.reading.value) queueMicrotask(catchUp);
  });
}

/** Stops the search and keeps its best plan. */
export function stop(): void {
  if (state.run.peek()?.phase === "preparing") planner.end();
  else planner.call("stop").catch(() => {});
}

/** Searches on from where the search was stopped, or starts again if nothing is left of it. */
export function resume(): void {
  const run = state.run.peek();
  if (busy || !run) return;
  if (run.search && run.phase !== "failed") {
    updateRun({ phase: "searching" });
    void follow(planner.call("resume", state.timeLimit.peek()));
  } else begin(run.problem);
}

function catchUp(): void {
  const problem = state.problem.peek();
  if (!problem || state.reading.peek() || problem === state.run.peek()?.problem) return;
  if (!busy) begin(problem);
  else if (impatience === undefined) {
    planner.call("stop").catch(() => {});
    impatience = setTimeout(() => planner.end(), PATIENCE_MS);
  }
}

function begin(problem: Problem): void {
  state.run.value = { problem, phase: "preparing", hasSite: false };
  const scene = { ...problem, view: DEFAULT_VIEW };
  void follow(planner.call("plan", scene, state.timeLimit.peek(), true));
}

async function follow(search: Promise<Ending>): Promise<void> {
  busy = true;
  try {
    updateRun({ phase: await search });
  } catch (error) {
    if (error instanceof Cancelled) updateRun({ phase: "stopped", search: undefined });
    else if (!(error instanceof Crashed)) updateRun({ phase: "failed", error: messageOf(error) });
  }
  busy = false;
  clearTimeout(impatience);
  impatience = undefined;
  catchUp();
}

function recover(error: Crashed): void {
  const problem = state.run.peek()?.problem;
  complain("The planner was replaced with a fresh one", error);
  if (problem === crashedOn) updateRun({ phase: "failed", error: error.message });
  else state.run.value = null;
  crashedOn = problem;
  if (!busy) catchUp();
}

function receive(event: PlannerEvent): void {
  const run = state.run.peek();
  if (!run) return;
  batch(() => {
    if (event.kind === "site") {
      if (event.site) state.site.value = event.site;
      updateRun({ phase: "searching", hasSite: true });
      return;
    }
    const { log, progress, seconds } = event.update;
    if (log) {
      const before = run.search?.kept ?? [];
      const kept = log.kept.length > 0 ? [...before, ...log.kept] : before;
      updateRun({ search: { ...log, kept, progress, seconds } });
    }
    if (event.plan) state.result.value = { ...event.plan, problem: run.problem };
  });
}

function updateRun(change: Partial<Run>): void {
  const run = state.run.peek();
  if (run) state.run.value = { ...run, ...change };
}
