import { batch } from "@preact/signals";
import { state } from "../state";
import { change } from "./editing";
import { setRobot } from "./files";
import { currentRobot } from "./robots";

export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");

function travel(from: "past" | "future", to: "past" | "future"): void {
  const [lists, problem] = [state.undo.peek(), state.problem.peek()];
  const then = lists[from].at(-1);
  if (!then || !problem || state.dragging.peek()) return;
  const { name, edits, goal } = problem;
  const now = "edits" in then ? { name, edits, goal } : currentRobot(problem);
  batch(() => {
    state.undo.value = { ...lists, [from]: lists[from].slice(0, -1), [to]: [...lists[to], now] };
    if ("edits" in then) {
      if (then.edits.length !== edits.length) state.chosenEdit.value = null;
      change(then);
    } else {
      state.given.value = then.given;
      setRobot({ params: then.params, body: then.body });
    }
  });
}
