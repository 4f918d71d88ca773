//! What stands on the gallery's bare floors. Lengths are metres.

use stepstool_core::Point;

use crate::Edit;

fn upright(centre: Point, size: [f64; 2], height: f64) -> Edit {
    Edit::Box { centre, size, angle: 0.0, height }
}

pub(super) fn table_and_chair() -> Vec<Edit> {
    table_with_chair_at(1.76, 2.08)
}

pub(super) fn chair_pushed_in() -> Vec<Edit> {
    table_with_chair_at(1.40, 1.72)
}

/// The paper gives the heights of the table and of the chair's back. The seat is at three fifths
/// of the table's height, as in real furniture.
fn table_with_chair_at(seat_y: f64, back_y: f64) -> Vec<Edit> {
    vec![
        upright([1.5, seat_y], [0.64, 0.48], 0.24),
        upright([1.5, back_y], [0.64, 0.16], 0.56),
        upright([1.5, 1.04], [1.6, 0.96], 0.40),
    ]
}

/// The four things that the paper names in its office.
pub(super) fn office() -> Vec<Edit> {
    let container = upright([3.16, 3.14], [0.80, 0.56], 0.32);
    let seat = upright([2.40, 3.06], [0.72, 0.80], 0.40);
    let back = upright([2.40, 3.48], [0.72, 0.04], 0.72);
    let table = Edit::Brush { points: vec![[2.30, 1.86]], radius: 1.0, height: 0.48 };
    let magazines =
        Edit::Box { centre: [2.06, 1.62], size: [0.48, 0.36], angle: 25.0, height: 0.56 };
    vec![container, seat, back, table, magazines]
}

pub(super) fn bridge() -> Vec<Edit> {
    vec![
        upright([0.80, 0.84], [0.72, 0.96], 0.32),
        upright([1.60, 0.60], [0.56, 0.64], 0.32),
        upright([2.20, 0.96], [0.48, 0.96], 0.40),
    ]
}
