/** The choice of robot, and changes to its parameters. */

import { computed } from "@preact/signals";
import type { Body, Params, Robot } from "../generated/types";
import { type Given, type Problem, state } from "../state";
import { sparePlanner } from "../worker/workers";
import { remember } from "./editing";
import { ownParams, setRobot } from "./files";
import { complain } from "./notices";

const alike = (a: Body, b: Body) =>
  a.length === b.length && a.width === b.width && a.height === b.height && a.round === b.round;

/** The named robot that the scene is for. A scene with no body is for the first. */
export const chosenRobot = computed(() => {
  const [robots, body] = [state.robots.value, state.problem.value?.body];
  return body ? robots.find((robot) => alike(robot.body, body)) : robots[0];
});

export async function loadRobots(): Promise<void> {
  try {
    state.robots.value = await sparePlanner.call("robots");
  } catch (error) {
    complain("The robots could not be listed", error);
  }
}

/** The robot as undo keeps it: without what was guessed for a file, which is guessed again. */
export function currentRobot({ params, body }: Problem) {
  return { params: ownParams() ?? params, body, given: state.given.peek() };
}

function changeRobot(robot: Partial<Pick<Problem, "params" | "body">>, given: Partial<Given>) {
  const problem = state.problem.peek();
  if (!problem) return;
  remember(currentRobot(problem));
  state.given.value = { ...state.given.peek(), ...given };
  setRobot(robot);
}

export function chooseRobot(robot: Robot): void {
  const body = robot === state.robots.peek()[0] ? undefined : robot.body;
  // The tallest column belongs to the map more than to the robot.
  const max_stack = state.problem.peek()?.params.max_stack;
  changeRobot({ params: { ...robot.params, max_stack }, body }, { min_surface: null });
}

export function setParams(changes: Partial<Params>, given: Partial<Given> = {}) {
  const params = state.problem.peek()?.params;
  if (params) changeRobot({ params: { ...params, ...changes } }, given);
}

/** With null, a scan's is guessed again. */
export function setMinSurface(side: number | null): void {
  setParams({ min_surface: side ?? ownParams()?.min_surface }, { min_surface: side });
}

/** With null there is no limit, but for a scan or a model one is guessed again. */
export function setMaxStack(pieces: number | null): void {
  setParams({ max_stack: pieces ?? undefined }, { max_stack: pieces });
}
