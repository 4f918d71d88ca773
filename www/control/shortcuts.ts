/** Keys, pastes and dragged links that work anywhere on the page, except while typing. */

import { setView, state } from "../state";
import { openFiles } from "./files";
import { complain } from "./notices";
import { redo, undo } from "./undo";

const isTyping = ({ target }: Event) =>
  target instanceof HTMLInputElement && target.type === "text";

/** The fragment of a share link, if the text is one. */
const fragmentOf = (text: string) => /^\S*(#s\d+\.\S*)$/.exec(text.trim())?.[1];

/** From another tab, a picture often comes as its address alone, and the browser would go there. */
function catchAddress(event: DragEvent): void {
  const data = event.dataTransfer;
  if (!data?.types.includes("text/uri-list") || data.types.includes("Files") || isTyping(event))
    return;
  event.preventDefault();
  if (event.type !== "drop") return;
  const link = fragmentOf(data.getData("text/uri-list"));
  if (link) location.hash = link;
  else
    complain(
      "Only an address was dropped, and Stepstool fetches nothing from other sites",
      "copy the picture and paste it here, or save it and drop the file",
    );
}

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    if (isTyping(event) || state.dialog.peek()) return;
    const key = event.key.toLowerCase();
    if (key === "escape") {
      state.chosenEdit.value = null;
      state.tool.value = "move";
      if (state.view.peek().branch !== null) setView({ branch: null });
    } else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
      event.preventDefault();
      (key === "y" || event.shiftKey ? redo : undo)();
    }
  });
  addEventListener("dragover", catchAddress);
  addEventListener("drop", catchAddress);
  addEventListener("paste", (event) => {
    const files = [...(event.clipboardData?.files ?? [])];
    const text = isTyping(event) ? "" : (event.clipboardData?.getData("text/plain") ?? "");
    const link = fragmentOf(text);
    // A spreadsheet offers its cells as a picture too, which is not the map that was meant.
    if (/\d.*\n.*\d/s.test(text)) void openFiles([new File([text], "Pasted table")]);
    else if (files.length > 0) void openFiles(files);
    else if (link) location.hash = link;
  });
}
