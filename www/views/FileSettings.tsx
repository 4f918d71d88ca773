import { Fragment } from "preact";
import { useId } from "preact/hooks";
import { cropToView, setSettings } from "../control/files";
import type { Setting, Settings } from "../generated/types";
import { inThreeD, type OpenFile, state } from "../state";
import { decimal } from "../text";
import { aboveZero, NumberField } from "../widgets/NumberField";
import { MaxStackField, MinSurfaceField } from "./GuessedFields";

type Props<Name> = { file: OpenFile; name: Name };

/** Where the value in effect came from. An empty field shows that value in grey. */
function origin({ settings, report }: OpenFile, name: Setting): string {
  if (settings[name] != null || (name === "units" && settings.unit_length != null)) return "";
  if (report.guessed.includes(name)) return "Guessed.";
  const inEffect = report.settings[name] ?? (name === "units" ? report.settings.unit_length : null);
  return inEffect == null ? "" : "From the file.";
}

const LENGTHS = {
  resolution: ["Resolution", "m/px", "The side of one of the file’s pixels."],
  ceiling: ["Ceiling", "m", "All that is higher is left out."],
  cell: ["Cell size", "m", "Heights are gathered in cells of this side."],
} as const;

function Length({ file, name }: Props<keyof typeof LENGTHS>) {
  const [[label, unit, hint], inEffect] = [LENGTHS[name], file.report.settings[name]];
  return (
    <NumberField
      label={label}
      unit={unit}
      hint={`${origin(file, name)} ${hint}`}
      value={file.settings[name] ?? null}
      placeholder={inEffect === null ? "none" : String(Number(inEffect.toPrecision(4)))}
      fault={name === "ceiling" ? undefined : aboveZero}
      onChange={(value) => setSettings({ [name]: value })}
      onClear={() => setSettings({ [name]: null })}
    />
  );
}

/** Each field's label, and its place in the setting. */
const RANGES = {
  height_range: { title: "Height range", fields: { "Height of black": 0, "Height of white": 1 } },
  crop: { title: "Crop", fields: { "x from": 0, "x to": 2, "y from": 1, "y to": 3 } },
};

function Range({ file, name }: Props<keyof typeof RANGES>) {
  const { title, fields } = RANGES[name];
  const [x0 = 0, y0 = 0, , x1 = 1, y1 = 1] = file.report.extent ?? [];
  const outward = [x0, y0]
    .map((low) => Math.floor(low * 100) / 100)
    .concat([x1, y1].map((high) => Math.ceil(high * 100) / 100));
  const given = file.settings[name];
  const values: number[] =
    given ?? file.report.settings[name] ?? (name === "crop" ? outward : [0, 1]);
  return (
    <fieldset>
      <legend>
        {title}{" "}
        <small>
          {name === "crop" && !given && !file.report.settings.crop ? "None." : origin(file, name)}
        </small>
      </legend>
      {Object.entries(fields).map(([label, index]) => (
        <NumberField
          key={label}
          label={label}
          unit="m"
          value={given?.[index] ?? null}
          placeholder={decimal(values[index] ?? 0, 4)}
          onChange={(value) => setSettings({ [name]: values.with(index, value) })}
          onClear={() => setSettings({ [name]: null })}
        />
      ))}
      {name === "crop" && (
        <>
          <button
            type="button"
            class="button"
            title="Zoom in on the part to keep first"
            disabled={!file.shown || !file.report.map || !state.view.value.camera || inThreeD.value}
            onClick={cropToView}
          >
            Crop to view
          </button>
          <button
            type="button"
            class="button"
            disabled={!given}
            onClick={() => setSettings({ crop: null })}
          >
            Reset crop
          </button>
        </>
      )}
    </fieldset>
  );
}

const CHOICES = {
  units: ["Units", "What the file measures in.", ["m", "cm", "mm", "in", "ft"]],
  up: ["Up axis", "The axis that points up.", ["z", "y", "x", "-z", "-y", "-x"]],
  level: ["Levelling", "Turns the scene until its floor is level.", [true, false]],
  levels: [
    "Levels",
    "Plans under things and on every storey. Off, it is seen from above.",
    [true, false],
  ],
  floor: ["Floor", "Adds a floor where a model or a picture has none.", [true, false]],
  dark_high: ["Dark is high", "Takes black as the high end.", [true, false]],
  clean: ["Cleaning", "Removes noise, sharpens smeared edges.", [true, false]],
} as const satisfies { [Name in Setting]?: [string, string, Settings[Name][]] };

