import { render } from "preact";
import { followAddress } from "./control/address";
import { fetchDetails } from "./control/details";
import { loadGallery } from "./control/examples";
import { closeFile } from "./control/files";
import { startPlanning } from "./control/planning";
import { listenForShortcuts } from "./control/shortcuts";
import { followTheme } from "./control/theme";
import { App } from "./views/App";

followTheme();
startPlanning();
fetchDetails();
followAddress(closeFile);
listenForShortcuts();
void loadGallery();
render(<App />, document.getElementById("app") ?? document.body);
