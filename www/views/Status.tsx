import { currentExample, nextSeed } from "../control/examples";
import { cancelReading } from "../control/files";
import { resume, stop } from "../control/planning";
import { currentPlan, currentRun, inThreeD, type Run, setView, state } from "../state";
import { counted, duration, sentence } from "../text";
import { Choice } from "../widgets/Choice";
import { Icon } from "../widgets/Icon";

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

function headline(run: Run | null): string {
  const plan = currentPlan.value;
  if (!run || run.phase === "preparing") return "Planning…";
  if (run.phase === "failed") return sentence(run.error ?? "");
  if (run.phase !== "searching") return plan?.summary ?? "Stopped before any plan was found";
  return plan?.blocks == null
    ? "Searching…"
    : `Searching… best so far ${counted(plan.blocks, "block")}`;
}

function figures(run: Run | null): string {
  const [site, search] = [state.site.value, run?.search];
  if (!site || !search) return "";
  return [
    counted(site.surfaces.length, "surface"),
    counted(site.candidate_count, "candidate"),
    `${counted(search.progress.branches, "branch", "branches")} in ${duration(search.seconds)}`,
  ].join(" · ");
}

export function Status() {
  const [run, reading] = [currentRun.value, state.reading.value];
  const phase = reading ? "reading" : (run?.phase ?? "preparing");
  const working = phase === "reading" || phase === "preparing" || phase === "searching";
  const text = reading?.text ?? headline(run);
  const resumable = phase === "stopped" || phase === "time";
  return (
    <div class="status" data-phase={phase} data-has-site={run?.hasSite ?? false}>
      <h2>{state.problem.value?.name || "Map"}</h2>
      <p role="status">
        <Headline text={text} />
      </p>
      <p class="figures">
        {reading ? (
          <progress aria-label="Reading" value={reading.share ?? undefined} />
        ) : (
          figures(run)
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
        {currentExample.value?.seeded && (
          <button type="button" class="button" onClick={nextSeed}>
            <Icon name="shuffle" />
            New seed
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
          onChange={(three_d) => setView({ three_d })}
        />
      </div>
    </div>
  );
}
