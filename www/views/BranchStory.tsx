import { palette } from "../draw/palette";
import { ALGORITHMS, lookOf } from "../search/outcomes";
import { storyOf, titleOf } from "../search/story";
import { chosenBranch, type SearchRecord } from "../state";
import { whole } from "../text";

const HOW_TO_READ = {
  paper:
    "Choose a branch to see it on the map. Numbers are the blocks in its tree. On an edge, −a drops structure a, and +a forces it.",
  fast: "The top row holds the solver’s tries, one after another. Under each hang the steps that its lessons led to. Choose one to see it on the map.",
};
const NO_BRANCHING =
  "The cheapest tree had no conflict, so BB-MST did not branch. To make it, crowd small boxes of different heights together, until their ramps compete for room.";

/** The chosen branch in words. */
export function BranchStory({ search }: { search: SearchRecord }) {
  const branch = search.kept[chosenBranch.value ?? -1]?.branch;
  if (!branch) {
    const wasPlain =
      search.solver === "paper" && search.progress.finished && search.kept.length === 1;
    return <p class="story muted">{wasPlain ? NO_BRANCHING : HOW_TO_READ[search.solver]}</p>;
  }
  return (
    <p class="story">
      <b>{titleOf(search, branch)}.</b> {storyOf(search, branch)}
    </p>
  );
}

/** The solver's rules, which are also the tree's legend. The chosen branch's line is lit. */
export function Algorithm({ search: { solver, kept } }: { search: SearchRecord }) {
  const chosen = chosenBranch.value;
  const soFar = kept
    .slice(0, (chosen ?? kept.length) + 1)
    .map(({ branch }) => lookOf(solver, branch));
  return (
    <ol class="algorithm" aria-label="The algorithm">
      {ALGORITHMS[solver].map(([text, look]) => (
        <li key={text} aria-current={chosen !== null && look === soFar.at(-1) ? "step" : undefined}>
          <svg viewBox="-1.4 -1.4 2.8 2.8" aria-hidden="true">
            {look && <path d={look.path} fill={palette.value[look.colour]} />}
          </svg>
          <span>{text}</span>
          {look && (
            <b title="So many ended here">{whole(soFar.filter((end) => end === look).length)}</b>
          )}
        </li>
      ))}
    </ol>
  );
}
