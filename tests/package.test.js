/** The npm package, as `./build.sh package` builds it. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { solve, verify } from "../target/npm/index.js";

/** A floor of 1.2 by 0.6 m whose right half is 16 cm higher. */
function ledge(resolution = 0.02) {
  const [rows, cols] = [0.6, 1.2].map((metres) => Math.round(metres / resolution));
  const heights = Array.from({ length: rows * cols }, (_, i) => (i % cols < cols / 2 ? 0 : 0.16));
  return { heights, rows, cols, resolution };
}

test("solves and verifies a map, a coarse one too", () => {
  for (const map of [ledge(), ledge(0.06)]) {
    const plan = solve(map);
    assert.equal(plan.summary, "3 blocks in 1 structure, proven optimal");
    assert.equal(verify(map, plan), 3);
    plan.structures[0].columns[0].height += 2;
    assert.throws(() => verify(map, plan), /structure/i);
  }
});

test("takes options", () => {
  assert.equal(solve(ledge(), { params: { block: 0.16 }, timeLimit: Infinity }).blocks, 1);
  assert.equal(solve(ledge(), { solver: "paper" }).solver, "paper");
  assert.equal(solve(ledge(), { goal: { budget: 2 } }).status, "partial");
});

test("reads null as unknown ground, not as 0", () => {
  const map = ledge();
  assert.equal(solve({ ...map, heights: map.heights.map((z) => z || null) }).stats.surfaces, 1);
});

test("names what is wrong with a map or an option", () => {
  const map = ledge();
  assert.throws(() => solve({ ...map, rows: 7 }), /1800 heights, but 7 rows/);
  assert.throws(() => solve({ ...map, heights: [[0, 1]] }), /flat array/);
  assert.throws(() => solve({ ...map, resolution: 0 }), /resolution/);
  assert.throws(() => solve(map, { params: { robotWidth: 0 } }), /robotWidth .* robot_width/);
  assert.throws(() => solve(map, { solver: "best" }), /options: .*fast/);
  assert.throws(() => solve(map, { timeLimit: -1 }), /timeLimit/);
});
