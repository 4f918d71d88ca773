//! Changes the size of the pixels of a map with levels.

use stepstool_core::{Level, Levels};

use super::scaled;

/// `scale` is the number of old pixels to a new one. A new pixel takes the levels of the old one at
/// its centre. Where it spans several, it takes those with the highest ground, so that no wall is lost.
pub(super) fn rescale(levels: &Levels, scale: f64, cliff: f64) -> Levels {
    let (old_rows, old_cols) = levels.dim();
    let (rows, cols) = (scaled(old_rows as f64, scale), scaled(old_cols as f64, scale));
    let centre =
        |index: usize, count: usize| (((index as f64 + 0.5) * scale) as usize).min(count - 1);
    // The old pixels whose centres lie in a new one.
    let span = |index: usize| {
        (index as f64 * scale).round() as usize..((index + 1) as f64 * scale).round() as usize
    };
    let lowest = |stack: &[Level]| stack.first().map_or(f64::NAN, |level| level.ground);
    let mut rescaled = Levels::new(rows, cols);
    for (row, col) in ndarray::indices((rows, cols)) {
        let mut stack = levels.at(centre(row, old_rows), centre(col, old_cols));
        for other in span(row).flat_map(|row| span(col).map(move |col| levels.at(row, col))) {
            let is_in_the_way = other.len() < stack.len() || lowest(other) > lowest(stack) + cliff;
            stack = if is_in_the_way && !other.is_empty() { other } else { stack };
        }
        rescaled.set(row, col..col + 1, stack);
    }
    rescaled
}
