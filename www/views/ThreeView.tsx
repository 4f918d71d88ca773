import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { downloaded } from "../control/download";
import { complain } from "../control/notices";
import { palette } from "../draw/palette";
import { groundLayer } from "../draw/relief";
import type { Plan } from "../generated/types";
import { TINTS } from "../map/picture";
import { reachedPixels } from "../map/reach";
import { currentLayers, currentPlan, home, setView, stage, state } from "../state";
import { length, percent } from "../text";
import { cutAway } from "../three/cutaway";
import { vantage } from "../three/vantage";
import type { Viewer } from "../three/viewer";
import { useSize } from "../widgets/Canvas";
import { IconButton } from "../widgets/Icon";

/** A longer route is driven faster. */
const LONGEST_DRIVE_SECONDS = 90;
/** The finished plan stays this long before the drive starts over. */
const REST_SECONDS = 3;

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

function Drive({ viewer, plan }: { viewer: Viewer; plan: Plan }) {
  const [playing, setPlaying] = useState(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  // Past 1 the robot rests. If it is not to move by itself, all is built already.
  const [share, setShare] = useState(playing ? 0 : 1);
  const [seconds, setSeconds] = useState(0);
  const [body, colours] = [state.problem.value?.body, palette.value];
  useEffect(() => {
    setSeconds(Math.min(LONGEST_DRIVE_SECONDS, viewer.showPlan(plan, body, colours)));
    return () => void viewer.showPlan(null, body, colours);
  }, [viewer, plan, body, colours]);
  // After every render, since a new plan or theme makes a new robot.
  useEffect(() => viewer.drive(Math.min(1, share)));
  useEffect(() => {
    if (!playing || seconds === 0) return undefined;
    let before: number | undefined;
    let frame = requestAnimationFrame(function advance(now) {
      const elapsed = (now - (before ?? now)) / 1000;
      before = now;
      setShare((share) => (share + elapsed / seconds) % (1 + REST_SECONDS / seconds));
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [playing, seconds]);
  if (seconds === 0) return null;
  return (
    <div class="drive floating row">
      <IconButton
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause the robot" : "Drive the robot"}
        onClick={() => {
          if (!playing && share >= 1) setShare(0);
          setPlaying(!playing);
        }}
      />
      <input
        type="range"
        aria-label="Robot’s place on its route"
        aria-valuetext={percent(share)}
        min={0}
        max={1}
        step={0.002}
        value={share}
        onInput={({ currentTarget }) => {
          setPlaying(false);
          setShare(currentTarget.valueAsNumber);
        }}
      />
      <span>{length(plan.drive?.length ?? 0)}</span>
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
  const [layers, area] = [currentLayers.value, home.value];
  const [wholeWalls, setWholeWalls] = useState(false);
  const canCut = site?.floor != null && stage.value === "plan";
  const raster = useMemo(() => {
    if (!site || !canCut || wholeWalls || !layers || !newest) return site?.raster;
    return cutAway(site.raster, reachedPixels(site, layers, newest), site.params.block);
  }, [site, canCut, wholeWalls, layers, newest]);

  useEffect(() => {
    let made: Viewer | undefined;
    downloaded("its code", () => import("../three/viewer"))
      .then(({ Viewer }) => {
        if (!canvas.current) return;
        made = new Viewer(canvas.current, (orbit) => setView({ orbit }));
        setViewer(made);
      })
      .catch((error) => {
        complain("The 3D view is not available", error, () => setView({ three_d: true }));
        setView({ three_d: false });
      });
    return () => made?.dispose();
  }, []);
  useEffect(() => {
    if (!site || !raster) return;
    const image = groundLayer(site.raster, colours, tint, layers).canvas;
    viewer?.showGround(site, raster, area, image, colours);
  }, [viewer, site, raster, area, layers, colours, tint]);
  useEffect(() => {
    viewer?.resize(size);
    if (raster) viewer?.look(orbit, vantage(raster, newest));
  }, [viewer, size, raster, area, newest, orbit]);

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
      {viewer && plan && <Drive viewer={viewer} plan={plan} />}
      <div class="zoom floating">
        {canCut && (
          <IconButton
            icon="wall"
            label={wholeWalls ? "Cut the walls away" : "Show the whole walls"}
            onClick={() => setWholeWalls(!wholeWalls)}
          />
        )}
        <IconButton
          icon="fit"
          label={area ? "Show the reached ground" : "Show the whole map"}
          onClick={() => setView({ orbit: null })}
        />
      </div>
    </div>
  );
}
