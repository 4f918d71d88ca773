/** The parameters that a file may guess. They are in the Robot panel and in the File panel. */

import { setMaxStack, setMinSurface } from "../control/robots";
import { state } from "../state";
import { decimal } from "../text";
import { NumberField, notNegative } from "../widgets/NumberField";

export function MinSurfaceField() {
  const [file, inEffect] = [state.file.value, state.problem.value?.params.min_surface ?? 0];
  const guessed = file?.shown && file.report.guessed.includes("min_surface");
  return (
    <NumberField
      label="Smallest surface"
      unit="m"
      hint={`${guessed ? "Guessed. " : ""}The side of the smallest square worth reaching.`}
      value={guessed ? null : inEffect}
      placeholder={decimal(inEffect, 4)}
      fault={notNegative}
      onChange={setMinSurface}
      onClear={file?.report.applies.includes("min_surface") ? () => setMinSurface(null) : undefined}
    />
  );
}

export function MaxStackField() {
  const [file, inEffect] = [state.file.value, state.problem.value?.params.max_stack ?? null];
  const guessed = file?.shown && file.report.guessed.includes("max_stack");
  return (
    <NumberField
      label="Tallest column"
      unit="pieces"
      hint={`${guessed ? "Guessed. " : ""}What would need more is no goal.`}
      value={guessed ? null : inEffect}
      placeholder={String(inEffect ?? "no limit")}
      fault={(value) =>
        Number.isInteger(value) && value >= 1 && value < 2 ** 32
          ? null
          : "Must be a whole number, 1 or more."
      }
      onChange={setMaxStack}
      onClear={() => setMaxStack(null)}
    />
  );
}
