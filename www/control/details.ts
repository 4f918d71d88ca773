/** Fetches what is worked out only when it is shown: layers, side views and pictures of branches. */

import { computed, effect, type Signal } from "@preact/signals";
import type { Branch, KeptBranch } from "../generated/types";
import { reachedArea } from "../map/reach";
import { culpritsOf, namesOf } from "../search/names";
import {
  type BranchPicture,
  chosenBranch,
  chosenStructure,
  currentLayers,
  currentPlan,
  currentRun,
  panel,
  stage,
  state,
  storey,
} from "../state";
import { isOn, siteOf } from "../storeys";
import { planner } from "../worker/workers";

/** A search of so few branches is pictured whole beside the plan. */
const FILMSTRIP_FRAMES = 3;

const probe = computed(() => state.view.value.probe);
const prepared = computed(() => (currentRun.value?.search ? currentRun.value.problem : null));

/** On an example or a painted map, the indices of a few branches that sum up the finished search. */
export const keyBranches = computed(() => {
  const run = currentRun.value;
  if (!run?.search || run.phase === "searching" || state.dragging.value) return null;
  if (run.problem.ground.kind !== "gallery" && run.problem.edits.length === 0) return null;
  const branches = run.search.kept.map(({ branch }) => branch);
  if (branches.length <= FILMSTRIP_FRAMES) return [...branches.keys()];
  const firstWith = (kind: string) => branches.findIndex(({ conflict }) => conflict?.kind === kind);
  const best = branches.findLastIndex(({ outcome }) => outcome === "new_best");
  const picked = new Set([0, firstWith("collision"), firstWith("cut_off"), best]);
  return [...picked].filter((index) => index >= 0);
});

/** The layers take a while on a large map, so a plan and a drag go first, unless they are on show. */
const layersWanted = computed(() => {
  const run = currentRun.value;
  if (stage.value !== "plan" && stage.value !== "heights") return true;
  return !state.dragging.value && (currentPlan.value !== null || run?.phase === "failed");
});

/** The chosen branch and its kept ancestors, the root first. */
export function lineage(kept: KeptBranch[], index: number | null): Branch[] {
  const line = [];
  for (let node = kept[index ?? -1]; node; node = kept[node.above ?? -1]) line.push(node.branch);
  return line.reverse();
}

export function fetchDetails(): void {
  effect(() => {
    const site = state.site.value;
    if (!site || !layersWanted.value || currentLayers.value) return;
    const index = storey.peek();
    planner.call("layers", index).then(
      (layers) => {
        // Answers come in order, so these layers are those of the picture that is on the page by then.
        const picture = state.picture.peek();
        state.layers.value = { layers, site: (picture && siteOf(picture, index)) ?? site };
      },
      () => {},
    );
  });
  effect(findHome);
  keepFetched(state.planEdges, () =>
    stage.value === "graph" && currentPlan.value ? planner.call("planEdges") : null,
  );
  keepFetched(state.sideView, () => {
    if (panel.value !== "waterfall" || !prepared.value) return null;
    if (probe.value) return planner.call("probe", probe.value, state.site.value?.span ?? [0, 0]);
    return currentPlan.value && planner.call("sideView", chosenStructure.value ?? 0);
  });
  keepFetched(state.branchPicture, () => {
    if (!prepared.value || chosenBranch.value === null) return null;
    return branchPicture(chosenBranch.value);
  });
  keepFetched(state.filmstrip, () => {
    return keyBranches.value && Promise.all(keyBranches.value.map(branchPicture));
  });
}

/** A scan is framed by its first search, and then holds still whatever is edited. */
function findHome(): void {
  const [site, layers, plan] = [state.site.value, currentLayers.value, currentPlan.value];
  const [problem, framed] = [state.problem.peek(), state.home.peek()?.problem];
  if (!site || site.floor === null || !layers || !plan || !problem) return;
  // Another storey would frame it otherwise, and the storeys must lie over each other.
  const isOnTheStart = isOn(site, plan.start_height);
  if (framed?.ground !== problem.ground || (framed === problem && isOnTheStart))
    state.home.value = { area: reachedArea(site, layers, plan), problem };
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

async function branchPicture(index: number): Promise<BranchPicture> {
  const kept = currentRun.peek()?.search?.kept ?? [];
  const [line, names] = [lineage(kept, index), namesOf(kept)];
  const { conflict, tree: chosen = [] } = line.at(-1) ?? {};
  const fetch = async (ids: number[]) =>
    (await planner.call("candidates", ids)).flatMap((structures, at) =>
      structures.map((structure) => ({ ...structure, name: names.get(ids[at] ?? -1) })),
    );
  const [tree, culprits, forbidden, forced, treeEdges, culpritEdges, cutOff] = await Promise.all([
    fetch(chosen),
    fetch(culpritsOf(conflict)),
    fetch(line.flatMap((step) => step.forbidden)),
    fetch(line.flatMap((step) => step.forced)),
    planner.call("edges", chosen),
    planner.call("edges", culpritsOf(conflict)),
    conflict?.kind === "cut_off"
      ? planner.call("cutOff", conflict.by, conflict.place)
      : new Float32Array(),
  ]);
  const edges = { tree: treeEdges, culprits: culpritEdges };
  return { tree, culprits, forbidden, forced, edges, cutOff };
}
