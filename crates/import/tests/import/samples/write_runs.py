#!/usr/bin/env python3
# mypy: disable-error-code="import-not-found,import-untyped"
"""Writes a robot's run past the scene into written/, in each kind of bag. It needs what write.py does."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from mcap.writer import Writer as McapWriter
from rosbags import rosbag1, rosbag2
from rosbags.typesys import get_types_from_msg
from write import OUT, POINTS, Messages, Z

SCENE = POINTS.reshape(-1, 3)
SECOND = 10**9
# The lidar is this far above the robot's base, and pitched down by this angle.
MAST, PITCH = 0.6, 0.4
DEFINITIONS = {
    "tf2_msgs/msg/TFMessage": "geometry_msgs/TransformStamped[] transforms",
    "octomap_msgs/msg/Octomap": "std_msgs/Header header\nbool binary\nstring id\n"
    "float64 resolution\nint8[] data",
    "livox_ros_driver2/msg/CustomPoint": "uint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\n"
    "uint8 reflectivity\nuint8 tag\nuint8 line",
    "livox_ros_driver2/msg/CustomMsg": "std_msgs/Header header\nuint64 timebase\n"
    "uint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\nCustomPoint[] points",
}


def base_at(time: float) -> tuple[Any, float]:
    """The robot's place and heading in odom, whose origin is at 2, -1 in the map."""
    return np.array([0.2 * time, 0.1 * time, 0]), 0.5 * time


def seen_at(points: Any, time: float) -> Any:
    """Points of the map, in the lidar's frame."""
    place, heading = base_at(time)
    x, y, z = (points - [2, -1, MAST] - place).T
    x, y = (
        np.cos(heading) * x + np.sin(heading) * y,
        np.cos(heading) * y - np.sin(heading) * x,
    )
    x, z = np.cos(PITCH) * x - np.sin(PITCH) * z, np.sin(PITCH) * x + np.cos(PITCH) * z
    return np.stack([x, y, z], axis=-1)


def octree(voxels: Any, depth: int = 15) -> bytes:
    """A node of a binary tree, with all that is under it."""
    numbers = ((voxels >> depth) & 1) @ [1, 2, 4]
    children = sorted(set(numbers.tolist()))
    bits: int = sum((3 if depth else 2) << 2 * child for child in children)
    below = [octree(voxels[numbers == child], depth - 1) for child in children if depth]
    return bits.to_bytes(2, "little") + b"".join(below)


