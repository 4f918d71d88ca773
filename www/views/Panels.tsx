import { useLayoutEffect, useRef } from "preact/hooks";
import { openPanel } from "../control/panels";
import { PANELS, panel, state } from "../state";
import { Choice } from "../widgets/Choice";
import { OnDemand } from "./OnDemand";
import { PlanPanel } from "./PlanPanel";

const VIEWS = {
  plan: { title: "Plan", view: <PlanPanel /> },
  search: { title: "Search", view: <OnDemand view="SearchPanel" /> },
  waterfall: { title: "Side view", view: <OnDemand view="WaterfallPanel" /> },
  settings: { title: "Robot", view: <OnDemand view="SettingsPanel" /> },
  file: { title: "File", view: <OnDemand view="FilePanel" /> },
};

export function Panels() {
  const { title, view } = VIEWS[panel.value];
  const names = PANELS.filter((name) => name !== "file" || state.file.value);
  const tabs = useRef<HTMLDivElement>(null);
  // A button that opens another panel vanishes with its own, and the focus must not go with it.
  const hadFocus = tabs.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus)
      tabs.current?.querySelector<HTMLElement>(":checked")?.focus({ preventScroll: true });
  }, [title]);
  return (
    <div class="panels" ref={tabs}>
      <Choice
        label="Panel"
        look="tabs"
        options={names.map((value) => ({ value, content: VIEWS[value].title }))}
        value={panel.value}
        onChange={(chosen) => openPanel(chosen)}
      />
      <section key={title} class="panel" aria-label={title}>
        {view}
      </section>
    </div>
  );
}
