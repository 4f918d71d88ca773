"""Races this build against the last release."""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from command import RELEASE, ROOT, Plan, median_run, solve

LAST_RELEASE = "ddc8a47"
TURNS = 3
# A child's peak memory counts that of the process that forked it, so a small one does the forking.
PEAK = (
    "import resource, subprocess, sys; code = subprocess.call(sys.argv[2:]);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=open(sys.argv[1], 'w'));"
    "sys.exit(code)"
)
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    plan: Plan
    megabytes: float

    @property
    def seconds(self) -> float:
        return float(self.plan["stats"]["total_s"])


def build_last_release() -> Path:
    source = ROOT / "target" / LAST_RELEASE
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    build = ["cargo", "build", "--locked", "--release", "--quiet"]
    subprocess.run(build, cwd=source, check=True)
    return source / "target" / "release"


def race(earlier: Path, *arguments: object) -> tuple[Run, Run]:
    """The median runs of this build and of the earlier one."""
    plans: dict[Path, list[Plan]] = {RELEASE: [], earlier: []}
    peaks = {}
    with tempfile.TemporaryDirectory() as folder:
        peak = Path(folder, "peak")
        wrapper = [sys.executable, "-S", "-c", PEAK, str(peak)]
        # A shared machine's speed drifts, so the two take turns.
        for build in [earlier, RELEASE] * TURNS:
            plans[build].append(solve(*arguments, wrapper=wrapper, built_in=build))
            peaks[build] = int(peak.read_text()) * PEAK_UNIT / 1e6
    now, before = (
        Run(median_run(plans[build], "total_s"), peaks[build]) for build in plans
    )
    return now, before
