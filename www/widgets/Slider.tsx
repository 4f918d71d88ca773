import { beginDrag, endDrag } from "../control/editing";

interface Props {
  label: string;
  value: number;
  /** The value as a person reads it. */
  shown: string;
  min: number;
  max: number;
  step: number;
  onChange(value: number): void;
}

/** One pull of the slider is one step to undo. */
export function Slider({ label, shown, onChange, ...range }: Props) {
  return (
    <label class="slider">
      <span>{label}</span>
      <input
        type="range"
        {...range}
        aria-valuetext={shown}
        onPointerDown={() => {
          beginDrag();
          const released = new AbortController();
          released.signal.onabort = endDrag;
          for (const type of ["pointerup", "pointercancel"]) {
            addEventListener(type, () => released.abort(), { signal: released.signal });
          }
        }}
        onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber)}
      />
      <b aria-hidden="true">{shown}</b>
    </label>
  );
}
