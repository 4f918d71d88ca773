import { useRef } from "preact/hooks";
import { currentCurve } from "../control/curve";
import { beginDrag, endDrag, setGoal } from "../control/editing";
import type { TradeoffPoint } from "../generated/types";
import { clamp } from "../geometry";
import { currentRun, state } from "../state";
import { counted, percent, placesToTell, whole } from "../text";
import { useSize } from "../widgets/Canvas";

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [112, 42, 12, 10, 88];
/** If the knee lies within this share of the blocks, a linear axis would hide all before it. */
const EARLY = 0.15;
/** Of more corners than this, none gets a dot. */
const MAX_DOTS = 40;

const inWords = ({ blocks, share }: TradeoffPoint, places: number) =>
  `${counted(blocks, "block reaches", "blocks reach")} ${percent(share, places)} of the area`;

/** What each block buys. It is also the budget's slider, whose stops are the curve's corners. */
export function TradeoffChart({ budget }: { budget: number | null }) {
  const frame = useRef<HTMLDivElement>(null);
  const [width] = useSize(frame);
  const curve = state.curve.value;
  const { points = [], knee = null } = curve?.tradeoff ?? {};
  const usable = currentCurve.value !== null && points.length > 1;

  const most = points.at(-1)?.blocks ?? 0;
  const logarithmic = knee !== null && knee.blocks < EARLY * most;
  const stretch = logarithmic ? Math.log1p : Number;
  const x = (blocks: number) =>
    LEFT + ((width - RIGHT - LEFT) * stretch(blocks)) / stretch(most || 1);
  // The start's own surface is often most of the area, and would flatten the rest.
  const lowest = Math.min(0.9, Math.floor((points[0]?.share ?? 0) * 10) / 10);
  const y = (share: number) => BOTTOM - ((BOTTOM - TOP) * (share - lowest)) / (1 - lowest);
  const step = (point: TradeoffPoint, index: number) => {
    const next = points[index + 1] ?? point;
    return `M${x(point.blocks)} ${y(point.share)}H${x(next.blocks)}V${y(next.share)}`;
  };
  const steps = (proven: boolean) =>
    points.map((point, index) => (point.proven === proven ? step(point, index) : "")).join("");

  const at = points.findLastIndex(({ blocks }) => budget === null || blocks <= budget);
  const chosen = points[at];
  // Two plans must not seem to reach the same.
  const places = chosen && knee ? placesToTell(chosen.share, knee.share) : 0;
  const bought = points.slice(0, at + 1).map(({ blocks, share }) => `H${x(blocks)}V${y(share)}`);
  const choose = (index: number) => {
    const point = points[clamp(index, 0, points.length - 1)];
    const wanted = point === points.at(-1) ? null : point?.blocks;
    if (usable && wanted !== undefined && wanted !== state.problem.peek()?.goal.budget)
      setGoal({ budget: wanted });
  };
  const follow = ({ clientX }: PointerEvent) => {
    const pointer = clientX - (frame.current?.getBoundingClientRect().left ?? 0);
    const gaps = points.map(({ blocks }) => Math.abs(x(blocks) - pointer));
    choose(gaps.indexOf(Math.min(...gaps)));
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = {
      ArrowLeft: at - 1,
      ArrowDown: at - 1,
      ArrowRight: at + 1,
      ArrowUp: at + 1,
      Home: 0,
      End: points.length,
    }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    choose(next);
  };

  return (
    <figure
      class={usable ? "chart tradeoff" : "chart tradeoff stale"}
      hidden={curve ? curve.finished && points.length < 2 : currentRun.value?.phase === "failed"}
      inert={!usable}
    >
      <figcaption>
        <b>{chosen ? inWords(chosen, places) : "What each block buys"}</b>
        {knee && knee.blocks !== chosen?.blocks && (
          <button
            type="button"
            class="text-button"
            onClick={() => setGoal({ budget: knee.blocks })}
          >
            {whole(knee.blocks)} reach {percent(knee.share, places)}
          </button>
        )}
      </figcaption>
      <div
        ref={frame}
        role="slider"
        tabIndex={0}
        aria-label="Area against blocks"
        aria-valuemin={0}
        aria-valuemax={most}
        aria-valuenow={chosen?.blocks ?? 0}
        aria-valuetext={
          chosen && `${inWords(chosen, places)}, ${chosen.proven ? "proven" : "not proven"}`
        }
        onKeyDown={onKeyDown}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          beginDrag();
          // A finger may be about to scroll the page.
          if (event.pointerType !== "touch") follow(event);
        }}
        onPointerMove={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)
        }
        onPointerUp={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)
        }
        onLostPointerCapture={endDrag}
      >
        <svg height={HEIGHT} aria-hidden="true">
          {[lowest, (lowest + 1) / 2, 1].map((share) => (
            <g key={share} class="tick">
              <line x1={LEFT} x2={Math.max(LEFT, width - RIGHT)} y1={y(share)} y2={y(share)} />
              <text x={LEFT - 8} y={y(share)}>
                {percent(share)}
              </text>
            </g>
          ))}
          {chosen && (
            <>
              <g class="tick">
                <text x={width - RIGHT} y={HEIGHT - 8}>
                  {points.every(({ proven }) => proven) ? "All proven" : "Dashed: not proven"} · up
                  to {counted(most, "block")}
                  {logarithmic && ", log scale"}
                </text>
              </g>
              <path class="bought" d={`M${LEFT} ${BOTTOM}${bought.join("")}V${BOTTOM}z`} />
              <path class="proven" d={steps(true)} />
              <path class="unproven" d={steps(false)} />
              {points.length <= MAX_DOTS &&
                points.map(({ blocks, share }) => (
                  <circle key={blocks} cx={x(blocks)} cy={y(share)} r={2.5} />
                ))}
              <circle class="thumb" cx={x(chosen.blocks)} cy={y(chosen.share)} r={7} />
            </>
          )}
        </svg>
      </div>
    </figure>
  );
}
