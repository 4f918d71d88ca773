//! Rules 1 to 3: the clear poses of a bare map, in one pass down it. Level ground is passed over.

use std::collections::VecDeque;

use super::areas::Span;
use crate::model::{EPS, HeightMap, Params};

/// So many pixels of a row are looked at together.
const STRETCH: usize = 16;

/// `side` is that of a pose, in pixels.
pub(super) fn clear_poses(map: &HeightMap, params: &Params, side: usize) -> Vec<Span> {
    let (rows, cols) = map.heights().dim();
    let is_cliff = |rise: f64| rise.is_nan() || rise.abs() > params.cliff + EPS;
    let mut slopes = Slopes::new(map, params);
    // For each column, the row from which it is free with no cliff between its pixels, and the row
    // from which it has no cliff to its right.
    let (mut free_from, mut joined_from) = (vec![0_u32; cols], vec![0_u32; cols]);
    let (mut spans, mut brinks) = (Vec::new(), Vec::new());
    for row in 0..rows {
        let next = row as u32 + 1;
        for_each_uneven(map, row, &mut |col, [here, right, below]| {
            if here.is_nan() {
                free_from[col] = next;
            }
            if is_cliff(right - here) {
                joined_from[col] = next;
            }
            brinks.extend(is_cliff(below - here).then_some(col));
        });
        slopes.for_each_steep(row, |col| free_from[col] = next);
        if let Some(top) = (row + 1).checked_sub(side) {
            let mut start = 0;
            let mut close = |end: usize, resume: usize| {
                let span = || Span { row: top, start, end: end + 1 - side };
                spans.extend((end >= start + side).then(span));
                start = resume;
            };
            let stretches = free_from.chunks(STRETCH).zip(joined_from.chunks(STRETCH));
            for (first, (free, joined)) in (0..).step_by(STRETCH).zip(stretches) {
                let columns =
                    || free.iter().zip(joined).map(|(a, b)| [*a > top as u32, *b > top as u32]);
                if columns().fold(false, |any, [blocked, parted]| any | blocked | parted) {
                    for (col, [blocked, parted]) in (first..).zip(columns()) {
                        if blocked || parted {
                            close(col + usize::from(!blocked), col + 1);
                        }
                    }
                }
            }
            close(cols, cols);
        }
        // A cliff below a pixel spoils only the poses that go on beyond it.
        brinks.drain(..).for_each(|col| free_from[col] = next);
    }
    spans
}

/// Visits at least those pixels of a row that are unknown or differ from the next to their right or
/// below, with those three heights. Beyond the map, the ground goes on level.
fn for_each_uneven(map: &HeightMap, row: usize, visit: &mut impl FnMut(usize, [f64; 3])) {
    let (rows, cols) = map.heights().dim();
    let [here, below] =
        [row, (row + 1).min(rows - 1)].map(|row| &map.pixels()[row * cols..][..cols]);
    let differ = |[here, right, below]: [f64; 3]| (here != right) | (here != below);
    let [own, right, under] = [here, &here[1..], below].map(|row| row.as_chunks::<STRETCH>().0);
    for (stretch, ((own, right), under)) in own.iter().zip(right).zip(under).enumerate() {
        let pixels = || (0..STRETCH).map(|at| [own[at], right[at], under[at]]);
        if pixels().fold(false, |any, heights| any | differ(heights)) {
            let uneven =
                (stretch * STRETCH..).zip(pixels()).filter(|(_, heights)| differ(*heights));
            uneven.for_each(|(col, heights)| visit(col, heights));
        }
    }
    for col in right.len() * STRETCH..cols {
        visit(col, [here[col], here[(col + 1).min(cols - 1)], below[col]]);
    }
}

/// Rule 2, by a window that slides down the map. An unknown pixel counts as rising just as much as
/// is allowed, so that it has no say.
struct Slopes<'a> {
    map: &'a HeightMap,
    cliff: f64,
    allowed: f64,
    reach: usize,
    /// For each column, the sum of its rises in the window.
    sums: Vec<f64>,
    /// The columns that rise in each row of the window, from the top down.
    rows: VecDeque<Vec<(usize, f64)>>,
}

impl<'a> Slopes<'a> {
    fn new(map: &'a HeightMap, params: &Params) -> Self {
        let (rows, cols) = map.heights().dim();
        let reach = ((params.window / 2.0 / map.resolution() + EPS) as usize).min(rows.max(cols));
        let (cliff, allowed) = (params.cliff + EPS, (params.steep + EPS) * map.resolution());
        let mut slopes =
            Self { map, cliff, allowed, reach, sums: vec![0.0; cols], rows: VecDeque::new() };
        (0..reach.min(rows)).for_each(|row| slopes.add(row));
        slopes
    }

    /// To be called for each row in turn.
    fn for_each_steep(&mut self, row: usize, mut visit: impl FnMut(usize)) {
        let (reach, (rows, cols)) = (self.reach, self.map.heights().dim());
        if row + reach < rows {
            self.add(row + reach);
        }
        if row > reach
            && let Some(leaving) = self.rows.pop_front()
        {
            leaving.into_iter().for_each(|(col, rise)| self.sums[col] -= rise);
        }
        let allowed = self.allowed * self.rows.len() as f64;
        if !self.rows.iter().flatten().any(|(col, _)| self.sums[*col] > allowed) {
            return;
        }
        let surplus = |col: usize| self.sums.get(col).map_or(0.0, |sum| sum - allowed);
        let mut total: f64 = (0..reach).map(surplus).sum();
        for col in 0..cols {
            total += surplus(col + reach) - surplus(col.wrapping_sub(reach + 1));
            if total > 0.0 {
                visit(col);
            }
        }
    }

    fn add(&mut self, row: usize) {
        let unless_cliff = |rise: f64| if rise.abs() <= self.cliff { rise } else { 0.0 };
        let mut rising = Vec::new();
        for_each_uneven(self.map, row, &mut |col, [here, right, below]| {
            let (across, down) = (unless_cliff(right - here), unless_cliff(below - here));
            let rise = (across * across + down * down).sqrt();
            let rise = if here.is_nan() { self.allowed } else { rise };
            if rise > 0.0 {
                self.sums[col] += rise;
                rising.push((col, rise));
            }
        });
        self.rows.push_back(rising);
    }
}
