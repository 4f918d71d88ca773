//! A flat with sills in its doorways. Lengths are metres.

use stepstool_core::{HeightMap, Point};

use super::canvas::PIXEL;
use super::maps::floor;
use crate::Edit;
use crate::painting::painted;

const WALL: f64 = 0.06;
const WALL_HEIGHT: f64 = 0.6;

fn upright(centre: Point, size: [f64; 2], height: f64) -> Edit {
    Edit::Box { centre, size, angle: 0.0, height }
}

fn sill(centre: Point, height: f64) -> Edit {
    upright(centre, [0.9, WALL], height)
}

/// Three rooms and a balcony off a hall, on a floor of 8 by 6 m.
pub(super) fn flat() -> HeightMap {
    let balcony = upright([6.3, 1.08], [3.4, 2.16], -0.03);
    let walls = [
        ([4.0, 2.17], [8.0, WALL]),
        ([4.0, 3.53], [8.0, WALL]),
        ([4.59, 1.1], [WALL, 2.2]),
        ([3.01, 4.75], [WALL, 2.5]),
    ];
    let mut edits = vec![balcony];
    edits.extend(walls.map(|(centre, size)| upright(centre, size, WALL_HEIGHT)));
    edits.extend([sill([1.5, 3.53], 0.012), sill([5.5, 3.53], 0.008)]);
    painted(&floor(400, 300, PIXEL), &edits).expect("the flat has one level")
}

/// Those that are too high for the robot vacuum. It drives over the two of the flat itself.
pub(super) fn sills() -> Vec<Edit> {
    vec![sill([1.5, 2.17], 0.028), sill([6.5, 2.17], 0.045)]
}
