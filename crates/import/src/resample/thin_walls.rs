//! Keeps walls that are thinner than a pixel, without widening anything else.

use ndarray::{Array2, s};

/// Raises a pixel to `tops`, the highest point in it, where no broad ground nearby is that high.
pub(crate) fn restore(heights: &mut Array2<f64>, tops: &Array2<f64>, cliff: f64) {
    let (rows, cols) = heights.dim();
    let mut walls = Vec::new();
    for ((row, col), &top) in tops.indexed_iter() {
        if top.is_nan() || top <= heights[[row, col]] + cliff {
            continue;
        }
        // The edge of something broad lies beside a square of four pixels of its height.
        let near = heights
            .slice(s![row.max(2) - 2..(row + 3).min(rows), col.max(2) - 2..(col + 3).min(cols)]);
        let is_high = |height: &f64| *height >= top - cliff;
        if !near.windows((2, 2)).into_iter().any(|square| square.iter().all(is_high)) {
            walls.push((row, col));
        }
    }
    for pixel in walls {
        heights[pixel] = tops[pixel];
    }
}
