import { useSignal } from "@preact/signals";
import { useCallback, useMemo, useRef } from "preact/hooks";
import { beginDrag, endDrag } from "../control/editing";
import { KEY_HELP, pressKey } from "../control/keys";
import { pointedAt } from "../control/storeys";
import { cursorAt, grab, markerAt, skipHint, tap } from "../control/tools";
import type { Pen } from "../draw/pen";
import { type Point, times } from "../geometry";
import { Camera } from "../map/camera";
import { mapPainter } from "../map/picture";
import { currentLayers, home, setView, state } from "../state";
import { elevation, place } from "../text";
import { Canvas, useSize } from "../widgets/Canvas";
import { useGestures } from "../widgets/gestures";
import { IconButton } from "../widgets/Icon";
import { BrushOutline, Handles } from "./Handles";

/** What is under a point of the map: a marker's message, or else the point and its height. */
function Readout({ point, camera }: { point: Point; camera: Camera }) {
  const [marker, site] = [markerAt(point, camera), state.site.value];
  if (marker) return <p class="readout message">{marker.message}</p>;
  if (!site || !camera.onMap(point)) return null;
  const { height } = pointedAt(point);
  const hint = currentLayers.value && skipHint(point, camera);
  return (
    <p class="readout">
      {place(point)} m · {Number.isNaN(height) ? "unknown" : `${elevation(height, site)} high`}
      {hint && <b> · {hint}</b>}
    </p>
  );
}

export function MapView() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const pointer = useSignal<Point | null>(null);
  /** Unlike `pointer`, this follows a drag, and is not left behind by a finger. */
  const brushAt = useSignal<Point | null>(null);
  const [mapSize, stored, area] = [state.site.value?.size, state.view.value.camera, home.value];
  const camera = useMemo(
    () => new Camera(mapSize ?? [1, 1], size, stored, area),
    [mapSize, size, stored, area],
  );
  // Several events can arrive between two renders, and each builds on the one before.
  const newest = () => new Camera(mapSize ?? [1, 1], size, state.view.peek().camera, area);

  useGestures(canvas, {
    tap(at) {
      pointer.value = camera.toMap(at);
      tap(camera.toMap(at), camera);
    },
    grab(at) {
      pointer.value = null;
      const follow = grab(camera.toMap(at), camera);
      if (!follow) return null;
      beginDrag();
      const move = (to: Point) => {
        brushAt.value = camera.toMap(to);
        follow(brushAt.value);
      };
      return { move, end: endDrag };
    },
    hover(at) {
      pointer.value = at && camera.toMap(at);
      brushAt.value = pointer.value;
      if (at && canvas.current) canvas.current.style.cursor = cursorAt(camera.toMap(at), camera);
    },
    pan: (by) => setView({ camera: newest().panned(by) }),
    zoom: (factor, about) => setView({ camera: newest().zoomed(factor, about) }),
  });

  const paintMap = mapPainter.value;
  const paint = useCallback((pen: Pen) => paintMap(pen, camera), [paintMap, camera]);

  return (
    <div class="viewport">
      <Canvas
        element={canvas}
        extent={size}
        paint={paint}
        role="application"
        tabIndex={0}
        aria-label="Map from above"
        aria-describedby="map-keys"
        onKeyDown={(event) => {
          if (event.ctrlKey || event.metaKey || event.altKey || !pressKey(event, newest())) return;
          event.preventDefault();
          pointer.value = newest().centre;
          brushAt.value = pointer.value;
        }}
      />
      <span class="crosshair" />
      <Handles camera={camera} />
      <BrushOutline camera={camera} at={brushAt} />
      <p id="map-keys">{KEY_HELP}</p>
      {pointer.value && <Readout point={pointer.value} camera={camera} />}
      <div class="zoom floating">
        <IconButton
          icon="plus"
          label="Zoom in"
          onClick={() => setView({ camera: camera.zoomed(1.5) })}
        />
        <IconButton
          icon="minus"
          label="Zoom out"
          onClick={() => setView({ camera: camera.zoomed(1 / 1.5) })}
        />
        <IconButton
          icon="fit"
          label={area && stored ? "Show the reached ground" : "Show the whole map"}
          onClick={() =>
            setView({ camera: area && mapSize && !stored ? [...times(mapSize, 0.5), 1] : null })
          }
        />
      </div>
    </div>
  );
}
