import { useRef } from "preact/hooks";
import { currentExample, nextSeed } from "../control/examples";
import { cancelReading } from "../control/files";
import { resume, stop } from "../control/planning";
import { watchSearch } from "../control/replay";
import { heightRange } from "../draw/relief";
import { NOUNS } from "../search/story";
import { currentPlan, currentRun, inThreeD, type Run, setView, state } from "../state";
import { counted, duration, sentence } from "../text";
import { Choice } from "../widgets/Choice";
import { Icon } from "../widgets/Icon";
import type { Step } from "../worker/job";

/** Sets a result's first clause large, and the rest of it smaller. */
function Headline({ text }: { text: string }) {
  const lead = /^\d+ blocks?[^,;:]*[,;:]|^.{1,44}$/.exec(text)?.[0] ?? "";
  return (
    <span>
      <b>{lead}</b>
      {text.slice(lead.length)}
    </span>
  );
}

const bestSoFar = (blocks: number) => `Searching… best so far ${counted(blocks, "block")}`;

function isEmptyFloor(): boolean {
  const site = state.site.value;
  if (!site || state.file.value || site.surfaces.length > 1) return false;
  const [low, high] = heightRange(site.raster);
  return low === high;
}

function headline(run: Run | null): string {
  const plan = currentPlan.value;
  // In a drag each plan is outdated at once, and the line would only flicker.
  const last = state.dragging.value && run?.phase !== "failed" ? state.result.value?.plan : null;
  if (last?.proven) return last.summary;
  if (last?.blocks != null) return bestSoFar(last.blocks);
  if (!run || run.phase === "preparing") return "Planning…";
  if (run.phase === "failed") return sentence(run.error ?? "");
  if (run.phase === "finished" && isEmptyFloor())
    return "0 blocks: the floor is empty. Paint on it, or draw a box.";
  if (run.phase !== "searching") return plan?.summary ?? "Stopped before any plan was found";
  return plan?.blocks == null ? "Searching…" : bestSoFar(plan.blocks);
}

function figures(run: Run | null): string {
  const [site, search] = [state.site.value, run?.search];
  if (!site || !search) return "";
  const fast = run?.takeover ? "the fast solver took over" : "fast solver";
  const solver = search.solver === "paper" ? "BB-MST" : fast;
  return [
    counted(site.surfaces.length, "surface"),
    counted(site.candidate_count, "candidate"),
    `${solver}: ${counted(search.progress.branches, ...NOUNS[search.solver])} in ${duration(search.seconds)}`,
  ].join(" · ");
}

const STEPS: Record<Step["name"], string> = {
  surfaces: "Finding the surfaces",
  candidates: "Trying ramps and bridges",
  sketch: "Making a first plan",
  search: "Searching",
  drive: "Laying out the drive",
};

/** What the planner is doing, if that takes a while. */
function Progress() {
  const step = state.step.value;
  return (
    step && (
      <span class="step">
        <progress aria-label={STEPS[step.name]} value={step.share ?? undefined} />
        {STEPS[step.name]}
      </span>
    )
  );
}

export function Status() {
  const [run, reading] = [currentRun.value, state.reading.value];
  const phase = reading ? "reading" : (run?.phase ?? "preparing");
  // What came and went with each step of a drag would flicker, and take time from the planner.
  const dragging = state.dragging.value;
  const working = !dragging && ["reading", "preparing", "searching"].includes(phase);
  const lastFigures = useRef("");
  lastFigures.current = figures(run) || (dragging ? lastFigures.current : "");
  const text = reading?.text ?? headline(run);
  const resumable = !dragging && (phase === "stopped" || phase === "time");
  return (
    <div class="status" data-phase={phase} data-has-site={dragging || (run?.hasSite ?? false)}>
      <h2>{state.problem.value?.name || "Map"}</h2>
      <p role="status">
        <Headline text={text} />
      </p>
      <p class="figures">
        {reading ? (
          <progress aria-label="Reading" value={reading.share ?? undefined} />
        ) : (
          <>
            {lastFigures.current}
            <Progress />
          </>
        )}
      </p>
      <div class="status-actions">
        {(working || resumable) && (
          <button
            type="button"
            class={working ? "button late" : "button"}
            onClick={reading ? cancelReading : working ? stop : resume}
          >
            {working ? "Stop" : "Search on"}
          </button>
        )}
        {phase === "finished" && (run?.search?.kept.length ?? 0) > 1 && !dragging && (
          <button type="button" class="button watch" onClick={watchSearch}>
            <Icon name={state.replaying.value ? "pause" : "play"} />
            <span>
              Watch <span class="optional">the search</span>
            </span>
          </button>
        )}
        {currentExample.value?.seeded && (
          <button type="button" class="button" onClick={nextSeed}>
            <Icon name="shuffle" />
            <span class="optional">New seed</span>
          </button>
        )}
        <Choice
          label="View"
          look="segments"
          options={[
            { value: false, content: "2D" },
            { value: true, content: "3D" },
          ]}
          value={inThreeD.value}
          onChange={(three_d) => setView({ three_d, branch: null })}
        />
      </div>
    </div>
  );
}
