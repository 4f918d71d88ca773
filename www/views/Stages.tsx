import { storyOf, titleOf } from "../search/story";
import {
  chosenBranch,
  currentRun,
  panel,
  STAGES,
  type Stage,
  setView,
  stage,
  state,
} from "../state";
import { length } from "../text";
import { Choice } from "../widgets/Choice";

function explain(shown: Stage): string {
  const cliff = length(state.problem.value?.params.cliff ?? 0);
  return {
    heights: "All that the robot knows is the height of the ground at each point.",
    cliffs: `It cannot cross a step of more than ${cliff}, nor climb a steep slope.`,
    surfaces: "These cut the map into surfaces: it can drive all over one, but not to the next.",
    candidates:
      "From each point of each cliff, Waterfall’s cheapest ramp or bridge is a candidate.",
    graph: "Candidates link the surfaces into a graph, in which a link costs its number of blocks.",
    plan: "The plan is the cheapest set of links whose structures stay out of each other’s way.",
  }[shown];
}

function chooseStage(chosen: Stage): void {
  const showsBranches = chosen === "plan" || chosen === "graph";
  setView({ stage: chosen === "plan" ? null : chosen, ...(!showsBranches && { branch: null }) });
}

export function Stages() {
  const search = currentRun.value?.search;
  const branch = search?.kept[chosenBranch.value ?? -1]?.branch;
  const options = STAGES.map((value) => ({
    value,
    content: value.charAt(0).toUpperCase() + value.slice(1),
  }));
  return (
    <div class="stages">
      <Choice
        label="Stage of the method"
        look="steps"
        options={options}
        value={stage.value}
        onChange={chooseStage}
      />
      <p aria-live="polite">
        {search && branch && panel.value !== "search" ? (
          <>
            <b>{titleOf(search, branch)}.</b> {storyOf(search, branch)}
          </>
        ) : (
          explain(stage.value)
        )}
      </p>
    </div>
  );
}