function word(value: string | boolean): string {
  return typeof value === "string" ? value : value ? "on" : "off";
}

function Select({ file, name }: Props<keyof typeof CHOICES>) {
  const [[label, hint, options], id] = [CHOICES[name], useId()];
  const [given, inEffect] = [file.settings[name] ?? null, file.report.settings[name] ?? null];
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={given === null ? "" : word(given)}
        onChange={({ currentTarget }) =>
          setSettings({
            [name]: options[currentTarget.selectedIndex - 1] ?? null,
            ...(name === "units" && { unit_length: null }),
          })
        }
      >
        <option value="">
          {given === null && inEffect !== null ? `${word(inEffect)} (auto)` : "auto"}
        </option>
        {options.map((option) => (
          <option key={word(option)} value={word(option)}>
            {word(option)}
          </option>
        ))}
      </select>
      <small>
        {origin(file, name)} {hint}
      </small>
    </div>
  );
}

function UnitLength({ file }: { file: OpenFile }) {
  return (
    <NumberField
      label="Unit length"
      unit="m"
      hint="For any other unit, such as steps of 0.005."
      value={file.settings.unit_length ?? null}
      placeholder={file.report.settings.unit_length?.toPrecision(4) ?? ""}
      fault={(value) => (value >= 1e-9 && value <= 1e6 ? null : "Must be from 1 nm to 1000 km.")}
      onChange={(value) => setSettings({ units: null, unit_length: value })}
      onClear={() => setSettings({ unit_length: null })}
    />
  );
}

function NoData({ file }: { file: OpenFile }) {
  return (
    <NumberField
      label="No data"
      hint="The value or grey level of unknown ground."
      value={file.settings.no_data ?? null}
      placeholder="none"
      onChange={(value) => setSettings({ no_data: value })}
      onClear={() => setSettings({ no_data: null })}
    />
  );
}

function Terraces({ file }: { file: OpenFile }) {
  return (
    <NumberField
      label="Terraces"
      hint={`${origin(file, "terraces")} Cuts the heights into so many levels.`}
      value={file.settings.terraces ?? null}
      placeholder={String(file.report.settings.terraces ?? "none")}
      fault={(value) =>
        Number.isInteger(value) && value >= 2 && value <= 100
          ? null
          : "Must be a whole number from 2 to 100."
      }
      onChange={(value) => setSettings({ terraces: value })}
      onClear={() => setSettings({ terraces: null })}
    />
  );
}

function Turn({ file }: { file: OpenFile }) {
  const [given, inEffect] = [file.settings.turn, file.report.settings.turn];
  return (
    <NumberField
      label="Turn"
      unit="°"
      hint={`${origin(file, "turn")} Anticlockwise, so that walls run along the map.`}
      value={typeof given === "number" ? given : null}
      placeholder={typeof inEffect === "number" ? decimal(inEffect, 3) : "auto"}
      // A crop is a rectangle of the turned map, and would keep another part.
      onChange={(turn) => setSettings({ turn, crop: null })}
      onClear={() => setSettings({ turn: null, crop: null })}
    />
  );
}

const ORDER = [
  "resolution",
  "height_range",
  "terraces",
  "dark_high",
  "units",
  "no_data",
  "up",
  "level",
  "turn",
  "levels",
  "max_stack",
  "ceiling",
  "floor",
  "clean",
  "cell",
  "min_surface",
  "crop",
] as const satisfies Setting[];

/** The settings that mean something for this file. */
export function FileSettings({ file }: { file: OpenFile }) {
  // A setting that was refused may be missing from the report, and must stay within reach.
  const shown = ORDER.filter(
    (name) => file.report.applies.includes(name) || file.settings[name] != null,
  );
  return (
    <>
      {shown.map((name) => {
        if (name === "min_surface") return <MinSurfaceField key={name} />;
        if (name === "max_stack") return <MaxStackField key={name} />;
        if (name === "turn") return <Turn key={name} file={file} />;
        if (name === "no_data") return <NoData key={name} file={file} />;
        if (name === "terraces") return <Terraces key={name} file={file} />;
        if (name === "units")
          return (
            <Fragment key={name}>
              <Select file={file} name={name} />
              <UnitLength file={file} />
            </Fragment>
          );
        if (name === "resolution" || name === "ceiling" || name === "cell")
          return <Length key={name} file={file} name={name} />;
        if (name === "height_range" || name === "crop")
          return <Range key={name} file={file} name={name} />;
        return <Select key={name} file={file} name={name} />;
      })}
    </>
  );
}
