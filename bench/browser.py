"""Map to verified plan in Chromium, against the native build on one thread."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from command import RELEASE, ROOT, milliseconds, print_table
from maps import RESOLUTION, furnished, tiled

SIDE = 240
TURNS = 3
REPEATS = 41


def timed(*call: object) -> Any:
    """The JSON of a timer: `seconds` for each repeat, and the last `plan`."""
    one_thread = os.environ | {"RAYON_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(list(map(str, call)), env=one_thread))


def run() -> None:
    maps = {
        f"Furnished, seed {seed}": furnished(SIDE, 22, (20, 60), seed)
        for seed in range(4)
    }
    maps |= {f"{tiles} × {tiles} tiles": tiled(tiles, SIDE, 0) for tiles in (6, 10)}
    rows, times = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "heights")
        for name, heights in maps.items():
            heights.astype("<f8").tofile(path)
            job = (path, SIDE, RESOLUTION, REPEATS)
            # A shared machine's speed drifts, so the two take turns.
            turns = [
                (
                    timed(RELEASE / "examples" / "time_solve", *job),
                    timed("node", ROOT / "bench" / "time-solve.js", *job),
                )
                for _ in range(TURNS)
            ]
            native, wasm = ([turn[side] for turn in turns] for side in (0, 1))
            stats = native[0]["plan"]["stats"]
            plans = [result["plan"] | {"stats": None} for result in native + wasm]
            first = median(result["seconds"][0] for result in wasm)
            native_s, wasm_s = (
                [seconds for result in results for seconds in result["seconds"]]
                for results in (native, wasm)
            )
            times.append((first, median(wasm_s), min(wasm_s), min(native_s)))
            rows.append(
                [
                    name,
                    f"{stats['candidates']:,}",
                    f"{stats['branches']:,}",
                    *map(milliseconds, times[-1]),
                    f"{min(wasm_s) / min(native_s):.2f}",
                    "yes" if all(plan == plans[0] for plan in plans) else "NO",
                ]
            )
    means = [geometric_mean(column) for column in zip(*times, strict=True)]
    ratio = f"{means[2] / means[3]:.2f}"
    rows.append(["**Geometric mean**", "", "", *map(milliseconds, means), ratio, ""])
    header = ["Map", "Candidates", "Branches", "First call", "Median", "Fastest"]
    print_table([*header, "Fastest native", "Ratio", "Same plan"], rows)
