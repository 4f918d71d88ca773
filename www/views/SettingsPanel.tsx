import { setParams } from "../control/files";
import type { Params } from "../generated/types";
import { state } from "../state";
import { aboveZero, NumberField, notNegative } from "../widgets/NumberField";

const FIELDS: Record<keyof Params, [label: string, unit: string, hint: string]> = {
  block: ["Block size", "m", "The side of a cube or wedge."],
  cliff: ["Tallest step", "m", "The robot drives over this much. More is a cliff."],
  robot_width: ["Robot width", "m", "At most a block. 0 is the paper’s point robot."],
  min_surface: ["Smallest surface", "m", "The side of the smallest square worth reaching."],
  steep: ["Steepest slope", "m/m", "Rise over run. Below 1, wedges are too steep."],
  window: ["Slope window", "m", "Slope is averaged over a square of this side."],
  flatness: ["Flatness", "blocks", "How uneven the ground under a column may be."],
};

function ParamField({ name, params }: { name: keyof Params; params: Params }) {
  const [label, unit, hint] = FIELDS[name];
  const onChange = (value: number) => {
    // A robot as wide as its blocks stays so, since it may not be wider.
    const alike = name === "block" && params.robot_width === params.block;
    setParams({ ...params, [name]: value, ...(alike && { robot_width: value }) });
  };
  const fault = name === "block" ? aboveZero : notNegative;
  return <NumberField {...{ label, unit, hint, fault, onChange }} value={params[name]} />;
}

export function SettingsPanel() {
  const params = state.problem.value?.params;
  if (!params) return null;
  const fields = (names: (keyof Params)[]) =>
    names.map((name) => <ParamField key={name} name={name} params={params} />);
  return (
    <>
      <h3>The robot and its blocks</h3>
      {fields(["block", "cliff", "robot_width", "min_surface"])}
      <details>
        <summary>Advanced</summary>
        {fields(["steep", "window", "flatness"])}
        <NumberField
          label="Time limit"
          unit="s"
          hint="A search then stops with its best plan so far."
          value={state.timeLimit.value}
          fault={aboveZero}
          onChange={(seconds) => {
            state.timeLimit.value = seconds;
          }}
        />
      </details>
    </>
  );
}
