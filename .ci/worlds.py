"""Checks the exported worlds with the simulators' own libraries.

    worlds.py STEPSTOOL

MuJoCo loads each MJCF, and balls are dropped on it. sdformat checks each SDF, which is then
rebuilt in MuJoCo from its poses and shapes, and must pass the same test.
"""

import ctypes
import ctypes.util
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import mujoco  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Each scene, and how far its ground may be from the map, in metres. The scan is noisy.
SCENES = [
    ("gallery:office", 1e-4),
    ("gallery:bridge", 1e-4),
    ("gallery:home", 1e-4),
    ("gallery:simulated-scan", 0.011),
]
# A ball sinks a little into MuJoCo's soft contacts.
SINKING = 0.001
BALL_RADIUS = 0.005


def require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(fault)


def tops(plan: Any, depth: float) -> Iterator[tuple[Array, bool]]:
    """Points on each column, off its middle, and whether the column is level there.

    They keep clear of its sides, where the corner of a cliff's pixel may jut in.
    """
    params = plan["params"]
    width = params["block"]
    length, rise = params.get("block_length", width), params.get("block_height", width)
    for structure in plan["structures"]:
        origin, (dx, dy) = structure["origin"], structure["direction"]
        for index, column in enumerate(structure["columns"]):
            for along, beside in ((0.35, -0.25), (0.7, 0.25)):
                x, y = (
                    origin
                    + (index + along) * length * np.array([dx, dy])
                    + beside * width * np.array([-dy, dx])
                )
                share = {"block": 1, "wedge_up": along, "wedge_down": 1 - along}
                pieces = column["height"] - 1 + share[column["top"]]
                z = structure["ground"][index] + pieces * rise
                yield np.array([x, depth - y, z]), column["top"] == "block"


def resting_height(xml: str, at: Array) -> float:
    """Where the underside of a ball comes to rest. It moves only up and down."""
    ball = (
        f'<body pos="{at[0]} {at[1]} {at[2] + 4 * BALL_RADIUS}">'
        f'<joint type="slide"/><geom size="{BALL_RADIUS}" condim="1" priority="1"/></body>'
    )
    model = mujoco.MjModel.from_xml_string(
        xml.replace("</worldbody>", ball + "</worldbody>")
    )
    data = mujoco.MjData(model)
    mujoco.mj_step(model, data, 300)
    return float(data.xpos[-1][2]) - BALL_RADIUS


def check_solids(xml: str, plan: Any, heights: Array, tolerance: float) -> None:
    model = mujoco.MjModel.from_xml_string(xml)
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    pixel, depth = plan["resolution"], len(heights) * plan["resolution"]

    def gap(point: Array) -> float:
        """How far the world's surface is above a point, by a ray from the sky."""
        sky, down = point + (0, 0, 10), np.array([0.0, 0, -1])
        return 10 - float(mujoco.mj_ray(model, data, sky, down, None, 1, -1, None))

    columns = list(tops(plan, depth))
    require(len(columns) > 0, "the plan builds nothing")
    for point, _ in columns:
        require(abs(gap(point)) < 1e-4, f"a column's top is not at {point}")
    ground = []
    for row, col in np.random.default_rng(0).integers(0, heights.shape, (300, 2)):
        # A height field ends at the centres of the outermost pixels.
        row, col = np.clip((row, col), 1, np.array(heights.shape) - 2)
        point = np.array(
            [(col + 0.5) * pixel, depth - (row + 0.5) * pixel, heights[row, col]]
        )
        block = plan["params"]["block"]
        if all(np.hypot(*(point - top)[:2]) > block for top, _ in columns) and (
            np.ptp(heights[row - 1 : row + 2, col - 1 : col + 2]) <= 2 * tolerance
        ):
            require(abs(gap(point)) <= tolerance, f"the ground is not at {point}")
            ground.append(point)
    ground.sort(key=lambda point: point[2])
    for point in (ground[0], ground[-1]):
        miss = resting_height(xml, point) - point[2]
        require(abs(miss) <= tolerance + SINKING, f"a ball rests {miss} m off {point}")
    for point, is_level in columns[:2] + columns[-2:]:
        # On a slope of up to 45 degrees, a ball's underside is a little above the surface.
        slack = SINKING + (0 if is_level else 0.42 * BALL_RADIUS)
        miss = resting_height(xml, point) - point[2]
        require(abs(miss) <= slack, f"a ball rests {miss} m off the column at {point}")


def check_route(places: dict[str, Any], plan: Any, depth: float) -> None:
    route = np.array(plan["drive"]["route"]) * (1, -1, 1) + (0, depth, 0)
    found = [places[f"route_{number + 1}"] for number in range(len(route))]
    require(np.allclose(found, route, atol=1e-5), "the route is not the plan's")
    require(np.allclose(places["start"], route[0], atol=1e-5), "the start is misplaced")


def numbers(element: ElementTree.Element, path: str) -> Array:
    return np.array(element.findtext(path, "").split(), dtype=float)


def rebuilt(sdf: ElementTree.Element) -> str:
    """An SDF's collisions as MJCF. They must be boxes, which all of Gazebo's engines have."""
    geoms = []
    for collision in sdf.iter("collision"):
        x, y, z, roll, pitch, yaw = numbers(collision, "pose")
        half = " ".join(map(str, numbers(collision, "geometry/box/size") / 2))
        require(half != "", "a collision is no box")
        place = f'pos="{x} {y} {z}" euler="{roll} {pitch} {yaw}"'
        geoms.append(f'<geom type="box" size="{half}" {place}/>')
    return (
        '<mujoco><compiler angle="radian" eulerseq="XYZ"/>'
        f"<worldbody>{''.join(geoms)}</worldbody></mujoco>"
    )


def check_with_sdformat(path: Path) -> str:
    """It calls what `ign sdf --check` does. Debian has that library, but not the command."""
    library = ctypes.util.find_library("sdformat12")
    if library is None:
        return "sdformat's check was skipped: there is no libsdformat12"
    require(ctypes.CDLL(library).cmdCheck(bytes(path)) == 0, "sdformat refuses the SDF")
    return "sdformat accepts it"


def check(command: str, scene: str, tolerance: float, folder: Path) -> None:
    mjcf, sdf, npy = (folder / name for name in ("world.xml", "world.sdf", "map.npy"))
    outputs = ["--json", f"--mjcf={mjcf}", f"--sdf={sdf}", f"--prepared={npy}"]
    plan = json.loads(subprocess.check_output([command, "solve", scene, *outputs]))
    heights = np.load(npy)
    depth = len(heights) * plan["resolution"]

    check_solids(mjcf.read_text(), plan, heights, tolerance)
    model = mujoco.MjModel.from_xml_path(str(mjcf))
    sites = map(model.site, range(model.nsite))
    check_route({site.name: site.pos for site in sites}, plan, depth)
    print(f"{scene}: the MJCF has its {model.ngeom} solids in place", flush=True)

    verdict, world = check_with_sdformat(sdf), ElementTree.parse(sdf).getroot()
    check_solids(rebuilt(world), plan, heights, tolerance)
    frames = {it.attrib["name"]: numbers(it, "pose")[:3] for it in world.iter("frame")}
    check_route(frames, plan, depth)
    print(f"{scene}: the SDF has its solids in place, and {verdict}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, slack in SCENES:
            check(sys.argv[1], name, slack, Path(scratch))
