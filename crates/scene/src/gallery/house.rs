//! The gallery's scenes that have room under things. Lengths are metres.

use stepstool_core::{HeightMap, Point};

use super::canvas::PIXEL;
use super::maps::floor;
use crate::Edit;
use crate::painting::painted;

const WALL: f64 = 0.06;
const WALL_HEIGHT: f64 = 2.2;
/// The height of the upper floor.
const UPSTAIRS: f64 = 2.4;
const LINTEL: f64 = 1.95;

/// Whole millimetres keep a link short.
fn tidy(metres: f64) -> f64 {
    (metres * 1000.0).round() / 1000.0
}

fn centre([left, top]: Point, [width, depth]: [f64; 2]) -> Point {
    [left + width / 2.0, top + depth / 2.0].map(tidy)
}

fn block(corner: Point, size: [f64; 2], height: f64) -> Edit {
    Edit::Box { centre: centre(corner, size), size, angle: 0.0, height: tidy(height) }
}

fn slab(corner: Point, size: [f64; 2], heights: [f64; 2]) -> Edit {
    let [underside, height] = heights.map(tidy);
    Edit::Slab { centre: centre(corner, size), size, angle: 0.0, underside, height }
}

/// A top with a leg at each corner.
fn on_legs(corner @ [left, top]: Point, size: [f64; 2], heights: [f64; 2]) -> Vec<Edit> {
    const LEG: f64 = 0.04;
    let (right, bottom) = (left + size[0] - LEG, top + size[1] - LEG);
    let legs = [[left, top], [right, top], [left, bottom], [right, bottom]];
    legs.map(|leg| block(leg, [LEG; 2], heights[0]))
        .into_iter()
        .chain([slab(corner, size, heights)])
        .collect()
}

/// The paper's table and chair. A crate stands under the table.
pub(super) fn table_and_chair_on_legs() -> Vec<Edit> {
    let table = on_legs([0.26, 0.12], [1.0, 0.46], [0.38, 0.40]);
    let seat = on_legs([0.52, 0.58], [0.48, 0.6], [0.22, 0.24]);
    let crate_under_the_table = block([0.32, 0.2], [0.24, 0.3], 0.16);
    [vec![crate_under_the_table], table, seat, vec![block([0.52, 1.14], [0.48, 0.04], 0.56)]]
        .concat()
}

/// A house of 6 by 4 m. On each storey a hall with the stairs runs along two rooms.
pub(super) fn two_storeys() -> HeightMap {
    const STAIRS: u32 = 15;
    const TREAD: f64 = 0.28;
    let stair = |number: u32| {
        let left = 0.8 + f64::from(number - 1) * TREAD;
        block([left, WALL], [TREAD, 0.7], f64::from(number) * UPSTAIRS / f64::from(STAIRS))
    };
    // It goes all round the stairwell, so that the wall there has no gap.
    let upper_floor = [
        ([0.0, 0.76], [6.0, 3.24]),
        ([0.0, 0.0], [0.8, 0.76]),
        ([4.72, 0.0], [1.28, 0.76]),
        ([0.0, 0.0], [6.0, WALL]),
    ];
    let mut edits: Vec<Edit> = (1..STAIRS).map(stair).collect();
    edits.extend(walls(0.0));
    edits.extend(upper_floor.map(|(corner, size)| slab(corner, size, [WALL_HEIGHT, UPSTAIRS])));
    edits.extend(walls(UPSTAIRS));
    painted(&floor(300, 200, PIXEL), &edits).expect("the house's levels are in order")
}

pub(super) fn furniture() -> Vec<Edit> {
    let table = on_legs([0.9, 2.5], [1.2, 0.7], [0.69, 0.72]);
    let chair = on_legs([1.3, 3.1], [0.4, 0.4], [0.37, 0.4]);
    let sofa = block([4.2, 3.3], [1.4, 0.64], 0.4);
    let bed = on_legs([0.3, 2.9], [1.9, 0.9], [UPSTAIRS + 0.2, UPSTAIRS + 0.48]);
    let crate_under_the_desk = block([4.7, 3.4], [0.4, 0.36], UPSTAIRS + 0.24);
    let desk = on_legs([4.4, 3.2], [1.3, 0.7], [UPSTAIRS + 0.69, UPSTAIRS + 0.72]);
    let wardrobe = block([3.06, 3.0], [0.5, 0.94], UPSTAIRS + 1.9);
    [table, chair, bed, vec![sofa, wardrobe, crate_under_the_desk], desk].concat()
}

/// The walls of one storey, with a doorway from the hall into each room.
fn walls(floor: f64) -> Vec<Edit> {
    let wall = |corner, size| slab(corner, size, [floor, floor + WALL_HEIGHT]);
    let lintel = |left| slab([left, 1.6], [0.8, WALL], [floor + LINTEL, floor + WALL_HEIGHT]);
    vec![
        wall([0.0, 0.0], [6.0, WALL]),
        wall([0.0, 4.0 - WALL], [6.0, WALL]),
        wall([0.0, 0.0], [WALL, 4.0]),
        wall([6.0 - WALL, 0.0], [WALL, 4.0]),
        wall([3.0, 1.6], [WALL, 2.4]),
        wall([0.0, 1.6], [1.9, WALL]),
        wall([2.7, 1.6], [0.7, WALL]),
        wall([4.2, 1.6], [1.8, WALL]),
        lintel(1.9),
        lintel(3.4),
    ]
}
