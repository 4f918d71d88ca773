import { SOLVERS } from "../control/comparison";
import { chooseSolver } from "../control/editing";
import type { Solver } from "../generated/types";
import { NOUNS } from "../search/story";
import { currentRun, type SearchRecord, state, takeover } from "../state";
import { counted, whole } from "../text";
import { Choice } from "../widgets/Choice";
import type { Takeover } from "../worker/job";
import { BoundsChart } from "./BoundsChart";
import { Algorithm, BranchStory } from "./BranchStory";
import { BranchTree } from "./BranchTree";
import { Comparison } from "./Comparison";
import { Replay } from "./Replay";
import { SmallMap } from "./SmallMap";

const TAKEOVERS: Record<Takeover, string> = {
  goal: "BB-MST knows no targets, budgets or skipped surfaces.",
  no_plan: "BB-MST must reach every surface, and found that no plan does.",
  slow: "BB-MST did not finish in a moment.",
};

function TakeoverNote({ why }: { why: Takeover }) {
  return (
    <p class="callout takeover">
      <b>The fast solver took over.</b> {TAKEOVERS[why]}{" "}
      {why === "slow" && (
        <button type="button" class="text-button" onClick={() => chooseSolver("paper", true)}>
          Let BB-MST run on
        </button>
      )}
    </p>
  );
}

function Branches({ search, running }: { search: SearchRecord; running: boolean }) {
  const summarised = search.summarised.reduce((sum, [, count]) => sum + count, 0);
  return (
    <>
      <BranchTree search={search} running={running} />
      <Replay search={search} />
      <BranchStory search={search} />
      <Algorithm search={search} />
      {summarised > 0 && (
        <p class="muted">
          {counted(search.kept.length, ...NOUNS[search.solver])} are kept in full: the first, and
          each new best. The other {whole(summarised)} are summarised as dashed triangles, and are
          not in the counts above.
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
        <h3>
          {(run?.search?.solver ?? solver) === "paper" ? "Branch and bound" : "Tries and lessons"}
        </h3>
        <Choice
          label="Solver"
          look="segments"
          options={Object.entries(SOLVERS).map(([value, content]) => ({
            value: value as Solver,
            content,
          }))}
          value={solver}
          onChange={(chosen) => chosen && chooseSolver(chosen)}
        />
      </div>
      {takeover.value && <TakeoverNote why={takeover.value} />}
      <SmallMap />
      {run?.search?.kept.length ? (
        <Branches search={run.search} running={working} />
      ) : (
        <div class="tree empty">{working ? "Planning…" : "No branch was explored."}</div>
      )}
      <Comparison />
    </>
  );
}
