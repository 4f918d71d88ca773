import { openFloor } from "../control/examples";
import type { Point } from "../geometry";
import { state } from "../state";
import { decimal } from "../text";
import { closeDialog, Modal } from "../widgets/Modal";

/** In blocks, so that each suits any robot. */
const SIZES: [name: string, across: number, down: number][] = [
  ["Small", 24, 18],
  ["Medium", 40, 30],
  ["Large", 80, 60],
];

export function NewFloor() {
  const block = state.problem.value?.params.block ?? 0;
  return (
    <Modal title="New floor">
      <p>Choose a size, and paint high ground on it. The plan follows each stroke.</p>
      <div class="floors">
        {SIZES.map(([name, across, down]) => {
          const size: Point = [across * block, down * block];
          return (
            <button
              type="button"
              key={name}
              class="card"
              onClick={() => {
                closeDialog();
                void openFloor(size);
              }}
            >
              <svg class="thumbnail" viewBox="-42 -32 84 64" aria-hidden="true">
                <rect
                  x={-across / 2}
                  y={-down / 2}
                  width={across}
                  height={down}
                  fill="var(--paper)"
                />
              </svg>
              <b>{name}</b>
              <small>{size.map((side) => decimal(side, 1)).join(" × ")} m</small>
            </button>
          );
        })}
      </div>
    </Modal>
  );
}
