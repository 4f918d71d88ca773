import { redo, undo } from "../control/undo";
import { setView, stage, state, type Tool } from "../state";
import { Choice } from "../widgets/Choice";
import { Icon, IconButton } from "../widgets/Icon";

const TOOLS: [Tool, string, string][] = [
  ["move", "Move", "Move boxes, structures and zones, or choose a structure or cliff"],
  ["box", "Box", "Draw a box"],
  ["brush", "Brush", "Paint high or low ground"],
  ["erase", "Erase", "Rub out paint and boxes"],
  ["start", "Start", "Place the robot"],
  ["target", "Target", "Reach only certain points"],
  ["skip", "Skip", "Leave a surface out of the goal, or take it back"],
  ["zone", "Zone", "Draw a keep-out zone, where nothing is built"],
];

function pick(tool: Tool): void {
  state.tool.value = tool;
  state.chosenEdit.value = null;
  // A branch's picture would hide what the tool does.
  if (state.view.peek().branch !== null) setView({ branch: null });
  // Only the plan shows the goal.
  if (["start", "target", "skip", "zone"].includes(tool) && stage.peek() !== "plan")
    setView({ stage: null });
}

export function Toolbar() {
  const { past, future } = state.undo.value;
  const options = TOOLS.map(([value, name, title]) => ({
    value,
    title,
    content: (
      <>
        <Icon name={value} />
        {name}
      </>
    ),
  }));
  return (
    <div class="toolbar floating">
      <Choice
        label="Tool"
        look="tools"
        options={options}
        value={state.tool.value}
        onChange={pick}
      />
      <IconButton icon="undo" label="Undo" onClick={undo} disabled={past.length === 0} />
      <IconButton icon="redo" label="Redo" onClick={redo} disabled={future.length === 0} />
    </div>
  );
}
