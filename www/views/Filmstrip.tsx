import { useCallback, useRef } from "preact/hooks";
import { keyBranches } from "../control/details";
import { openPanel } from "../control/panels";
import { chooseBranch } from "../control/replay";
import type { Pen } from "../draw/pen";
import { Camera } from "../map/camera";
import { paintBranch } from "../map/picture";
import { captionOf, NOUNS, titleOf } from "../search/story";
import {
  type BranchPicture,
  chosenBranch,
  currentRun,
  home,
  type SearchRecord,
  state,
} from "../state";
import { counted } from "../text";
import { Canvas, useSize } from "../widgets/Canvas";

function Frame({ picture }: { picture: BranchPicture | undefined }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const paint = useCallback(
    (pen: Pen) => {
      const site = state.picture.peek();
      if (site && picture)
        paintBranch(pen, new Camera(site.size, pen.size, null, home.peek()), site, picture);
    },
    [picture],
  );
  return <Canvas element={canvas} extent={useSize(canvas)} paint={paint} aria-hidden="true" />;
}

/** The search in brief: its first conflict of each kind, and its best plan. */
export function Filmstrip() {
  // Until there are new branches the last ones stay, so that the panel holds still.
  const shown = useRef<{ indices: number[]; search: SearchRecord } | null>(null);
  const [newest, current] = [keyBranches.value, currentRun.value?.search];
  if (newest && current) shown.current = { indices: newest, search: current };
  if (!shown.current) return null;
  const { indices, search } = shown.current;
  const [pictures, chosen] = [state.filmstrip.value, chosenBranch.value];
  return (
    <>
      <h3 class="spread">
        How the search went
        <button type="button" class="text-button" onClick={() => openPanel("search")}>
          See {counted(search.progress.branches, ...NOUNS[search.solver])}
        </button>
      </h3>
      <ol class={newest ? "filmstrip" : "filmstrip stale"} aria-label="Branches" inert={!newest}>
        {indices.map((index, place) => {
          const branch = search.kept[index]?.branch;
          return (
            branch && (
              <li key={branch.id}>
                <button
                  type="button"
                  class={`card ${branch.outcome}`}
                  aria-pressed={index === chosen}
                  onClick={() => {
                    chooseBranch(index === chosen ? null : index);
                    document.querySelector(".map-area")?.scrollIntoView({ block: "nearest" });
                  }}
                >
                  <Frame picture={pictures?.[place]} />
                  <b>{captionOf(branch)}</b>
                  <small>
                    {branch.outcome === "new_best"
                      ? counted(branch.best ?? 0, "block")
                      : titleOf(search, branch)}
                  </small>
                </button>
              </li>
            )
          );
        })}
      </ol>
    </>
  );
}
