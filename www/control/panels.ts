import type { View } from "../generated/types";
import { type Panel, setView } from "../state";

/** Opens a panel. Where the panels lie under the map, it also brings them onto the screen. */
export function openPanel(panel: Panel, view: Partial<View> = {}): void {
  setView({ ...view, panel: panel === "plan" ? null : panel, branch: null });
  // The panel must have its content first, or the page may be too short to scroll.
  requestAnimationFrame(() => document.querySelector(".panels")?.scrollIntoView());
}
