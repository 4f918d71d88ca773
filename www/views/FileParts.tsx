import { useId } from "preact/hooks";
import { setSettings } from "../control/files";
import type { Choice } from "../generated/types";
import type { OpenFile } from "../state";

const WORDS = {
  topic: ["Topic", "The one that holds the map."],
  messages: ["Messages", "All of them merged, or the last alone."],
  layer: ["Layer", "The one that holds the heights."],
  world: ["World", "The Gazebo world that is read."],
} as const;

function PartSelect({ file, choice }: { file: OpenFile; choice: Choice }) {
  const { name, value, options, guessed } = choice;
  const [[label, hint], id, given] = [WORDS[name], useId(), file.settings[name] ?? null];
  return (
    <div class="field wide">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={given ?? ""}
        onChange={({ currentTarget }) =>
          setSettings({
            // Another topic has other layers and messages.
            ...(name === "topic" && { layer: null, messages: null }),
            [name]: options[currentTarget.selectedIndex - 1] ?? null,
          })
        }
      >
        <option value="">{guessed ? `${value} (auto)` : "auto"}</option>
        {options.map((option) => (
          <option key={option} value={option}>
            {option}
          </option>
        ))}
      </select>
      <small>
        {given === null && "Guessed."} {hint}
      </small>
    </div>
  );
}

/** Which map to read, of those in a bag, an archive of arrays or a folder of worlds. */
export function FileParts({ file }: { file: OpenFile }) {
  return (
    <>
      {file.report.choices.map((choice) => (
        <PartSelect key={choice.name} file={file} choice={choice} />
      ))}
    </>
  );
}
