/** Keeps the plan in step with the problem: one request at a time, and always the newest next. */

import { batch, effect } from "@preact/signals";
import { fixColours, fixStoreyColours, patchRaster } from "../draw/relief";
import type { SitePicture } from "../generated/types";
import { kitOf } from "../kit";
import {
  currentPlan,
  currentRun,
  DEFAULT_VIEW,
  insisted,
  type Problem,
  type Run,
  stage,
  state,
} from "../state";
import { Cancelled, Crashed } from "../worker/bridge";
import type { Ending, PlannerEvent, Step } from "../worker/job";
import { Missing, messageOf } from "../worker/protocol";
import { planner } from "../worker/workers";
import { complain } from "./notices";

/** A newer problem lets the one under way have its first plan, unless that takes this long. */
const PATIENCE_MS = 2000;
/** Some steps cannot be interrupted. A worker that has not stopped after this long is ended. */
const STOPPING_MS = 800;
/** A pointer that has not moved for this long rests, and the search starts. */
const REST_MS = 120;
/** Progress is shown for work that takes longer. Drawing it, even unseen, would slow a drag. */
const QUICK_MS = 500;

let busy = false;
let impatience: ReturnType<typeof setTimeout> | undefined;
let ultimatum: ReturnType<typeof setTimeout> | undefined;
/** A stopped worker that is making its first plan may finish that, until Stop is pressed again. */
let isOverdue = false;
let rest: ReturnType<typeof setTimeout> | undefined;
/** What the planner last said that it was doing. */
let step: Step | null = null;
/** A problem whose ground and robot the worker is known to hold. */
let loaded: Problem | undefined;
/** In a drag a site waits for its plan, so that the map is painted once for both. */
let unshown: Extract<PlannerEvent, { kind: "site" }> | undefined;
/** A problem is tried again after one crash, but not after two. */
let crashedOn: Problem | undefined;

export function startPlanning(): void {
  planner.onEvent = receive;
  planner.onCrash = recover;
  planner.wake();
  effect(() => {
    // Reading both signals subscribes to them.
    if (state.problem.value && !state.reading.value) queueMicrotask(catchUp);
  });
}

/** Stops whatever the planner is doing, and keeps its best plan. */
export function stop(): void {
  if (isOverdue) planner.end();
  if (!busy || ultimatum !== undefined) return;
  const ask = planner.call("interrupt", "stop");
  let wasHeard = false;
  ask.then(() => (wasHeard = true)).catch(() => {});
  ultimatum = setTimeout(() => {
    isOverdue = wasHeard && currentRun.peek() !== null && !currentPlan.peek();
    if (!isOverdue) planner.end();
  }, STOPPING_MS);
}

/** Searches on from where the search was stopped, or starts again if nothing is left of it. */
export function resume(): void {
  const run = state.run.peek();
  if (busy || !run) return;
  if (run.search && !run.rushed && run.phase !== "failed") {
    updateRun({ phase: "searching" });
    void follow(planner.call("resume", state.timeLimit.peek()));
  } else {
    state.curve.value = null;
    begin(run.problem, true);
  }
}

function catchUp(): void {
  const problem = state.problem.peek();
  if (!problem || state.reading.peek() || problem === state.run.peek()?.problem) return;
  if (!busy) begin(problem);
  else if (impatience === undefined) {
    planner.call("interrupt", "hurry").catch(() => {});
    impatience = setTimeout(stop, PATIENCE_MS);
  }
}

function begin(problem: Problem, thorough = false): void {
  state.run.value = { problem, phase: "preparing", hasSite: false };
  const { ground, params, edits, goal, solver } = problem;
  const revised = loaded?.ground === ground && loaded.params === params;
  if (!revised) loaded = undefined;
  const request = revised ? { edits, goal } : { ...problem, view: DEFAULT_VIEW };
  const [timeLimit, dragging] = [state.timeLimit.peek(), state.dragging.peek()];
  const givesWay = insisted.has(problem) ? "if_unable" : "if_unable_or_slow";
  const terms = { timeLimit, solver, givesWay, thorough, dragging, logBranches: true } as const;
  void follow(planner.call("plan", request, terms));
}

async function follow(search: Promise<Ending | "sketched">): Promise<void> {
  busy = true;
  clearTimeout(rest);
  step = { name: state.run.peek()?.phase === "preparing" ? "surfaces" : "search", share: null };
  const slow = setTimeout(() => {
    state.step.value = step;
  }, QUICK_MS);
  try {
    const phase = await search.finally(showSite);
    if (phase === "sketched") rest = setTimeout(resume, REST_MS);
    else updateRun({ phase });
  } catch (error) {
    if (error instanceof Cancelled) {
      loaded = undefined;
      updateRun({ phase: "stopped", search: undefined });
    } else if (!(error instanceof Crashed)) updateRun({ phase: "failed", error: messageOf(error) });
    if (error instanceof Missing) complain("Nothing was planned", error, resume);
  }
  busy = false;
  for (const timer of [slow, impatience, ultimatum]) clearTimeout(timer);
  [impatience, ultimatum, isOverdue] = [undefined, undefined, false];
  state.step.value = null;
  catchUp();
}

function recover(error: Crashed): void {
  const problem = state.run.peek()?.problem;
  [loaded, unshown] = [undefined, undefined];
  complain("The planner was replaced with a fresh one", error);
  if (problem === crashedOn) updateRun({ phase: "failed", error: error.message });
  else state.run.value = null;
  crashedOn = problem;
  if (!busy) catchUp();
}

function receive(event: PlannerEvent): void {
  const run = state.run.peek();
  if (!run) return;
  if (event.kind === "step") {
    step = event;
    if (state.step.peek()) state.step.value = step;
  } else if (event.kind === "site") {
    loaded = run.problem;
    unshown = event;
    if (!state.dragging.peek() || stage.peek() !== "plan") showSite();
  } else
    batch(() => {
      showSite();
      const { log, progress, seconds } = event.update;
      if (log) {
        const { takeover } = event;
        const solver = takeover ? "fast" : run.problem.solver;
        const before = run.search?.solver === solver ? run.search.kept : [];
        const kept = log.kept.length > 0 ? [...before, ...log.kept] : before;
        updateRun({ takeover, search: { ...log, solver, kept, progress, seconds } });
      }
      if (event.plan) state.result.value = { plan: event.plan, problem: run.problem };
    });
}

function showSite(): void {
  if (!unshown) return;
  const { site, rushed, bareGround } = unshown;
  unshown = undefined;
  batch(() => {
    if (site && bareGround) {
      state.bareGround.value = bareGround;
      for (const storey of site.storeys) {
        if (storey.beneath) fixStoreyColours(storey, site.params);
        else fixColours(storey.tops.raster, bareGround, kitOf(site.params).height);
      }
    }
    if (site) state.picture.value = whole(site);
    updateRun({ phase: "searching", hasSite: true, rushed });
  });
}

/** After an edit, only the heights that it changed are sent. */
function whole(site: SitePicture): SitePicture {
  const [raster, storey] = [state.site.peek()?.raster, site.storeys[0]];
  if (!site.patch_at || !raster || !storey) return site;
  patchRaster(raster, storey.tops.raster, site.patch_at);
  return { ...site, storeys: [{ ...storey, tops: { ...storey.tops, raster } }] };
}

function updateRun(change: Partial<Run>): void {
  const run = state.run.peek();
  if (run) state.run.value = { ...run, ...change };
}
