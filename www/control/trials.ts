/** Plans on a picture's readings, to find one that is worth opening on. It loads on demand. */

import type { Plan, Scene, Surface } from "../generated/types";
import { newPlanner } from "../worker/workers";

/** What a quick plan for a reading came to. */
export interface Trial {
  blocks: number;
  structures: number;
  /** The share that is reached: of the area or of the surfaces, whichever is less. */
  reached: number;
}

/** A reading at its working size takes a twentieth of this. One that needs more is mostly noise. */
const TERMS = { timeLimit: 1, solver: "fast" } as const;
/** A modest plan has ramps a few blocks high, few enough to follow, and reaches most things. */
const MODEST = { blocksEach: 12, structures: 70, reached: 0.7 };

const planner = newPlanner();
let queue: Promise<unknown> = Promise.resolve();
let waiting = 0;

/** Trials take turns in one worker, which ends when none is left. */
export function tryOut(scene: Scene): Promise<Trial> {
  waiting++;
  const trial = queue.then(() => run(scene));
  queue = trial.then(() => {
    if (--waiting === 0) planner.end();
  });
  return trial;
}

async function run(scene: Scene): Promise<Trial> {
  const found: { surfaces: Surface[]; plan: Plan | null } = { surfaces: [], plan: null };
  planner.onEvent = (event) => {
    if (event.kind === "site" && event.site) found.surfaces = event.site.surfaces;
    if (event.kind === "search" && event.plan) found.plan = event.plan;
  };
  // A map that the planner refuses, such as one with no surface, has nothing to build.
  await planner.call("plan", scene, TERMS).catch(() => {});
  const { surfaces, plan } = found;
  if (!plan?.blocks) return { blocks: 0, structures: 0, reached: 0 };
  const missed = new Set(plan.unreached.map(({ surface }) => surface));
  const reached = surfaces.filter((_, index) => !missed.has(index));
  const areaOf = (some: Surface[]) => some.reduce((sum, { area }) => sum + area, 0);
  return {
    blocks: plan.blocks,
    structures: plan.structures.length,
    reached: Math.min(areaOf(reached) / areaOf(surfaces), reached.length / surfaces.length),
  };
}

/** 1 for a modest plan, 0 for nothing to build, and between them by how far it misses. */
function merit({ blocks, structures, reached }: Trial): number {
  if (blocks === 0) return 0;
  const shares = [
    (MODEST.blocksEach * structures) / blocks,
    MODEST.structures / structures,
    reached / MODEST.reached,
  ];
  return shares.reduce((product, share) => product * Math.min(1, share), 1);
}

/** The likeliest reading that has a modest plan, or else the one that comes closest. */
export async function bestReading<Outcome extends { scene: Scene | null }>(
  first: Outcome,
  count: number,
  prepare: (reading: number) => Promise<Outcome>,
): Promise<{ reading: number; outcome: Outcome }> {
  let best = { reading: 0, outcome: first, merit: 0 };
  for (let reading = 0; reading < count && best.merit < 1; reading++) {
    const outcome = reading === 0 ? first : await prepare(reading);
    const own = outcome.scene ? merit(await tryOut(outcome.scene)) : 0;
    if (own > best.merit) best = { reading, outcome, merit: own };
  }
  return best;
}
