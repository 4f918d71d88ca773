"""Large furnished floors: how time and memory grow."""

import sys
import tempfile
from pathlib import Path
from statistics import mean

import numpy as np
from command import print_table, solve
from maps import RESOLUTION, furnished

SEEDS = range(8)
# A child's peak memory counts that of the process that forked it, so a small one does the forking.
PEAK = (
    "import resource, subprocess, sys; code = subprocess.call(sys.argv[2:]);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=open(sys.argv[1], 'w'));"
    "sys.exit(code)"
)
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


def run() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path, peak = Path(folder, "floor.npy"), Path(folder, "peak")
        for side, pieces in ((632, 20), (1095, 60), (2000, 200)):
            plans, megabytes = [], []
            for seed in SEEDS:
                np.save(path, furnished(side, pieces, (25, 90), seed))
                wrapper = [sys.executable, "-S", "-c", PEAK, str(peak)]
                plans.append(solve(path, "--resolution", RESOLUTION, wrapper=wrapper))
                megabytes.append(int(peak.read_text()) * PEAK_UNIT / 1e6)
            stats = [plan["stats"] for plan in plans]
            seconds = [stat["total_s"] for stat in stats]
            rows.append(
                [
                    f"{side:,} × {side:,}",
                    f"{mean(stat['surfaces'] for stat in stats):.0f}",
                    f"{mean(stat['candidates'] for stat in stats):,.0f}",
                    f"{sum(plan['proven'] for plan in plans)} of {len(plans)}",
                    f"{mean(seconds):.2f} s",
                    f"{max(seconds):.2f} s",
                    f"{max(megabytes):.0f} MB",
                ]
            )
    print_table(
        [
            "Pixels",
            "Surfaces",
            "Candidates",
            "Proven",
            "Mean",
            "Slowest",
            "Peak memory",
        ],
        rows,
    )
