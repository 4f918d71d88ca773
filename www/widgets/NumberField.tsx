import { useEffect, useId, useRef, useState } from "preact/hooks";
import { parseNumber } from "../text";

interface Props {
  label: string;
  unit?: string;
  hint?: string;
  value: number | null;
  onChange(value: number): void;
  /** With this, the field may be emptied. */
  onClear?(): void;
  placeholder?: string;
  /** What is wrong with a number, if anything. */
  fault?(value: number): string | null;
}

/** A pause in typing counts as Enter, so that the plan follows by itself. */
const TYPING_PAUSE_MS = 600;

export const aboveZero = (value: number) => (value > 0 ? null : "Must be above 0.");
export const notNegative = (value: number) => (value >= 0 ? null : "Must be 0 or more.");

/** A text field, because a number field refuses a decimal comma in most locales. */
export function NumberField(props: Props) {
  const { label, unit, hint, value, placeholder } = props;
  const id = useId();
  const [typed, setTyped] = useState<string | null>(null);
  const [error, setError] = useState<string | null>(null);
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  useEffect(() => () => clearTimeout(timer.current), []);

  /** Returns what is wrong with the text, if anything. */
  const submit = (text: string): string | null => {
    clearTimeout(timer.current);
    const { value, onChange, onClear, fault } = latest.current;
    if (text.trim() === "" && onClear) {
      if (value !== null) onClear();
      return null;
    }
    const number = parseNumber(text);
    if (number === null) return "Type a number, such as 0.25 or 0,25.";
    const problem = fault?.(number) ?? null;
    if (!problem && number !== value) onChange(number);
    return problem;
  };

  return (
    <div class="field">
      <label for={id}>{label}</label>
      <span class="input">
        <input
          id={id}
          type="text"
          // A phone's number pad has no minus sign, so only fields with a lower limit get it.
          inputMode={props.fault ? "decimal" : "text"}
          autocomplete="off"
          value={typed ?? (value === null ? "" : String(Number(value.toPrecision(12))))}
          placeholder={placeholder}
          aria-invalid={error !== null}
          aria-describedby={`${id}-unit ${id}-note`}
          onInput={({ currentTarget: { value: text } }) => {
            setTyped(text);
            setError(null);
            clearTimeout(timer.current);
            timer.current = setTimeout(() => submit(text), TYPING_PAUSE_MS);
          }}
          onChange={({ currentTarget: { value: text } }) => {
            const problem = submit(text);
            setError(problem);
            if (!problem) setTyped(null);
          }}
        />
        <span id={`${id}-unit`} class="unit">
          {unit}
        </span>
      </span>
      <small id={`${id}-note`} class={error ? "error" : undefined}>
        {error ?? hint}
      </small>
    </div>
  );
}