class Run(Messages):  # type: ignore[misc,unused-ignore]
    def __init__(self, is_ros1: bool) -> None:
        super().__init__(is_ros1)
        for kind, definition in DEFINITIONS.items():
            if kind not in self.store.types:
                self.store.register(get_types_from_msg(definition, kind))

    def stamped(self, frame: str, time: float) -> Any:
        stamp = self.new(
            "builtin_interfaces/Time", *divmod(round(time * SECOND), SECOND)
        )
        # ROS 1 often has a slash before a frame's name in one place and not in another.
        return self.new(
            "std_msgs/Header", *[0][: self.is_ros1], stamp, "/" * self.is_ros1 + frame
        )

    def tf(
        self, parent: str, child: str, time: float, shift: Any, axis: int, angle: float
    ) -> Any:
        turn = [*np.eye(3)[axis] * np.sin(angle / 2), np.cos(angle / 2)]
        pose = self.new(
            "geometry_msgs/Transform",
            self.new("geometry_msgs/Vector3", *shift),
            self.new("geometry_msgs/Quaternion", *turn),
        )
        link = self.new(
            "geometry_msgs/TransformStamped", self.stamped(parent, time), child, pose
        )
        return self.new("tf2_msgs/TFMessage", [link])

    def scan(self, points: Any, frame: str, time: float) -> Any:
        fields = [
            self.new("sensor_msgs/PointField", "xyz"[at], 4 * at, 7, 1)
            for at in range(3)
        ]
        data = np.ascontiguousarray(points, np.float32).view(np.uint8).ravel()
        layout = [1, len(points), fields[: len(points)], False, 12, len(data)]
        return self.new(
            "sensor_msgs/PointCloud2", self.stamped(frame, time), *layout, data, True
        )

    def livox(self, points: Any, time: float) -> Any:
        items = [
            self.new("livox_ros_driver2/CustomPoint", 9, *point, 1, 2, 3)
            for point in points
        ]
        start = [
            self.stamped("livox_frame", time),
            5,
            len(items),
            1,
            np.zeros(3, np.uint8),
        ]
        return self.new("livox_ros_driver2/CustomMsg", *start, items)

    def octomap(self, data: bytes, time: float) -> Any:
        fields = [True, "OcTree", 0.02, np.frombuffer(data, np.int8)]
        return self.new("octomap_msgs/Octomap", self.stamped("map", time), *fields)

    def window(self, heights: Any, centre: Any, frame: str, time: float) -> Any:
        """A GridMap of an image whose first row is at the greatest y."""
        rows, cols = heights.shape
        axes = [("column_index", rows, rows * cols), ("row_index", cols, cols)]
        sizes = [self.new("std_msgs/MultiArrayDimension", *axis) for axis in axes]
        layer = self.new(
            "std_msgs/Float32MultiArray",
            self.new("std_msgs/MultiArrayLayout", sizes, 0),
            heights[:, ::-1].astype(np.float32).ravel(),
        )
        pose = self.new(
            "geometry_msgs/Pose",
            self.new("geometry_msgs/Point", *centre, 0),
            self.new("geometry_msgs/Quaternion", 0, 0, 0, 1),
        )
        header, info = self.stamped(frame, time), [0.02, 0.02 * cols, 0.02 * rows, pose]
        if self.is_ros1:
            start = [self.new("grid_map_msgs/GridMapInfo", header, *info)]
        else:
            start = [header, self.new("grid_map_msgs/GridMapInfo", *info)]
        return self.new(
            "grid_map_msgs/GridMap", *start, ["elevation"], [], [layer], 0, 0
        )

    def messages(self) -> Iterator[tuple[str, float, Any]]:
        """Topics, seconds and messages. Scans come between the transforms, not at them."""
        yield "/tf_static", 0, self.tf("base_link", "lidar", 0, [0, 0, MAST], 1, PITCH)
        yield (
            "/tf_static",
            0,
            self.tf("map", "turned_odom", 0, [0, 0, 0.5], 2, np.pi / 2),
        )
        for time in range(5):
            place, heading = base_at(time)
            yield "/tf", time, self.tf("map", "odom", time, [2, -1, 0], 2, 0)
            yield "/tf", time, self.tf("odom", "base_link", time, place, 2, heading)
        random = np.random.default_rng(1)
        for index, part in enumerate(np.array_split(random.permutation(SCENE), 4)):
            now, strip = (
                index + 0.25,
                POINTS[:, 10 * index : 10 * index + 10].reshape(-1, 3),
            )
            yield "/points", now, self.scan(seen_at(strip, now), "lidar", now)
            yield "/own_clock", now, self.scan(seen_at(strip, now), "lidar", now + 5000)
            yield "/late", now + 1, self.scan(seen_at(strip, now + 1), "lidar", now + 1)
            yield "/cloud_registered", now, self.scan(strip, "camera_init", now)
            yield "/livox/lidar", now, self.livox([*part, np.zeros(3)], now)
        for index in range(3):
            # The ledge comes nearer, over a floor that looks the same.
            nearer = POINTS - [2.4, -0.8, MAST]
            nearer[:, 28 - 10 * index :, 2] = 0.16 - MAST
            yield (
                "/unplaced",
                index,
                self.scan(nearer.reshape(-1, 3), "velodyne", index),
            )
            yield (
                "/unplaced_grid",
                index,
                self.window(nearer[..., 2] + MAST, [0, 0], "body", index),
            )
        # A loop is closed before the last version of the map, and then the mapper is reset.
        for index, version in enumerate(
            [SCENE[:400] + 0.05, SCENE + 0.05, SCENE, SCENE[:0]]
        ):
            yield "/rtabmap/cloud_map", index, self.scan(version, "map", index)
        air = np.concatenate([SCENE + [0, 0, 1], SCENE[:200] + [0, 0, 2]])
        yield "/rtabmap/octomap_empty_space", 0, self.scan(air, "map", 0)
        voxels = np.floor((SCENE - [0, 0, 0.01]) / 0.02).astype(int) + 2**15
        for index, data in enumerate([octree(voxels[:99]), octree(voxels), b""]):
            yield "/octomap_binary", index, self.octomap(data, index)
        for index in range(3):
            heights, x = Z[:, 10 * index : 10 * index + 20].copy(), 2.2 + 0.2 * index
            # Someone stands in the first window, and the last has lost ground that was known.
            heights[5:9, 12:16] = [1.7, heights[5:9, 12:16], heights[5:9, 12:16]][index]
            heights[:, :5] = np.nan if index == 2 else heights[:, :5]
            yield "/elevation_map", index, self.window(heights, [x, -0.8], "map", index)
            turned = np.rot90(heights, -1) - 0.5
            yield (
                "/turned",
                index,
                self.window(turned, [-0.8, -x], "turned_odom", index),
            )
        yield (
            "/elevation_map",
            3,
            self.window(np.full((2, 2), np.nan), [9, 9], "map", 3),
        )
        image = [
            self.stamped("camera", 5),
            1,
            6000,
            "mono8",
            0,
            6000,
            np.zeros(6000, np.uint8),
        ]
        for _ in range(5):
            yield "/camera/image", 5, self.new("sensor_msgs/Image", *image)

    def write(self, writer: Any) -> None:
        serialize = (
            self.store.serialize_ros1 if self.is_ros1 else self.store.serialize_cdr
        )
        topics: dict[str, Any] = {}
        for topic, time, message in sorted(self.messages(), key=lambda entry: entry[1]):
            kind = message.__msgtype__
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, kind, typestore=self.store)
            writer.write(topics[topic], round(time * SECOND), serialize(message, kind))


