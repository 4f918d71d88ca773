//! Turns an edge that a scanner smeared back into a cliff.
//!
//! A smear is a short, steep band between two level areas. Left alone it may pass for a slope that
//! the robot can drive, and a plan would then leave out a ramp that is needed.

use ndarray::Array2;
use stepstool_core::Params;

use super::neighbours::{Pixel, RING, around, offset};

/// Ground that is less steep than this, rise over run, is level.
const LEVEL_SLOPE: f64 = 0.25;
/// A band that rises less steeply than this from one level to the other is a real ramp.
const SMEAR_SLOPE: f64 = 0.5;
/// In cliffs. A lower band is more often a seam between two sweeps of the scanner than a step.
const LOWEST_SMEAR: f64 = 1.6;
/// The widest smear, in metres. It depends on the scanner, not on the robot.
const WIDEST_SMEAR: f64 = 0.2;

pub(super) fn sharpen(heights: &mut Array2<f64>, cell: f64, params: &Params) {
    let level = level_areas(heights, cell, params);
    let reach = ((WIDEST_SMEAR / cell).round() as isize).clamp(3, 40);
    let mut changes = Vec::new();
    for (pixel, &height) in
        heights.indexed_iter().filter(|(pixel, z)| !level[*pixel] && !z.is_nan())
    {
        let level_towards = |(down, across): (isize, isize)| {
            let line = (1..=reach).map_while(|steps| {
                let at = offset(pixel, (down * steps, across * steps), heights.dim())?;
                (!heights[at].is_nan()).then_some((steps, at))
            });
            line.into_iter().find(|(_, at)| level[*at]).map(|(steps, at)| (steps, heights[at]))
        };
        let crossings = (0..4).filter_map(|way| {
            let ((steps, one), (other_steps, other)) =
                level_towards(RING[way]).zip(level_towards(RING[way + 4]))?;
            let step = if way % 2 == 0 { std::f64::consts::SQRT_2 } else { 1.0 };
            // The pixel next to a level one is still at its height.
            let width = (steps + other_steps - 2).max(1) as f64 * step * cell;
            Some((width, one.min(other), one.max(other)))
        });
        let smears = crossings.filter(|&(width, low, high)| {
            let is_smear = high - low > (LOWEST_SMEAR * params.cliff).max(SMEAR_SLOPE * width)
                && width <= WIDEST_SMEAR.max(2.0 * cell);
            is_smear && (low..=high).contains(&height)
        });
        if let Some((_, low, high)) = smears.min_by(|a, b| a.0.total_cmp(&b.0)) {
            changes.push((pixel, if height - low < high - height { low } else { high }));
        }
    }
    changes.iter().for_each(|(pixel, height)| heights[*pixel] = *height);
    // Neighbours may have been moved to levels that differ a little, which must not part them.
    for _ in 0..2 {
        for (pixel, height) in &mut changes {
            let near = around(*pixel, heights.dim()).map(|near| heights[near] - *height);
            let same_side = near.filter(|rise| rise.abs() <= LOWEST_SMEAR * params.cliff);
            let (sum, count) =
                same_side.fold((0.0, 1.0), |(sum, count), rise| (sum + rise, count + 1.0));
            *height += sum / count;
        }
        changes.iter().for_each(|(pixel, height)| heights[*pixel] = *height);
    }
}

/// The pixels of level squares that are nearly a block wide. The crest of a smeared wall is level
/// too, and must not be widened into a ledge.
fn level_areas(heights: &Array2<f64>, cell: f64, params: &Params) -> Array2<bool> {
    let level = Array2::from_shape_fn(heights.dim(), |pixel| is_level(heights, pixel, cell));
    let side = ((0.75 * params.block / cell).round() as usize).clamp(1, 6);
    let mut areas = Array2::from_elem(level.dim(), false);
    for ((row, col), _) in level.indexed_iter().filter(|(_, level)| **level) {
        let square = || {
            ndarray::indices((side, side))
                .into_iter()
                .map(|(down, across)| (row + down, col + across))
        };
        if square().all(|pixel| level.get(pixel) == Some(&true)) {
            square().for_each(|pixel| areas[pixel] = true);
        }
    }
    areas
}

fn is_level(heights: &Array2<f64>, pixel: Pixel, cell: f64) -> bool {
    let height = heights[pixel];
    let near =
        |step| offset(pixel, step, heights.dim()).map(|at| heights[at]).filter(|z| !z.is_nan());
    let spread = |way: usize| {
        let [one, other] = [way, way + 4].map(|way| near(RING[way]).unwrap_or(height));
        one.max(other).max(height) - one.min(other).min(height)
    };
    !height.is_nan() && spread(1).max(spread(3)) <= LEVEL_SLOPE * 2.0 * cell
}
