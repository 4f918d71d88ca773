import { download, EXPORTS, SCENE_FILE } from "../control/exports";
import { currentPlan } from "../state";
import { Modal } from "../widgets/Modal";

export function ExportDialog() {
  return (
    <Modal title="Export">
      {!currentPlan.value && <p class="callout">There is no plan to export yet.</p>}
      <div class="exports">
        {EXPORTS.map((item) => (
          <button
            type="button"
            key={item.title}
            class="card"
            disabled={item !== SCENE_FILE && !currentPlan.value}
            onClick={() => download(item)}
          >
            <b>{item.title}</b>
            <small>{item.detail}</small>
          </button>
        ))}
      </div>
    </Modal>
  );
}
