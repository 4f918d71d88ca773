"""The search against OR-Tools CP-SAT, on seeded maps. Each also checks the other's optimum."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import cpsat_model
import numpy as np
from command import RELEASE, Plan, median_run, milliseconds, print_table, solve
from maps import RESOLUTION, Heights, courtyard, tiled
from ortools.sat.python import cp_model

TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Family:
    name: str
    count: int
    draw: Callable[[int], Heights]
    robot_width: float = 0.08
    # How many surfaces to link, picked at random. With 0, all of them.
    targets: int = 0


FAMILIES = [
    Family("3 × 3 tiles, as in the paper", 30, lambda seed: tiled(3, 72, seed), 0),
    Family("3 × 3 small tiles", 30, lambda seed: tiled(3, 36, seed), 0),
    Family("5 × 5 tiles", 20, lambda seed: tiled(5, 80, seed)),
    Family("5 × 5 tiles, 3 targets", 12, lambda seed: tiled(5, 80, seed), targets=3),
    Family("10 × 10 tiles", 3, lambda seed: tiled(10, 240, seed)),
    Family("Courtyards", 40, courtyard),
]


@dataclass(frozen=True)
class Race:
    ours: float
    theirs: float
    same_answer: bool

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


@dataclass(frozen=True)
class Answer:
    structures: list[Any]
    # The wanted surfaces that it leaves out.
    skipped: list[Any]

    @property
    def blocks(self) -> int:
        return sum(it["height"] for each in self.structures for it in each["columns"])

    @property
    def rank(self) -> tuple[int, int]:
        """Less is better: the most area first, and then the fewest blocks."""
        return sum(surface["poses"] for surface in self.skipped), self.blocks


def optima_of_cpsat(
    export: Any, root: int, wanted: set[int], optional: bool
) -> tuple[float, list[Answer]]:
    """The least solving time over two models and two worker counts, and the optima that they gave."""
    cover = cpsat_model.cliques(export["conflicts"])
    seconds, optima = TIME_LIMIT, []
    for flows in (False, True):
        choice = cpsat_model.build(export, cover, root, wanted, optional, flows)
        for workers in (os.cpu_count() or 1, 1):
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = workers
            solver.parameters.max_time_in_seconds = seconds
            if solver.solve(choice.model) == cp_model.OPTIMAL:
                seconds = min(seconds, solver.wall_time)
                built = zip(export["candidates"], choice.built, strict=True)
                chosen = [candidate for candidate, used in built if solver.value(used)]
                missed = (at for at in wanted if not solver.value(choice.reached[at]))
                optima.append(
                    Answer(
                        [
                            part
                            for it in chosen
                            for part in (it, it.get("beyond"))
                            if part
                        ],
                        [export["surfaces"][at] for at in missed],
                    )
                )
    return seconds, optima


def passes_verifier(answer: Answer, ours: Plan, heights: Path) -> bool:
    """Whether the answer is a valid plan for the goal of ours."""
    plan = {key: ours[key] for key in ("resolution", "params", "targets")} | {
        "status": "partial" if answer.skipped else "feasible",
        "blocks": answer.blocks,
        "structures": answer.structures,
        "skipped": [surface["centre"] for surface in answer.skipped],
    }
    path = heights.with_name("plan.json")
    path.write_text(json.dumps(plan))
    call: list[Path | str] = [RELEASE / "stepstool", "verify", heights, path]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return done.returncode == 0


def fault(plan: Plan, ours: Answer, optima: list[Answer], heights: Path) -> str | None:
    """CP-SAT has fewer rules. So its optimum is never worse, and is better only if it is invalid."""
    if not plan["proven"] or plan["blocks"] is None or not optima:
        return "one of the two proved no optimum"
    if not passes_verifier(ours, plan, heights):
        return "the verifier refuses it, so its verdicts on CP-SAT's plans mean nothing"
    for theirs in optima:
        if theirs.rank > ours.rank:
            return f"CP-SAT's optimum, {theirs.blocks} blocks, is worse"
        if theirs.rank < ours.rank and passes_verifier(theirs, plan, heights):
            return f"CP-SAT has a better valid plan, of {theirs.blocks} blocks"
    return None


def race(family: Family, seed: int, folder: Path) -> Race:
    heights, exported = folder / "map.npy", folder / "candidates.json"
    np.save(heights, family.draw(seed))
    call = [heights, "--resolution", RESOLUTION, "--robot-width", family.robot_width]
    reach_all = solve(*call, "--candidates", exported)
    export = json.loads(exported.read_text())
    surfaces = export["surfaces"]
    centres = [surface["centre"] for surface in surfaces]
    root, wanted = centres.index(reach_all["start"]), list(range(len(surfaces)))
    if family.targets:
        reachable = [at for at in wanted if centres[at] not in reach_all["skipped"]]
        wanted = np.random.default_rng(seed).permutation(reachable).tolist()
        root, wanted = wanted[0], wanted[: family.targets]
        call += ["--target={},{}".format(*centres[at]) for at in wanted]

    plan = median_run((solve(*call) for _ in range(5)), "search_s")
    skipped = [surfaces[left["surface"]] for left in plan["unreached"]]
    ours = Answer(plan["structures"], skipped)
    seconds, optima = optima_of_cpsat(export, root, set(wanted), bool(skipped))
    if why := fault(plan, ours, optima, heights):
        raise RuntimeError(f"{family.name}, seed {seed}: {plan['summary']}, but {why}")
    return Race(plan["stats"]["search_s"], seconds, optima[0].rank == ours.rank)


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
    with tempfile.TemporaryDirectory() as folder:
        results = {
            family.name: [
                race(family, seed, Path(folder)) for seed in range(family.count)
            ]
            for family in FAMILIES
        }
    rows = [row(name, races) for name, races in results.items()]
    rows.append(row("**all**", [race for races in results.values() for race in races]))
    print_table(
        ["Maps", "Count", "Stepstool", "CP-SAT", "Ratio", "Least ratio", "Same blocks"],
        rows,
    )
