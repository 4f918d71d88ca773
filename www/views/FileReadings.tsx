import { ownParams, preview, setSettings } from "../control/files";
import { tryOut } from "../control/trials";
import type { PictureReading, Raster } from "../generated/types";
import type { OpenFile } from "../state";
import { counted } from "../text";
import { useAnswer } from "../widgets/useAnswer";
import { Thumbnail } from "./Thumbnail";

/** All that a reading guesses. Choosing one gives these back to it. */
const GUESSED = {
  resolution: null,
  height_range: null,
  units: null,
  unit_length: null,
  terraces: null,
  dark_high: null,
  floor: null,
  cell: null,
  crop: null,
};

async function tryReading(reading: number): Promise<{ raster: Raster | null; caption: string }> {
  const found = await preview({ ...GUESSED, reading });
  if (!found) return { raster: null, caption: "No map" };
  const { blocks } = await tryOut(found.scene);
  return { raster: found.raster, caption: blocks ? counted(blocks, "block") : "Nothing to build" };
}

interface CardProps {
  file: OpenFile;
  reading: PictureReading;
  index: number;
}

function Card({ file, reading, index }: CardProps) {
  const inputs = [file.settings.no_data, JSON.stringify(ownParams())];
  const tried = useAnswer(() => tryReading(index), inputs);
  return (
    <button
      type="button"
      class="card"
      title={reading.description}
      aria-pressed={file.report.settings.reading === index}
      onClick={() => setSettings({ ...GUESSED, reading: index })}
    >
      <Thumbnail raster={tried?.raster ?? null} />
      <b>{reading.title}</b>
      <small>{tried?.caption ?? "…"}</small>
    </button>
  );
}

/** The ways to read a picture that has no scale, each with what it would cost. */
export function FileReadings({ file }: { file: OpenFile }) {
  const { readings } = file.report;
  if (readings.length === 0) return null;
  return (
    <fieldset key={file.opened} class="readings">
      <legend>Ways to read the picture</legend>
      {readings.map((reading, index) => (
        <Card
          key={reading.description + reading.title}
          file={file}
          reading={reading}
          index={index}
        />
      ))}
    </fieldset>
  );
}
