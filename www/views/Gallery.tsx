import { useRef } from "preact/hooks";
import { openExample } from "../control/examples";
import type { Pen } from "../draw/pen";
import { groundImage, shadowImage } from "../draw/relief";
import type { Raster } from "../generated/types";
import { state } from "../state";
import { Canvas, useSize } from "../widgets/Canvas";
import { closeDialog, Modal } from "../widgets/Modal";

function Thumbnail({ raster }: { raster: Raster }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const paint = ({ context, size: [width, height], colours }: Pen) => {
    const scale = Math.min(width / raster.cols, height / raster.rows);
    const [across, down] = [raster.cols * scale, raster.rows * scale];
    const frame = [(width - across) / 2, (height - down) / 2, across, down] as const;
    context.imageSmoothingEnabled = false;
    context.drawImage(groundImage({ raster }, colours, "heights"), ...frame);
    context.imageSmoothingEnabled = true;
    context.globalAlpha = colours.shadow;
    context.drawImage(shadowImage(raster), ...frame);
  };
  return <Canvas element={canvas} extent={useSize(canvas)} paint={paint} aria-hidden="true" />;
}

export function Gallery() {
  return (
    <Modal title="Examples" wide>
      <div class="gallery">
        {state.gallery.value.map(({ entry, raster }) => (
          <button
            type="button"
            key={entry.name}
            class="card"
            onClick={() => {
              closeDialog();
              openExample(entry.scene);
            }}
          >
            <span class="thumbnail">
              <Thumbnail raster={raster} />
            </span>
            <b>{entry.title}</b>
            <small>{entry.blurb}</small>
          </button>
        ))}
      </div>
    </Modal>
  );
}
