import type { Point } from "../geometry";
import { setView } from "../state";
import { letter, place, sentence } from "../text";

interface Props {
  kind: "skipped" | "warning";
  title: string;
  places: { at: Point; message: string }[];
}

/** A longer list starts folded. */
const SHORT = 5;

/** Places that are marked on the map, each with its reason and a button that goes there. */
export function PlaceList({ kind, title, places }: Props) {
  if (places.length === 0) return null;
  return (
    <details open={places.length <= SHORT}>
      <summary>
        {title} ({places.length})
      </summary>
      <ul class="places" aria-label={title}>
        {places.map(({ at, message }, index) => (
          <li key={index}>
            <button
              type="button"
              class={`badge ${kind}`}
              title={`Show ${place(at)} m on the map`}
              onClick={() => setView({ camera: [...at, 3], stage: null, three_d: false })}
            >
              {kind === "skipped" ? letter(index) : "!"}
            </button>
            {sentence(message)}
          </li>
        ))}
      </ul>
    </details>
  );
}
