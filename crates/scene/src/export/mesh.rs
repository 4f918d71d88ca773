//! Closed solids of the terrain and the structures.
//!
//! The frame is right-handed, in metres: x along the map's columns, y up its rows from the
//! bottom-left corner, z up.

use stepstool_core::ndarray::{Array2, ArrayView2, s};
use stepstool_core::{HeightMap, Plan, Structure};

use super::geometry::{pieces, point_of, range};
use crate::Error;

/// Makes an STL file of 400 MB.
const MAX_TRIANGLES: usize = 8_000_000;

/// Corners that run anticlockwise, seen from outside.
pub(super) type Triangle = [[f32; 3]; 3];

/// The terrain, then each structure.
pub(super) fn solids(map: &HeightMap, plan: &Plan) -> Result<Vec<Vec<Triangle>>, Error> {
    let block = plan.params.block;
    let mut solids = vec![terrain(map, block)?];
    solids.extend(plan.structures.iter().map(|each| structure(map, each, block)));
    Ok(solids)
}

/// Collects faces that are given in the map's left-handed frame.
struct Solid {
    triangles: Vec<Triangle>,
    map_depth: f64,
}

impl Solid {
    fn on(map: &HeightMap) -> Self {
        Self { triangles: Vec::new(), map_depth: map.heights().nrows() as f64 * map.resolution() }
    }

    /// Adds a convex face whose corners run anticlockwise, seen from outside.
    fn face(&mut self, corners: &[[f64; 3]]) {
        let placed = |[x, y, z]: [f64; 3]| [x as f32, (self.map_depth - y) as f32, z as f32];
        for pair in corners[1..].windows(2) {
            self.triangles.push([corners[0], pair[0], pair[1]].map(placed));
        }
    }
}

/// Every known pixel is a flat-topped pillar, just as it was planned on. Unknown pixels are holes.
fn terrain(map: &HeightMap, thickness: f64) -> Result<Vec<Triangle>, Error> {
    let (heights, pixel) = (map.heights(), map.resolution());
    let base = range(heights.iter().copied())[0] - thickness;
    let too_rough = || {
        Error::TooLarge(format!(
            "the terrain needs more than {MAX_TRIANGLES} triangles: crop the map, or clean it"
        ))
    };
    let mut solid = Solid::on(map);
    let mut add = |corners: [[f64; 3]; 4]| {
        solid.face(&corners.map(|[column, row, z]| [column * pixel, row * pixel, z]));
        if solid.triangles.len() > MAX_TRIANGLES { Err(too_rough()) } else { Ok(()) }
    };
    level_rectangles(heights.clone(), &mut |[left, top, right, bottom], z| {
        add([[left, top, z], [left, bottom, z], [right, bottom, z], [right, top, z]])
    })?;
    let underside = heights.mapv(|z| if z.is_nan() { z } else { base });
    level_rectangles(underside, &mut |[left, top, right, bottom], z| {
        add([[left, top, z], [right, top, z], [right, bottom, z], [left, bottom, z]])
    })?;
    walls(heights.view(), base, &mut |y, [left, right], [before, after]| {
        add([[left, y, after], [right, y, after], [right, y, before], [left, y, before]])
    })?;
    walls(heights.t(), base, &mut |x, [top, bottom], [before, after]| {
        add([[x, bottom, after], [x, top, after], [x, top, before], [x, bottom, before]])
    })?;
    Ok(solid.triangles)
}

type Added = Result<(), Error>;

/// Covers the known pixels with rectangles of one height: left, top, right and bottom, in pixels.
fn level_rectangles(
    mut uncovered: Array2<f64>,
    add: &mut dyn FnMut([f64; 4], f64) -> Added,
) -> Added {
    let (rows, columns) = uncovered.dim();
    for top in 0..rows {
        for left in 0..columns {
            let z = uncovered[[top, left]];
            if z.is_nan() {
                continue;
            }
            let right = (left..columns).find(|&x| uncovered[[top, x]] != z).unwrap_or(columns);
            let differs = |&y: &usize| (left..right).any(|x| uncovered[[y, x]] != z);
            let bottom = (top..rows).find(differs).unwrap_or(rows);
            uncovered.slice_mut(s![top..bottom, left..right]).fill(f64::NAN);
            add([left, top, right, bottom].map(|edge| edge as f64), z)?;
        }
    }
    Ok(())
}

/// Finds the steps between rows: the row after the step, the columns that it spans, and the
/// heights before and after it.
fn walls(
    heights: ArrayView2<f64>,
    base: f64,
    add: &mut dyn FnMut(f64, [f64; 2], [f64; 2]) -> Added,
) -> Added {
    let height = |row, column| heights.get([row, column]).map_or(base, |z: &f64| z.max(base));
    for row in 0..=heights.nrows() {
        let step = |column| [height(row.wrapping_sub(1), column), height(row, column)];
        let steps: Vec<[f64; 2]> = (0..heights.ncols()).map(step).collect();
        let mut start = 0;
        for run in steps.chunk_by(|a, b| a == b) {
            if run[0][0] != run[0][1] {
                add(row as f64, [start as f64, (start + run.len()) as f64], run[0])?;
            }
            start += run.len();
        }
    }
    Ok(())
}

fn structure(map: &HeightMap, structure: &Structure, block: f64) -> Vec<Triangle> {
    let mut solid = Solid::on(map);
    for piece in pieces(map, structure, block) {
        let [mut left, right] = [-0.5, 0.5].map(|side| {
            let corner = |&[along, z]: &[f64; 2]| {
                let [x, y] = point_of(structure, along, side * block);
                [x, y, z]
            };
            piece.outline.iter().map(corner).collect::<Vec<_>>()
        });
        for from in 0..left.len() {
            let to = (from + 1) % left.len();
            solid.face(&[right[from], left[from], left[to], right[to]]);
        }
        left.reverse();
        solid.face(&left);
        solid.face(&right);
    }
    solid.triangles
}
