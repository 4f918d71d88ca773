"""Map to verified plan in Chromium, against the native build on one thread."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from command import RELEASE, ROOT, milliseconds, print_table
from maps import RESOLUTION, furnished, tiled

SIDE = 240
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
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "heights")
        for name, heights in maps.items():
            heights.astype("<f8").tofile(path)
            job = (path, SIDE, RESOLUTION, REPEATS)
            native = timed(RELEASE / "examples" / "time_solve", *job)
            wasm = timed("node", ROOT / "bench" / "time-solve.js", *job)
            stats = native["plan"].pop("stats")
            del wasm["plan"]["stats"]
            native_s, wasm_s = median(native["seconds"]), median(wasm["seconds"])
            rows.append(
                [
                    name,
                    stats["surfaces"],
                    f"{stats['candidates']:,}",
                    f"{stats['branches']:,}",
                    *map(milliseconds, (wasm["seconds"][0], wasm_s, native_s)),
                    f"{wasm_s / native_s:.2f}",
                    "yes" if native["plan"] == wasm["plan"] else "NO",
                ]
            )
    header = [
        "Map",
        "Surfaces",
        "Candidates",
        "Branches",
        "Chromium, first",
        "Chromium",
        "Native",
    ]
    print_table([*header, "Ratio", "Same plan"], rows)
