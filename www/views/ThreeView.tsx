import { useEffect, useRef, useState } from "preact/hooks";
import { complain } from "../control/notices";
import { palette } from "../draw/palette";
import { cachedGround } from "../map/ground";
import { TINTS } from "../map/picture";
import { currentPlan, setView, stage, state } from "../state";
import { length } from "../text";
import { vantage } from "../three/vantage";
import type { Viewer } from "../three/viewer";
import { useSize } from "../widgets/Canvas";
import { IconButton } from "../widgets/Icon";

const BLOCKS_A_SECOND = 5;
/** A longer route is driven faster. */
const LONGEST_DRIVE_SECONDS = 60;

/** Turn left, turn up, and come nearer. */
const KEYS: Record<string, [number, number, number]> = {
  ArrowLeft: [0.15, 0, 1],
  ArrowRight: [-0.15, 0, 1],
  ArrowUp: [0, 0.1, 1],
  ArrowDown: [0, -0.1, 1],
  "+": [0, 0, 1.25],
  "=": [0, 0, 1.25],
  "-": [0, 0, 0.8],
};

function Drive({ viewer, metres, block }: { viewer: Viewer; metres: number; block: number }) {
  const [playing, setPlaying] = useState(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  const [share, setShare] = useState(0);
  // After every render, since a new plan or theme makes a new robot.
  useEffect(() => viewer.drive(share));
  useEffect(() => {
    if (!playing) return undefined;
    const seconds = Math.min(LONGEST_DRIVE_SECONDS, metres / block / BLOCKS_A_SECOND);
    let before: number | undefined;
    let frame = requestAnimationFrame(function advance(now) {
      const elapsed = (now - (before ?? now)) / 1000;
      before = now;
      setShare((share) => (share + elapsed / seconds) % 1);
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [playing, metres, block]);
  return (
    <div class="drive floating row">
      <IconButton
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause the robot" : "Drive the robot"}
        onClick={() => setPlaying(!playing)}
      />
      <input
        type="range"
        aria-label="Robot’s place on its route"
        aria-valuetext={length(share * metres)}
        min={0}
        max={1}
        step={0.002}
        value={share}
        onInput={({ currentTarget }) => {
          setPlaying(false);
          setShare(currentTarget.valueAsNumber);
        }}
      />
      <span>{length(metres)}</span>
    </div>
  );
}

export function ThreeView() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const [viewer, setViewer] = useState<Viewer | null>(null);
  const [site, colours, tint, { orbit }] = [
    state.site.value,
    palette.value,
    TINTS[stage.value],
    state.view.value,
  ];
  const newest = state.result.value?.plan;
  const plan = stage.value === "plan" ? currentPlan.value : null;

  useEffect(() => {
    let made: Viewer | undefined;
    import("../three/viewer")
      .then(({ Viewer }) => {
        if (!canvas.current) return;
        made = new Viewer(canvas.current, (orbit) => setView({ orbit }));
        setViewer(made);
      })
      .catch((error) => {
        complain("The 3D view is not available", error);
        setView({ three_d: false });
      });
    return () => made?.dispose();
  }, []);
  useEffect(() => {
    if (site) viewer?.showGround(site, cachedGround(site, colours, tint), colours);
  }, [viewer, site, colours, tint]);
  useEffect(() => viewer?.showPlan(plan, colours), [viewer, plan, colours]);
  useEffect(() => {
    viewer?.resize(size);
    if (site) viewer?.look(orbit, vantage(site.raster, newest));
  }, [viewer, size, site, newest, orbit]);

  return (
    <div class="viewport three">
      {/* biome-ignore lint/a11y/noInteractiveElementToNoninteractiveRole: this role hands the arrow keys to the page */}
      <canvas
        ref={canvas}
        role="application"
        tabIndex={0}
        aria-label="Map in 3D. Arrow keys orbit, and + and − zoom."
        onKeyDown={(event) => {
          const nudge = KEYS[event.key];
          if (!nudge || event.ctrlKey || event.metaKey || event.altKey) return;
          event.preventDefault();
          viewer?.nudge(...nudge);
        }}
      />
      {viewer && plan?.drive && plan.drive.length > 0 && (
        <Drive viewer={viewer} metres={plan.drive.length} block={plan.params.block} />
      )}
      <div class="zoom floating">
        <IconButton
          icon="fit"
          label="Show the whole map"
          onClick={() => setView({ orbit: null })}
        />
      </div>
    </div>
  );
}
