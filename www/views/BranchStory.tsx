import { lineage } from "../control/details";
import type { Branch, Reason } from "../generated/types";
import { chosenBranch, type SearchRecord } from "../state";
import { counted, whole } from "../text";

const REASONS: Record<Reason, string> = {
  root: "The whole problem, with every candidate allowed.",
  collision: "Opened to avoid a collision.",
  cut_off: "Opened to avoid cutting off part of a surface.",
  split: "Opened to keep the structures that cut a surface, and link its pieces.",
  dead_end: "Opened to avoid leaving a surface with no way in.",
  restart: "A fresh try, with all that was learned so far.",
};

function ending({ outcome, bound, best, conflict }: Branch): string {
  const blocks = counted(bound, "block");
  if (outcome === "new_best")
    return `Its structures fit together: a new best plan, of ${counted(best ?? bound, "block")}.`;
  if (outcome === "pruned")
    return `It holds no plan that is cheap enough: each needs ${blocks} or more.`;
  if (outcome === "disconnected") return "What it allows cannot link the surfaces.";
  if (!conflict) return `It needs ${blocks} or more, and is split into further branches.`;
  const trouble =
    conflict.kind === "collision" ? "two structures collide" : "part of a surface is cut off";
  return `It needs ${blocks} or more, but ${trouble}.`;
}

/** The chosen branch in words. */
export function BranchStory({ search }: { search: SearchRecord }) {
  const line = lineage(search.kept, chosenBranch.value);
  const branch = line.at(-1);
  if (!branch) {
    return (
      <p class="story muted">
        The search takes the cheapest links, and branches where they get in each other’s way. Choose
        a branch to see it on the map. Numbers are the fewest blocks from there down.
      </p>
    );
  }
  const total = (list: "forbidden" | "forced") =>
    whole(line.reduce((sum, step) => sum + step[list].length, 0));
  const hasGap = line.some((step, index) => index > 0 && step.parent !== line[index - 1]?.id);
  return (
    <p class="story">
      <b>Branch {whole(branch.id + 1)}.</b> {REASONS[branch.reason]} {ending(branch)}{" "}
      {branch.parent !== null && (
        <span class="muted">
          {total("forbidden")} forbidden, {total("forced")} forced
          {hasGap && ", and more by summarised branches above it"}.
        </span>
      )}
    </p>
  );
}
