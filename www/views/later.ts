/** The views that the first plan does not need. They load together, when one is first shown. */

export { About } from "./About";
export { ExportDialog } from "./ExportDialog";
export { FilePanel } from "./FilePanel";
export { Gallery } from "./Gallery";
export { NewFloor } from "./NewFloor";
export { SearchPanel } from "./SearchPanel";
export { SettingsPanel } from "./SettingsPanel";
export { ShareDialog } from "./ShareDialog";
export { StoreyChoice } from "./StoreyChoice";
export { ThreeView } from "./ThreeView";
export { ToolOptions } from "./ToolOptions";
export { WaterfallPanel } from "./WaterfallPanel";
