import type { BoundSample } from "../generated/types";
import { NOUNS } from "../search/story";
import { chosenBranch, type SearchRecord } from "../state";
import { counted, whole } from "../text";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [440, 104, 32, 430, 10, 82];
/** If all changes come within this share of a long search, a linear axis would hide them. */
const EARLY = 0.1;

/** The best cost falls and the lower bound rises. Where they meet, the plan is proven. */
export function BoundsChart({
  search: { samples, progress, kept, solver },
}: {
  search: SearchRecord;
}) {
  const { branches, best, lower_bound } = progress;
  const points: BoundSample[] = [...samples, { branch: branches, best, lower_bound }];
  const costs = points.flatMap((point) => [point.lower_bound, point.best ?? point.lower_bound]);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const logarithmic = branches > 100 && (samples.at(-1)?.branch ?? 0) < EARLY * branches;
  const stretch = logarithmic ? Math.log1p : Number;
  const x = (branch: number) => LEFT + ((RIGHT - LEFT) * stretch(branch)) / stretch(branches || 1);
  const y = (cost: number) =>
    BOTTOM - (BOTTOM - TOP) * (high > low ? (cost - low) / (high - low) : 0.5);
  const steps = (series: "best" | "lower_bound") =>
    points
      .filter((point) => point[series] !== null)
      .map(
        (point, index) =>
          `${index ? "H" : "M"}${x(point.branch)}${index ? "V" : " "}${y(point[series] ?? 0)}`,
      )
      .join("");
  const chosen = kept[chosenBranch.value ?? -1]?.branch;
  const shown = chosen ?? progress;
  return (
    <figure class="chart">
      <ul class="legend">
        <li>
          <i class="line best" />
          Best plan: {shown.best === null ? "none yet" : counted(shown.best, "block")}
        </li>
        <li>
          <i class="line bound" />
          Lower bound: {whole(shown.lower_bound)}
        </li>
      </ul>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="Best cost and lower bound over the search"
      >
        {[...new Set([low, high])].map((cost) => (
          <g key={cost} class="tick">
            <line x1={LEFT} x2={RIGHT} y1={y(cost)} y2={y(cost)} />
            <text x={LEFT - 6} y={y(cost)}>
              {cost}
            </text>
          </g>
        ))}
        <g class="tick">
          <text x={RIGHT} y={HEIGHT - 8}>
            {counted(branches, ...NOUNS[solver])}
            {logarithmic && ", on a log scale"}
          </text>
        </g>
        <path class="best" d={steps("best")} />
        <path class="bound" d={steps("lower_bound")} />
        {chosen && <path class="cursor" d={`M${x(chosen.id)} ${TOP - 6}V${BOTTOM + 4}`} />}
      </svg>
    </figure>
  );
}
