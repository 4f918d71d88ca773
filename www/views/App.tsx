import { computed } from "@preact/signals";
import { chosenBox } from "../control/editing";
import { inThreeD, panel, state } from "../state";
import { Doubts } from "./Doubts";
import { DropZone } from "./DropZone";
import { Header } from "./Header";
import { Introduction } from "./Introduction";
import { Legend } from "./Legend";
import { MapView } from "./MapView";
import { NoticeBar } from "./NoticeBar";
import { OnDemand } from "./OnDemand";
import { Panels } from "./Panels";
import { Stages } from "./Stages";
import { Status } from "./Status";
import { Toolbar } from "./Toolbar";

const hasChosenBox = computed(() => chosenBox.value !== null);
const hasLevels = computed(() => Boolean(state.site.value?.beneath));

export function App() {
  const dialog = state.dialog.value;
  return (
    <>
      <Header />
      <NoticeBar />
      <Introduction />
      <main data-panel={panel.value}>
        <section class="hero" aria-label="Map">
          <Status />
          <Doubts />
          <div class="map-area">
            {inThreeD.value ? (
              <OnDemand view="ThreeView" />
            ) : (
              <>
                <Toolbar />
                <MapView />
                {(state.tool.value !== "move" || hasChosenBox.value) && (
                  <OnDemand view="ToolOptions" />
                )}
              </>
            )}
            {hasLevels.value && <OnDemand view="StoreyChoice" />}
          </div>
          <Legend />
          <Stages />
        </section>
        <Panels />
      </main>
      {dialog === "about" && <OnDemand view="About" />}
      {dialog === "new" && <OnDemand view="NewFloor" />}
      {dialog === "gallery" && <OnDemand view="Gallery" />}
      {dialog === "share" && <OnDemand view="ShareDialog" />}
      {dialog === "export" && <OnDemand view="ExportDialog" />}
      <DropZone />
    </>
  );
}
