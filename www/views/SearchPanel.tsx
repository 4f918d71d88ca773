import { SOLVERS } from "../control/comparison";
import { change } from "../control/editing";
import { palette } from "../draw/palette";
import type { Solver } from "../generated/types";
import { OUTCOMES } from "../search/outcomes";
import { chosenBranch, currentRun, type SearchRecord, state } from "../state";
import { counted, whole } from "../text";
import { Choice } from "../widgets/Choice";
import { BoundsChart } from "./BoundsChart";
import { BranchStory } from "./BranchStory";
import { BranchTree } from "./BranchTree";
import { Comparison } from "./Comparison";
import { Replay } from "./Replay";
import { SmallMap } from "./SmallMap";

function Tally({ search }: { search: SearchRecord }) {
  return (
    <ul class="legend" aria-label="Outcomes">
      {Object.values(OUTCOMES).map(({ name, path, colour }, index) => (
        <li key={name}>
          <svg viewBox="-1.4 -1.4 2.8 2.8" width="14" height="14" aria-hidden="true">
            <path d={path} fill={palette.value[colour]} />
          </svg>
          {name} <b>{whole(search.outcomes[index] ?? 0)}</b>
        </li>
      ))}
    </ul>
  );
}

function Branches({ search, running }: { search: SearchRecord; running: boolean }) {
  const summarised = search.summarised.reduce((sum, [, count]) => sum + count, 0);
  return (
    <>
      <BranchTree search={search} running={running} />
      <Tally search={search} />
      <Replay search={search} />
      <BranchStory search={search} />
      {chosenBranch.value !== null && <SmallMap />}
      {summarised > 0 && (
        <p class="muted">
          {counted(search.kept.length, "branch", "branches")} are kept in full: the first, and each
          new best. The other {whole(summarised)} are summarised as dashed triangles.
        </p>
      )}
      <BoundsChart search={search} />
    </>
  );
}

export function SearchPanel() {
  const [run, solver] = [currentRun.value, state.problem.value?.solver];
  const working = !run || run.phase === "preparing" || run.phase === "searching";
  return (
    <>
      <div class="row">
        <h3>Branches explored</h3>
        <Choice
          label="Solver"
          look="segments"
          options={Object.entries(SOLVERS).map(([value, content]) => ({
            value: value as Solver,
            content,
          }))}
          value={solver}
          onChange={(chosen) => change({ solver: chosen })}
        />
      </div>
      {run?.search?.kept.length ? (
        <Branches search={run.search} running={working} />
      ) : (
        <div class="tree empty">{working ? "Planning…" : "No branch was explored."}</div>
      )}
      <Comparison />
    </>
  );
}
