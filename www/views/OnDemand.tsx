import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { downloaded } from "../control/download";
import { complain } from "../control/notices";
import { setView, state } from "../state";

type Views = typeof import("./later");

const views = signal<Views | null>(null);

async function load(): Promise<void> {
  if (views.peek()) return;
  try {
    views.value = await downloaded("its code", () => import("./later"));
  } catch (error) {
    // A dialog or a 3D view that stayed open and empty would leave nothing to work with.
    const [dialog, { three_d }] = [state.dialog.peek(), state.view.peek()];
    state.dialog.value = null;
    setView({ three_d: false });
    complain(
      three_d ? "The 3D view is not available" : "This part of the page is missing",
      error,
      () => {
        state.dialog.value = dialog;
        setView({ three_d });
        if (!dialog && !three_d) void load();
      },
    );
  }
}

export function OnDemand({ view }: { view: keyof Views }) {
  useEffect(() => void load(), [view]);
  const View = views.value?.[view];
  return View ? <View /> : null;
}
