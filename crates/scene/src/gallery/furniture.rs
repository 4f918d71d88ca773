//! What stands on the gallery's bare floors. Lengths are metres.

use stepstool_core::Point;

use crate::Edit;

fn upright(centre: Point, size: [f64; 2], height: f64) -> Edit {
    Edit::Box { centre, size, angle: 0.0, height }
}

pub(super) fn table_and_chair() -> Vec<Edit> {
    table_with_chair(upright([0.75, 0.88], [0.48, 0.6], 0.24), 1.12)
}

pub(super) fn chair_pushed_in() -> Vec<Edit> {
    table_with_chair(upright([0.75, 0.6], [0.48, 0.44], 0.24), 0.76)
}

/// The paper gives the heights of the table and of the chair's back. The seat is at three fifths
/// of the table's height, as in real furniture. It runs under the back, which then moves with it.
fn table_with_chair(seat: Edit, back_y: f64) -> Vec<Edit> {
    vec![
        seat,
        upright([0.75, back_y], [0.48, 0.12], 0.56),
        upright([0.75, 0.35], [1.0, 0.46], 0.40),
    ]
}

/// The four things that the paper names in its office. It gives no heights, so these follow from
/// the plan that it describes: one ramp four blocks high, and three single wedges.
pub(super) fn office() -> Vec<Edit> {
    let container = upright([1.65, 1.7], [0.6, 0.44], 0.32);
    let seat = upright([1.1, 1.7], [0.5, 0.6], 0.40);
    let back = upright([1.1, 1.98], [0.5, 0.04], 0.72);
    let table = Edit::Brush { points: vec![[1.0, 0.9]], radius: 0.65, height: 0.48 };
    let magazines = Edit::Box { centre: [0.85, 0.75], size: [0.4, 0.3], angle: 25.0, height: 0.56 };
    vec![container, seat, back, table, magazines]
}

pub(super) fn bridge() -> Vec<Edit> {
    vec![
        upright([0.80, 0.84], [0.72, 0.96], 0.32),
        upright([1.60, 0.60], [0.56, 0.64], 0.32),
        upright([2.20, 0.96], [0.48, 0.96], 0.40),
    ]
}

/// A flat of 8 by 6 m. A hall runs between two bedrooms and a raised bathroom above, and a sunken
/// living room and a kitchen below. The walls are cut low, and are too thin to stand on.
pub(super) fn home() -> Vec<Edit> {
    const WALL: f64 = 0.06;
    let across = |x, y, length, height| upright([x, y], [length, WALL], height);
    let down = |x, y, length| upright([x, y], [WALL, length], 0.5);
    vec![
        // The floors of the living room and the bathroom.
        upright([2.5, 4.75], [5.0, 2.5], -0.15),
        upright([4.0, 1.1], [2.0, 2.2], 0.07),
        // The walls.
        across(4.0, 2.17, 8.0, 0.5),
        across(6.5, 3.53, 3.0, 0.5),
        down(3.0, 1.1, 2.2),
        down(5.0, 1.1, 2.2),
        down(5.0, 4.75, 2.5),
        // The thresholds in their doorways. The second bedroom's is level with the floor.
        across(1.5, 2.17, 0.9, 0.008),
        across(4.0, 2.17, 0.9, 0.07),
        across(6.5, 2.17, 0.9, 0.0),
        across(6.5, 3.53, 0.9, 0.008),
    ]
}

/// The first box has no room for a ramp to each of its neighbours, so the search has to branch.
pub(super) fn crowded_corner() -> Vec<Edit> {
    vec![
        upright([0.12, 0.64], [0.24, 0.32], 0.16),
        upright([0.36, 0.44], [0.24, 0.40], 0.32),
        upright([0.48, 0.96], [0.64, 0.32], 0.40),
        upright([1.28, 0.80], [0.48, 0.32], 0.32),
        upright([1.32, 0.44], [0.40, 0.40], 0.16),
    ]
}

/// On the left, ramps both collide and cut the boxes' tops in two. BB-MST needs a few dozen
/// branches for it, which is few enough to read.
pub(super) fn crowded_office() -> Vec<Edit> {
    vec![
        upright([0.16, 0.68], [0.24, 0.32], 0.24),
        upright([0.36, 0.44], [0.24, 0.40], 0.32),
        upright([0.46, 0.96], [0.68, 0.32], 0.40),
        upright([1.32, 0.44], [0.40, 0.40], 0.16),
    ]
}
