import { preview, setSettings } from "../control/files";
import type { Axis } from "../generated/types";
import { state } from "../state";
import { sentence } from "../text";
import { useAnswer } from "../widgets/useAnswer";
import { Thumbnail } from "./Thumbnail";

function Up({ up, inUse }: { up: Axis; inUse: boolean }) {
  const other = useAnswer(
    async () => (inUse ? null : preview({ up, crop: null })),
    [up, inUse, state.file.value?.report],
  );
  return (
    <button type="button" class="card" aria-pressed={inUse} onClick={() => setSettings({ up })}>
      <Thumbnail raster={(inUse ? state.site.value : other)?.raster ?? null} />
      <b>{up.replace("-", "−")} is up</b>
    </button>
  );
}

/** Why the file may have been misread. It stands by the result, which rests on that reading. */
export function Doubts() {
  const [doubts, file] = [state.site.value?.doubts ?? [], state.file.value];
  const ups = file?.shown ? file.report.close_ups : [];
  const reading = file?.shown && file.report.readings[file.report.settings.reading ?? -1];
  // Once the user has given the heights, they are no guess.
  const isGuess = reading && file.report.guessed.includes("height_range");
  if (doubts.length === 0 && !isGuess) return null;
  return (
    <aside class="doubts callout" aria-label="Doubts about the map">
      <div>
        {isGuess ? (
          <>
            <b>The picture has no scale, so this is a guess.</b> {reading.description}
          </>
        ) : (
          <b>Check the map before you build.</b>
        )}
        {doubts.map((doubt) => (
          <p key={doubt}>{sentence(doubt)}</p>
        ))}
      </div>
      {ups.map((up, index) => (
        <Up key={up} up={up} inUse={index === 0} />
      ))}
    </aside>
  );
}
