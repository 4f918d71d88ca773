import { openExample } from "../control/examples";
import type { Scene } from "../generated/types";
import { state } from "../state";
import { closeDialog, Modal } from "../widgets/Modal";
import { useAnswer } from "../widgets/useAnswer";
import { sparePlanner } from "../worker/workers";
import { Thumbnail } from "./Thumbnail";

function Picture({ scene }: { scene: Scene }) {
  return <Thumbnail raster={useAnswer(() => sparePlanner.call("raster", scene), [scene])} />;
}

export function Gallery() {
  return (
    <Modal title="Examples" wide>
      <div class="gallery">
        {state.gallery.value.map((entry) => (
          <button
            type="button"
            key={entry.name}
            class="card"
            onClick={() => {
              closeDialog();
              openExample(entry.scene);
            }}
          >
            <Picture scene={entry.scene} />
            <b>{entry.title}</b>
            <small>{entry.blurb}</small>
          </button>
        ))}
      </div>
    </Modal>
  );
}
