//! Where a cliff runs across a cell that it keeps from carrying a column.

use super::patch::Patch;
use crate::geometry::{Ray, difference, dot};
use crate::model::EPS;
use crate::terrain::Ground;

/// Distances past the start of a cell, in pixels. They overlap unless the cliff is square on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NextCliff {
    /// Of the last pixel that is as high as the ground before the cell.
    pub last_before: f64,
    /// Of the first that is not.
    pub first_beyond: f64,
}

/// The cliff in the cell of a column, counted from 0, that follows on from ground at `before`.
/// None if there is none, or it is too oblique for a landing to make up for.
pub(crate) fn next_cliff(ground: &Ground, ray: Ray, column: u32, before: f64) -> Option<NextCliff> {
    let cell = Patch::new(ground, ray, ground.span(column), ground.span(column + 1));
    cell.on_map.then_some(())?;
    let start = ray.at(f64::from(column) * ground.params.block_length());
    let start = start.map(|metres| metres * ground.pixels_to_a_metre);
    let tolerance = ground.params.flatness * ground.params.block_height() + EPS;
    let (mut last_before, mut first_beyond) = (0.0_f64, f64::INFINITY);
    for pixel in cell.pixels() {
        let centre = [pixel.col, pixel.row].map(|at| f64::from(at) + 0.5);
        let along = dot(difference(centre, start), ray.direction);
        if (ground.height_met(pixel, before) - before).abs() <= tolerance {
            last_before = last_before.max(along);
        } else {
            first_beyond = first_beyond.min(along);
        }
        if last_before - first_beyond > ground.pixels_to_a_block / 8.0 {
            return None;
        }
    }
    first_beyond.is_finite().then_some(NextCliff { last_before, first_beyond })
}
