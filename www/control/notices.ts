import { state } from "../state";
import { sentence } from "../text";
import { Cancelled } from "../worker/bridge";
import { Missing, messageOf } from "../worker/protocol";

/** `failed` says what did not happen; the error says why. `retry` is offered if it may help. */
export function complain(failed: string, error: unknown, retry?: () => void): void {
  if (error instanceof Cancelled) return;
  state.notice.value = {
    text: `${failed}. ${sentence(messageOf(error))}`,
    retry: error instanceof Missing ? retry : undefined,
  };
}
