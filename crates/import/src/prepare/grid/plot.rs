//! Finds a plot in a picture: a rectangle of data, in a margin that would be read as ground.

use std::ops::Range;

use ndarray::{ArrayView1, ArrayView2, s};

/// Lighter than this share of white is paper. Lossy compression darkens it beside ink.
const PAPER: f64 = 0.9;
/// A plot spans this share of the picture each way, and the picture has this many pixels each way.
const LEAST_SHARE: f64 = 0.25;
const LEAST_PIXELS: usize = 64;

pub(super) struct Plot {
    /// The pixels inside its frame.
    pub rows: Range<usize>,
    pub cols: Range<usize>,
    /// Whether there are ticks or labels to the left and below. Without, it may be a wall.
    pub has_axes: bool,
}

pub(super) fn find(values: ArrayView2<f64>, white: f64) -> Option<Plot> {
    let (rows, cols) = values.dim();
    // Under a colour map the margin is unknown, and the lightest value is data.
    let is_opaque = !values[[0, 0]].is_nan();
    let is_ink = |value: &f64| if is_opaque { *value < PAPER * white } else { !value.is_nan() };
    let ink_in = |part: ArrayView2<f64>| {
        part.iter().filter(|value| is_ink(value)).count() as f64 / part.len().max(1) as f64
    };
    // The picture's border is paper.
    let sides = [s![..1, ..], s![-1.., ..], s![.., ..1], s![.., -1..]];
    if rows.min(cols) < LEAST_PIXELS || sides.iter().any(|side| ink_in(values.slice(side)) > 0.05) {
        return None;
    }

    // The plot's bottom is the last long line across, and its left the first long line down.
    let long_run = |line: ArrayView1<f64>| {
        Some(longest_run(line, is_ink))
            .filter(|run| run.len() as f64 >= LEAST_SHARE * line.len() as f64)
    };
    let left = (0..cols).find(|col| long_run(values.column(*col)).is_some())?;
    // A soft edge may be ink for only a part of its length.
    let edge = (left..cols).take(3).filter_map(|col| long_run(values.column(col)));
    let down = edge.max_by_key(Range::len)?;
    let (bottom, across) = down.clone().rev().find_map(|r| Some((r, long_run(values.row(r))?)))?;
    // They meet at a corner, but for the length of a tick.
    let tick = rows.max(cols) / 40;
    if across.start.abs_diff(left) > tick || down.end - bottom > tick + 1 {
        return None;
    }
    let (top, right) = (down.start, across.end);

    let is_labelled = |margin: ArrayView2<f64>| (0.002..0.3).contains(&ink_in(margin));
    let has_axes = is_labelled(values.slice(s![top..bottom, ..left.saturating_sub(2)]))
        && is_labelled(values.slice(s![(bottom + 3).min(rows).., left..right]));
    // A wall around a room is as thick on one side as on the other, and a plot's margin is not.
    let is_off_centre = left.abs_diff(cols - right).max(top.abs_diff(rows - 1 - bottom)) > 2;
    let is_framed_data = || {
        let is_large = 3 * (bottom - top) * (right - left) > rows * cols;
        // An unknown margin does no harm unless it holds a colour bar.
        let misleads = is_opaque || is_labelled(values.slice(s![top..bottom, right..]));
        is_large && misleads && ink_in(values.slice(s![top..bottom, left..right])) > 0.75
    };
    let frame = 2 + rows.max(cols) / 400;
    let [rows, cols] =
        [top..bottom, left..right].map(|all| all.start + frame..all.end.saturating_sub(frame));
    let is_plot = has_axes || (is_off_centre && is_framed_data());
    (is_plot && !rows.is_empty() && !cols.is_empty()).then_some(Plot { rows, cols, has_axes })
}

fn longest_run(line: ArrayView1<f64>, is_ink: impl Fn(&f64) -> bool) -> Range<usize> {
    let (mut longest, mut start) = (0..0, 0);
    for (at, value) in line.iter().enumerate() {
        if !is_ink(value) {
            start = at + 1;
        } else if at + 1 - start > longest.len() {
            longest = start..at + 1;
        }
    }
    longest
}

impl Plot {
    /// The crop that keeps the plot alone, for a picture with no placement.
    pub fn crop(&self, resolution: f64) -> [f64; 4] {
        [self.cols.start, self.rows.start, self.cols.end, self.rows.end]
            .map(|pixel| pixel as f64 * resolution)
    }

    pub fn doubt(&self, resolution: f64) -> String {
        format!(
            "The picture looks like a plot, whose margin, axes and colour bar are read as ground. \
             Crop it to {}, or save the heights alone.",
            self.crop(resolution).map(crate::settings::short).join(",")
        )
    }
}
