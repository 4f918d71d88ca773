//! Makes pixels larger. One that straddles a cliff takes the side that fills most of it.

use ndarray::Array2;

use super::{scaled, thin_walls};

/// `scale` is the number of old pixels to a new one, across and down.
pub(super) fn shrink(heights: &Array2<f64>, scale: [f64; 2], cliff: f64) -> Array2<f64> {
    let across = footprints(heights.ncols(), scale[0]);
    let down = footprints(heights.nrows(), scale[1]);
    let mut tops = Array2::from_elem((down.len(), across.len()), f64::NAN);
    let mut samples = Vec::new();
    let mut shrunk = Array2::from_shape_fn(tops.dim(), |(row, col)| {
        samples.clear();
        let mut unknown = 0.0;
        for &(old_row, row_share) in &down[row] {
            for &(old_col, col_share) in &across[col] {
                match (heights[[old_row, old_col]], row_share * col_share) {
                    (height, share) if height.is_nan() => unknown += share,
                    sample => samples.push(sample),
                }
            }
        }
        let known: f64 = samples.iter().map(|(_, share)| share).sum();
        if known <= unknown {
            return f64::NAN;
        }
        tops[[row, col]] = samples.iter().fold(f64::NAN, |top, (height, _)| top.max(*height));
        mean_of_larger_side(&mut samples, known, cliff)
    });
    thin_walls::restore(&mut shrunk, &tops, cliff);
    shrunk
}

/// For each new pixel, the old ones under it and how much of each.
fn footprints(count: usize, scale: f64) -> Vec<Vec<(usize, f64)>> {
    let footprint = |index: usize| {
        let (start, end) = (index as f64 * scale, (index + 1) as f64 * scale);
        (start as usize..(end.ceil() as usize).min(count))
            .map(|old| (old, end.min(old as f64 + 1.0) - start.max(old as f64)))
            .filter(|(_, share)| *share > 1e-6)
            .collect()
    };
    (0..scaled(count as f64, scale)).map(footprint).collect()
}

fn mean_of_larger_side(samples: &mut [(f64, f64)], total: f64, cliff: f64) -> f64 {
    let mut middle = samples[0].0;
    if samples.iter().any(|(height, _)| (height - middle).abs() > cliff / 2.0) {
        samples.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut passed = 0.0;
        let median = samples.iter().find(|(_, share)| {
            passed += share;
            passed >= total / 2.0 - 1e-9
        });
        middle = median.map_or(middle, |(height, _)| *height);
    }
    // Summing offsets leaves level ground at exactly its height.
    let (mut offsets, mut shares) = (0.0, 0.0);
    for (height, share) in samples.iter().filter(|(height, _)| (height - middle).abs() <= cliff) {
        offsets += (height - middle) * share;
        shares += share;
    }
    middle + offsets / shares
}
