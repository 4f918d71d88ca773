//! Rules 1 to 3: the clear poses of a bare map, in one pass down it. Level ground is passed over.

use std::collections::VecDeque;

use super::areas::Span;
use crate::model::{EPS, HeightMap, Params};

/// So many pixels of a row are looked at together.
const STRETCH: usize = 8;

/// A pixel that is unknown, or differs from the next to its right or below.
struct Uneven {
    col: usize,
    /// An unknown pixel rises by just as much as is allowed, so that it has no say.
    rise: f64,
    is_unknown: bool,
    has_cliff_right: bool,
    has_cliff_below: bool,
}

/// `side` is that of a pose, in pixels.
pub(super) fn clear_poses(map: &HeightMap, params: &Params, side: usize) -> Vec<Span> {
    let (rows, cols) = map.heights().dim();
    let mut window = Window::new(map, params);
    // For each column, the row from which it is free with no cliff between its pixels, and the row
    // from which it has no cliff to its right.
    let (mut free_from, mut joined_from) = (vec![0; cols], vec![0; cols]);
    // The columns in which either of those may still matter, as bits.
    let mut marked = vec![0_u64; cols.div_ceil(64)];
    let mut spans = Vec::new();
    for row in 0..rows {
        window.slide_to(row);
        let mark = |marked: &mut [u64], from: &mut [usize], col: usize| {
            from[col] = row + 1;
            marked[col / 64] |= 1 << (col % 64);
        };
        window.for_each_steep(|col| mark(&mut marked, &mut free_from, col));
        for pixel in window.row(row) {
            if pixel.is_unknown {
                mark(&mut marked, &mut free_from, pixel.col);
            } else if pixel.has_cliff_right {
                mark(&mut marked, &mut joined_from, pixel.col);
            }
        }
        if let Some(top) = (row + 1).checked_sub(side) {
            let mut start = 0;
            let mut close = |end: usize, resume: usize| {
                let span = || Span { row: top, start, end: end + 1 - side };
                spans.extend((end >= start + side).then(span));
                start = resume;
            };
            for (first, word) in (0..).step_by(64).zip(&mut marked) {
                let mut bits = *word;
                while bits != 0 {
                    let col = first + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    match (free_from[col] <= top, joined_from[col] <= top) {
                        (true, true) => *word &= !(1 << (col - first)),
                        (is_free, _) => close(col + usize::from(is_free), col + 1),
                    }
                }
            }
            close(cols, cols);
        }
        // A cliff below a pixel spoils only the poses that go on beyond it.
        for pixel in window.row(row).iter().filter(|pixel| pixel.has_cliff_below) {
            mark(&mut marked, &mut free_from, pixel.col);
        }
    }
    spans
}

/// The rows that rule 2 looks at for one row.
struct Window<'a> {
    map: &'a HeightMap,
    cliff: f64,
    allowed: f64,
    reach: usize,
    top: usize,
    rows: VecDeque<Vec<Uneven>>,
    /// For each column, the sum of its rises in those rows.
    sums: Vec<f64>,
}

impl<'a> Window<'a> {
    fn new(map: &'a HeightMap, params: &Params) -> Self {
        let (rows, cols) = map.heights().dim();
        let reach = ((params.window / 2.0 / map.resolution() + EPS) as usize).min(rows.max(cols));
        let (cliff, allowed) = (params.cliff + EPS, (params.steep + EPS) * map.resolution());
        Self { map, cliff, allowed, reach, top: 0, rows: VecDeque::new(), sums: vec![0.0; cols] }
    }

    /// To be called for each row in turn.
    fn slide_to(&mut self, row: usize) {
        if row > self.reach
            && let Some(leaving) = self.rows.pop_front()
        {
            leaving.iter().for_each(|pixel| self.sums[pixel.col] -= pixel.rise);
            self.top += 1;
        }
        for row in self.top + self.rows.len()..self.map.heights().nrows().min(row + self.reach + 1)
        {
            let entering = self.read(row);
            entering.iter().for_each(|pixel| self.sums[pixel.col] += pixel.rise);
            self.rows.push_back(entering);
        }
    }

    fn row(&self, row: usize) -> &[Uneven] {
        &self.rows[row - self.top]
    }

    fn for_each_steep(&self, mut visit: impl FnMut(usize)) {
        let (reach, allowed) = (self.reach, self.allowed * self.rows.len() as f64);
        if !self.sums.iter().fold(false, |any, sum| any | (*sum > allowed)) {
            return;
        }
        let surplus = |col: usize| self.sums.get(col).map_or(0.0, |sum| sum - allowed);
        let mut total: f64 = (0..reach).map(surplus).sum();
        for col in 0..self.sums.len() {
            total += surplus(col + reach) - surplus(col.wrapping_sub(reach + 1));
            if total > 0.0 {
                visit(col);
            }
        }
    }

    /// Beyond the map, the ground goes on level.
    fn read(&self, row: usize) -> Vec<Uneven> {
        let ((rows, cols), heights) = (self.map.heights().dim(), self.map.pixels());
        let [here, below] =
            [row, (row + 1).min(rows - 1)].map(|row| &heights[row * cols..][..cols]);
        let mut found = Vec::with_capacity(self.rows.back().map_or(0, |above| 2 * above.len()));
        let mut look_at = |col: usize, here: f64, right: f64, below: f64| {
            if here == right && here == below {
                return;
            }
            let [across, down] =
                [right - here, below - here].map(|rise| (rise.abs() <= self.cliff).then_some(rise));
            let [dx, dy] = [across, down].map(|rise| rise.unwrap_or(0.0));
            found.push(Uneven {
                col,
                rise: if here.is_nan() { self.allowed } else { (dx * dx + dy * dy).sqrt() },
                is_unknown: here.is_nan(),
                has_cliff_right: across.is_none(),
                has_cliff_below: down.is_none(),
            });
        };
        let [own, right, under] = [here, &here[1..], below].map(|row| row.as_chunks::<STRETCH>().0);
        for (stretch, ((own, right), under)) in own.iter().zip(right).zip(under).enumerate() {
            // The differences of equal heights have no bit set. Those of unknown ones have.
            let differences =
                |at: usize| (own[at] - right[at]).to_bits() | (own[at] - under[at]).to_bits();
            if (0..STRETCH).fold(0, |any, at| any | differences(at)) != 0 {
                (0..STRETCH)
                    .for_each(|at| look_at(stretch * STRETCH + at, own[at], right[at], under[at]));
            }
        }
        for col in right.len() * STRETCH..cols {
            look_at(col, here[col], here[(col + 1).min(cols - 1)], below[col]);
        }
        found
    }
}