class Mcap:
    """The MCAP library's own writer, with the methods of those of rosbags."""

    def __init__(self, writer: Any) -> None:
        self.writer = writer

    def add_connection(self, topic: str, kind: str, typestore: Any) -> Any:
        definition = typestore.generate_msgdef(kind, ros_version=2)[0]
        schema = self.writer.register_schema(kind, "ros2msg", definition.encode())
        return self.writer.register_channel(topic, "cdr", schema)

    def write(self, channel: int, time: int, data: Any) -> None:
        self.writer.add_message(channel, time, bytes(data), time)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bag = rosbag1.Writer(folder / "run.bag")
        bag.set_compression(bag.CompressionFormat.LZ4)
        bag.chunk_threshold = 20_000
        with bag:
            Run(is_ros1=True).write(bag)
        with rosbag2.Writer(folder / "run", version=8) as database:
            Run(is_ros1=False).write(database)
        shutil.copy(folder / "run.bag", OUT)
        shutil.copy(folder / "run" / "run.db3", OUT)
    # The second one's summary has an index, but not the schemas that its channels need.
    for name, size, is_whole in [
        ("run.mcap", 20_000, True),
        ("run-terse.mcap", 500, False),
    ]:
        with open(OUT / name, "wb") as file:
            writer = McapWriter(file, chunk_size=size, repeat_schemas=is_whole)
            writer.start("ros2")
            Run(is_ros1=False).write(Mcap(writer))
            writer.finish()


if __name__ == "__main__":
    main()
