//! Fills the small holes of a scan, and leaves large ones unknown.

use ndarray::Array2;
use stepstool_core::Params;

use super::neighbours::{Pixel, RING, around, median, offset};

pub(super) fn fill(heights: &mut Array2<f64>, cell: f64, params: &Params) {
    // Gaps between a scanner's lines are long, but one cell wide.
    for _ in 0..2 {
        let unknown =
            heights.indexed_iter().filter(|(_, height)| height.is_nan()).map(|(pixel, _)| pixel);
        let gaps: Vec<Pixel> = unknown.filter(|pixel| is_between_known(heights, *pixel)).collect();
        fill_from_neighbours(heights, gaps);
    }
    // A hole with less area than a block could not hide much that the robot would fall into.
    let most_pixels = ((params.block / cell).powi(2) as usize).clamp(2, 1000);
    let mut open = small_holes(heights, most_pixels);
    while !open.is_empty() {
        open = fill_from_neighbours(heights, open);
    }
}

fn is_between_known(heights: &Array2<f64>, pixel: Pixel) -> bool {
    let known = RING
        .map(|step| offset(pixel, step, heights.dim()).is_some_and(|near| !heights[near].is_nan()));
    (known[1] && known[5]) || (known[3] && known[7])
}

/// Returns the pixels that have no known neighbour yet.
fn fill_from_neighbours(heights: &mut Array2<f64>, pixels: Vec<Pixel>) -> Vec<Pixel> {
    let (mut filled, mut left, mut known) = (Vec::new(), Vec::new(), Vec::new());
    for pixel in pixels {
        known.clear();
        known
            .extend(around(pixel, heights.dim()).map(|near| heights[near]).filter(|z| !z.is_nan()));
        match known.is_empty() {
            true => left.push(pixel),
            false => filled.push((pixel, median(&mut known))),
        }
    }
    filled.into_iter().for_each(|(pixel, height)| heights[pixel] = height);
    left
}

/// The pixels of the holes that are small and do not reach the border.
fn small_holes(heights: &Array2<f64>, most_pixels: usize) -> Vec<Pixel> {
    let mut unvisited = heights.mapv(f64::is_nan);
    let (mut found, mut open) = (Vec::new(), std::collections::VecDeque::new());
    for start in ndarray::indices(heights.dim()) {
        let (before, mut is_small) = (found.len(), true);
        open.extend(std::mem::take(&mut unvisited[start]).then_some(start));
        while let Some(pixel) = open.pop_front() {
            is_small &= found.len() - before < most_pixels;
            found.extend(is_small.then_some(pixel));
            for step in RING.into_iter().skip(1).step_by(2) {
                let near = offset(pixel, step, heights.dim());
                is_small &= near.is_some();
                open.extend(near.filter(|near| std::mem::take(&mut unvisited[*near])));
            }
        }
        if !is_small {
            found.truncate(before);
        }
    }
    found
}
