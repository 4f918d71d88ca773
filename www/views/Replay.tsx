import { useEffect, useState } from "preact/hooks";
import { clamp } from "../geometry";
import { chosenBranch, type SearchRecord, setView } from "../state";
import { whole } from "../text";
import { IconButton } from "../widgets/Icon";
import { chooseBranch } from "./BranchTree";

/** A replay takes about this long, within limits on the time for one branch. */
const REPLAY_MS = 20_000;

export function Replay({ search }: { search: SearchRecord }) {
  const [playing, setPlaying] = useState(false);
  const [chosen, last] = [chosenBranch.value, search.kept.length - 1];
  const go = (index: number) => {
    setPlaying(false);
    chooseBranch(search, index);
  };

  // News of a running search must not restart the wait
  useEffect(() => {
    if (!playing) return undefined;
    if (chosen === null || chosen >= last) return setPlaying(false);
    const timer = setTimeout(
      () => chooseBranch(search, chosen + 1),
      clamp(REPLAY_MS / last, 50, 900),
    );
    return () => clearTimeout(timer);
  }, [playing, chosen]);

  const play = () => {
    if (!playing && (chosen === null || chosen >= last)) chooseBranch(search, 0);
    setPlaying(!playing);
  };
  return (
    <div class="row replay">
      <IconButton
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause" : "Replay the search"}
        onClick={play}
      />
      <IconButton
        icon="previous"
        label="Previous branch"
        onClick={() => go((chosen ?? last + 1) - 1)}
      />
      <IconButton icon="next" label="Next branch" onClick={() => go((chosen ?? -1) + 1)} />
      <input
        type="range"
        aria-label="Branch"
        aria-valuetext={`Branch ${whole((search.kept[chosen ?? last]?.branch.id ?? 0) + 1)}`}
        min={0}
        max={last}
        value={chosen ?? last}
        onInput={({ currentTarget }) => go(currentTarget.valueAsNumber)}
      />
      <button
        type="button"
        class="button quiet"
        disabled={chosen === null}
        onClick={() => setView({ branch: null })}
      >
        Show plan
      </button>
    </div>
  );
}
