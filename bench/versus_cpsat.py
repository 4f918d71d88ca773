"""The search against OR-Tools CP-SAT, on the maps in ../shared/cases."""

import importlib
import json
import os
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import cpsat_model
import numpy as np
from command import ROOT, median_run, milliseconds, print_table, solve
from ortools.sat.python import cp_model

SHARED = ROOT.parent / "shared"
TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Race:
    ours: float
    theirs: float
    same_answer: bool

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def target_surfaces(case: Any, export: Any) -> set[int]:
    referee = importlib.import_module("referee")
    params = referee.Params(robot_width=case["robot_width"])
    world = referee.World(
        np.load(SHARED / "cases" / case["map"]), case["resolution"], params
    )
    regions = [
        world.region[world.pose(surface["centre"])] for surface in export["surfaces"]
    ]
    return {
        regions.index(world.region[world.pose(target)]) for target in case["targets"]
    }


def best_of_cpsat(
    export: Any, wanted: set[int], optional: bool
) -> tuple[float, int | None]:
    """The least solving time over two models and two worker counts, and the optimum's blocks."""
    cover = cpsat_model.cliques(export["conflicts"])
    seconds, optimum = TIME_LIMIT, None
    for flows in (False, True):
        model = cpsat_model.build(export, cover, wanted, optional, flows)
        for workers in (os.cpu_count() or 1, 1):
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = workers
            solver.parameters.max_time_in_seconds = seconds
            if solver.solve(model) == cp_model.OPTIMAL:
                seconds = min(seconds, solver.wall_time)
                # The model's first variables are the candidates.
                built = zip(
                    export["candidates"], solver.response_proto.solution, strict=False
                )
                optimum = sum(candidate["cost"] * value for candidate, value in built)
    return seconds, optimum


def race(case: Any, exported: Path) -> Race:
    call = [SHARED / "cases" / case["map"], "--resolution", case["resolution"]]
    call += ["--robot-width", case["robot_width"]]
    call += [f"--target={x},{y}" for x, y in case["targets"] or []]
    plan = median_run((solve(*call) for _ in range(5)), "search_s")
    solve(*call, "--candidates", exported)
    export = json.loads(exported.read_text())
    wanted = (
        target_surfaces(case, export)
        if case["targets"]
        else set(range(len(export["surfaces"])))
    )
    partial = plan["status"] == "partial"
    seconds, optimum = best_of_cpsat(export, wanted, partial)
    if (
        not plan["proven"]
        or optimum is None
        or (not partial and optimum > plan["blocks"])
    ):
        raise RuntimeError(
            f"{case['map']}: {plan['summary']}, but CP-SAT gives {optimum}"
        )
    return Race(plan["stats"]["search_s"], seconds, optimum == plan["blocks"])


def row(name: str, races: list[Race]) -> list[object]:
    return [
        name,
        len(races),
        milliseconds(geometric_mean(race.ours for race in races)),
        milliseconds(geometric_mean(race.theirs for race in races)),
        f"{geometric_mean(race.ratio for race in races):.1f}",
        f"{min(race.ratio for race in races):.1f}",
        sum(race.same_answer for race in races),
    ]


def run() -> None:
    known = SHARED / "cases" / "known.json"
    if not known.exists():
        print("skipped: there is no ../shared/cases")
        return
    sys.path.append(str(SHARED))
    families = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for case in json.loads(known.read_text()):
            family, dash, _ = case["map"].partition("-")
            name = (family if dash else "single cases") + (
                ", targets" if dash and case["targets"] else ""
            )
            families[name].append(race(case, Path(folder, "candidates.json")))
    rows = [row(name, races) for name, races in families.items()]
    rows.append(row("**all**", [race for races in families.values() for race in races]))
    print_table(
        ["Maps", "Count", "Stepstool", "CP-SAT", "Ratio", "Least ratio", "Same blocks"],
        rows,
    )
