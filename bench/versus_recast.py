"""From triangles to levels, against Recast's rasterising and compacting at the same cell size."""

import subprocess
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np
from command import RELEASE, ROOT, milliseconds, print_table
from maps import RESOLUTION
from numpy.typing import NDArray

Triangles = NDArray[np.float64]
TURNS = 5
ROOM, STOREY = 4.0, 2.8
# With these given, nothing is left to guess.
SETTINGS = "--units m --up z --level off --ceiling none --floor off --clean off"


def prism(centre: tuple[float, ...], size: tuple[float, ...], sides: int) -> Triangles:
    """An upright closed prism on this centre of its base. With four sides it is a box."""
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    ring = np.c_[np.cos(angles), np.sin(angles), np.zeros(sides)]
    low = ring / ring[:, 0].max() / 2
    up = np.array([0.0, 0.0, 1.0])
    after, middle = np.roll(low, -1, axis=0), np.zeros_like(low)
    faces = [
        (low, after, after + up),
        (low, after + up, low + up),
        (middle, after, low),
        (middle + up, low + up, after + up),
    ]
    unit = np.concatenate([np.stack(face, axis=1) for face in faces])
    return np.asarray(unit * size + centre)


def building(rooms: int, storeys: int, sides: int, degrees: float) -> Triangles:
    """A square of rooms on each storey. Each has six tables on legs, with so many sides to each part."""
    random, side = np.random.default_rng(0), rooms * ROOM
    parts = []
    for floor in STOREY * np.arange(storeys):
        parts.append(prism((side / 2, side / 2, floor - 0.2), (side, side, 0.2), 4))
        for left, near in product(ROOM * np.arange(rooms), repeat=2):
            parts.append(prism((left, near + 1.5, floor), (0.1, 3, 2.6), 4))
            parts.append(prism((left + 1.5, near, floor), (3, 0.1, 2.6), 4))
            for x, y in random.uniform(0.6, 3.4, (6, 2)) + (left, near):
                parts.append(prism((x, y, floor + 0.7), (0.9, 0.9, 0.03), sides))
                for dx, dy in product((-0.25, 0.25), repeat=2):
                    leg = (x + dx, y + dy, floor)
                    parts.append(prism(leg, (0.05, 0.05, 0.7), sides))
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.asarray(np.concatenate(parts) @ turn)


def write_stl(path: Path, triangles: Triangles) -> None:
    records = np.zeros(len(triangles), "(3,)<f4, (3,3)<f4, <u2")
    records["f1"] = triangles
    count = len(triangles).to_bytes(4, "little")
    path.write_bytes(bytes(80) + count + records.tobytes())


def time_ours(path: Path) -> float:
    call = [str(RELEASE / "stepstool"), "inspect", str(path), *SETTINGS.split()]
    started = time.perf_counter()
    subprocess.run([*call, "--cell", str(RESOLUTION)], check=True, capture_output=True)
    return time.perf_counter() - started


def run() -> None:
    recast, rows = ROOT / "target" / "recast", []
    source = ROOT / "bench" / "recast.cpp"
    subprocess.run(["c++", "-O2", source, "-lRecast", "-o", recast], check=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "building.stl")
        for rooms, storeys, sides, degrees in (
            (3, 1, 4, 0),
            (3, 2, 16, 30),
            (8, 2, 16, 0),
            (8, 2, 64, 30),
        ):
            triangles = building(rooms, storeys, sides, degrees)
            write_stl(path, triangles)
            call = [str(recast), str(path), str(RESOLUTION)]
            turns = [
                (time_ours(path), float(subprocess.check_output(call)))
                for _ in range(TURNS)
            ]
            ours, theirs = (median(times) for times in zip(*turns, strict=True))
            size = [f"{rooms * ROOM:.0f} m", storeys, f"{degrees}°"]
            times = [milliseconds(ours), milliseconds(theirs), f"{theirs / ours:.1f}"]
            rows.append([*size, f"{len(triangles):,}", *times])
    header = ["Side", "Storeys", "Turned", "Triangles"]
    print_table([*header, "Stepstool", "Recast", "Ratio"], rows)
