import { state } from "../state";
import { sentence } from "../text";
import { Cancelled } from "../worker/bridge";
import { messageOf } from "../worker/protocol";

/** `failed` says what did not happen; the error says why. */
export function complain(failed: string, error: unknown): void {
  if (error instanceof Cancelled) return;
  state.notice.value = `${failed}. ${sentence(messageOf(error))}`;
}
