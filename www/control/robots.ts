/** The choice of robot, and changes to its parameters. */

import { computed } from "@preact/signals";
import type { Body, Params, Robot } from "../generated/types";
import { type Problem, state } from "../state";
import { clerk } from "../worker/workers";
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
    state.robots.value = await clerk.call("robots");
  } catch (error) {
    complain("The robots could not be listed", error);
  }
}

/** The robot as undo keeps it: without what was guessed for a file, which is guessed again. */
export function currentRobot({ params, body }: Problem) {
  return { params: ownParams() ?? params, body, givenMinSurface: state.givenMinSurface.peek() };
}

function changeRobot(robot: Partial<Pick<Problem, "params" | "body">>, minSurface: number | null) {
  const problem = state.problem.peek();
  if (!problem) return;
  remember(currentRobot(problem));
  state.givenMinSurface.value = minSurface;
  setRobot(robot);
}

export function chooseRobot(robot: Robot): void {
  const body = robot === state.robots.peek()[0] ? undefined : robot.body;
  changeRobot({ params: robot.params, body }, null);
}

export function setParams(changes: Partial<Params>, minSurface = state.givenMinSurface.peek()) {
  const params = state.problem.peek()?.params;
  if (params) changeRobot({ params: { ...params, ...changes } }, minSurface);
}

/** With null, a scan's is guessed again. */
export function setMinSurface(side: number | null): void {
  setParams({ min_surface: side ?? ownParams()?.min_surface }, side);
}
