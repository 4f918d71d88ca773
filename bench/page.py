"""The built page in Chromium: keeping up with a drag, and the first plan."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import numpy as np
from command import ROOT, print_table, solve
from maps import RESOLUTION, Heights, furnished

SEEDS = range(3)
STEPS = 40
# A browser has only one first plan.
BROWSERS = 5


def timed(heights: Heights, steps: int) -> Any:
    """Opens the map with a box in its middle, and drags that for so many steps."""
    with tempfile.TemporaryDirectory() as folder:
        grid, path = Path(folder, "floor.npy"), Path(folder, "floor.stepstool.json")
        np.save(grid, heights)
        solve(grid, "--resolution", RESOLUTION, "--scene", path)
        file = json.loads(path.read_text())
        middle = len(heights) * RESOLUTION / 2
        file["scene"]["edits"] = [
            {"kind": "box", "centre": [middle] * 2, "size": [1, 0.8], "height": 0.32}
        ]
        path.write_text(json.dumps(file))
        call = ["node", ROOT / "bench" / "time-drag.js", path, steps]
        return json.loads(subprocess.check_output(list(map(str, call))))


def run() -> None:
    rows = []
    for seed in SEEDS:
        result = timed(furnished(1000, 50, (25, 90), seed), STEPS)
        planned, drawn = (
            [step[moment] for step in result["later"]]
            for moment in ("planned", "drawn")
        )
        times = (median(planned), quantiles(planned, n=10)[-1], median(drawn))
        candidates = result["figures"].split(" · ")[1].split()[0]
        rows.append(
            [
                f"1,000 × 1,000, seed {seed}",
                candidates,
                *(f"{ms:.0f} ms" for ms in times),
            ]
        )
    print_table(
        [
            "Drag on",
            "Candidates",
            "New plan, median",
            "Ninth decile",
            "On screen, median",
        ],
        rows,
    )

    rows = []
    for seed in SEEDS:
        heights = furnished(240, 22, (20, 60), seed)
        results = [timed(heights, 0) for _ in range(BROWSERS)]
        ready = median(result["opening"]["at"] for result in results)
        first = median(result["first"]["planned"] for result in results)
        warm = median(
            again["planned"] for result in results for again in result["later"]
        )
        cells = (f"{ms:.0f} ms" for ms in (ready, first, warm))
        rows.append([f"240 × 240, seed {seed}", *cells, f"{first / warm:.2f}"])
    print_table(["Map", "Page ready after", "First plan", "Warm", "Ratio"], rows)
