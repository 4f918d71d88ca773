//! Rules 2 and 3 on a map with levels: the steep levels, and the clear poses.
//!
//! A pose is named by the level at its top-left corner. A square is clear if its four parts that
//! are a pixel smaller are clear and hang together, so one pass up the map finds the largest clear
//! square at each level. Where all pixels of a square share one stack the answer is plain, and so
//! the pass does its work only along outlines. For a height map, `pixels.rs` is a shortcut with the
//! same result.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pixels::{KNOWN, SAME_DOWN, SAME_RIGHT, WIDEST_FLAT, flat_sides, leading};
use super::stacks::{DOWN, LevelId, RIGHT, Stacks, Step, nearest_in};
use crate::geometry::{Pose, Run};

/// Clear poses side by side that have one index in their stacks, each a neighbour of the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ledge {
    pub poses: Run,
    pub index: u8,
}

#[derive(Debug)]
pub(super) struct LevelPoses {
    /// For each pixel that has steep levels, a bit for the index of each.
    pub steep: FxHashMap<[i32; 2], u32>,
    /// For each pixel, the side of the largest square of one stack, with nothing steep in it, that
    /// has it as its top left.
    pub flat_sides: Vec<u8>,
    /// By row, then by index, and then from left to right.
    pub ledges: Vec<Ledge>,
}

/// Rule 2 for one robot: how far its window reaches, in pixels, and the mean rise that it allows.
#[derive(Clone, Copy)]
pub(super) struct Steepness {
    pub radius: i32,
    pub limit: f64,
}

impl LevelPoses {
    pub fn new(stacks: &Stacks, steepness: Steepness, pose_side: i32) -> Self {
        let (rows, cols) = stacks.levels.dim();
        let mut flags = compare_stacks(stacks);
        let steep = steep_levels(stacks, &flags, steepness);
        for &[row, col] in steep.keys() {
            let at = row as usize * cols + col as usize;
            flags[at] = 0;
            flags[at - usize::from(col > 0)] &= !SAME_RIGHT;
            flags[at - usize::from(row > 0) * cols] &= !SAME_DOWN;
        }
        let flat_sides = flat_sides(&flags, cols);
        let mut pass = Pass::new(stacks, &steep, &flat_sides, pose_side);
        let mut ledges: Vec<_> = (0..rows as i32).rev().map(|row| pass.ledges_of(row)).collect();
        ledges.reverse();
        Self { ledges: ledges.concat(), steep, flat_sides }
    }
}

const LIKE_BOTH: u8 = SAME_RIGHT | SAME_DOWN;

/// Unknown pixels count as known here: they have a stack like any other, which is empty.
fn compare_stacks(stacks: &Stacks) -> Vec<u8> {
    let (rows, cols) = stacks.levels.dim();
    let mut flags = vec![KNOWN; rows * cols];
    for (row, flags) in flags.chunks_exact_mut(cols).enumerate() {
        let here = stacks.levels.stack_ids(row);
        let below = if row + 1 < rows { stacks.levels.stack_ids(row + 1) } else { &[] };
        for (others, flag) in [(&here[1..], SAME_RIGHT), (below, SAME_DOWN)] {
            for (flags, (own, other)) in flags.iter_mut().zip(here.iter().zip(others)) {
                *flags |= u8::from(own == other) * flag;
            }
        }
    }
    flags
}

/// A mean can pass the limit only near a rise that does, so only those windows are added up.
fn steep_levels(stacks: &Stacks, flags: &[u8], steepness: Steepness) -> FxHashMap<[i32; 2], u32> {
    let (Steepness { radius, limit }, (rows, cols)) = (steepness, stacks.levels.dim());
    let mut is_suspect = vec![false; flags.len()];
    let mut rises = Rises::default();
    let mut suspects = Vec::new();
    for (row, flags) in (0..).zip(flags.chunks_exact(cols)) {
        let mut col = leading(flags, LIKE_BOTH);
        while col < cols {
            let pixel = Pose { row, col: col as i32 };
            if rises.record(stacks, pixel) > limit {
                for near in window(pixel, radius, rows, cols) {
                    let at = near.row as usize * cols + near.col as usize;
                    suspects
                        .extend((!std::mem::replace(&mut is_suspect[at], true)).then_some(near));
                }
            }
            col += 1 + leading(&flags[col + 1..], LIKE_BOTH);
        }
    }
    let mut steep = FxHashMap::default();
    for id in suspects.into_iter().flat_map(|pixel| stacks.ids(pixel)) {
        let (level, pixel) = (stacks.level(id), Pose { row: id.row, col: id.col });
        if !stacks.fits(&level) {
            continue;
        }
        let around = window(pixel, radius, rows, cols);
        let counted = around.filter_map(|near| rises.near(stacks, near, level.ground));
        if counted.map(|rise| rise - limit).sum::<f64>() > 0.0 {
            *steep.entry([id.row, id.col]).or_default() |= 1 << id.index;
        }
    }
    steep
}

fn window(centre: Pose, radius: i32, rows: usize, cols: usize) -> impl Iterator<Item = Pose> {
    let span = move |at: i32, size: usize| (at - radius).max(0)..(at + radius + 1).min(size as i32);
    span(centre.row, rows)
        .flat_map(move |row| span(centre.col, cols).map(move |col| Pose { row, col }))
}

/// The rises of the levels. Only pixels in which one rises take any room.
#[derive(Default)]
struct Rises {
    /// For each pixel, the place after that of its lowest level's rise, or 0.
    places: Vec<u32>,
    rises: Vec<f64>,
}

impl Rises {
    /// Returns the greatest in the pixel.
    fn record(&mut self, stacks: &Stacks, pixel: Pose) -> f64 {
        let (first, (rows, cols)) = (self.rises.len(), stacks.levels.dim());
        self.rises.extend(stacks.ids(pixel).map(|id| {
            let [dx, dy] = [RIGHT, DOWN].map(|step| {
                let next = stacks.joined(id, step).unwrap_or(id);
                stacks.level(next).ground - stacks.level(id).ground
            });
            (dx * dx + dy * dy).sqrt()
        }));
        let greatest = self.rises[first..].iter().copied().fold(0.0, f64::max);
        if greatest == 0.0 {
            self.rises.truncate(first);
            return 0.0;
        }
        if self.places.is_empty() {
            self.places = vec![0; rows * cols];
        }
        self.places[pixel.row as usize * cols + pixel.col as usize] = first as u32 + 1;
        greatest
    }

    /// That of the level nearest to a height. None if the pixel is unknown.
    fn near(&self, stacks: &Stacks, Pose { row, col }: Pose, height: f64) -> Option<f64> {
        let stack = stacks.at(row, col);
        match self.places[row as usize * stacks.levels.dim().1 + col as usize] as usize {
            0 => stack.first().map(|_| 0.0),
            place => Some(self.rises[place - 1 + nearest_in(stack, height)?]),
        }
    }
}

/// The pass up the map, from right to left in each row.
struct Pass<'a> {
    stacks: &'a Stacks,
    steep: &'a FxHashMap<[i32; 2], u32>,
    flat_sides: &'a [u8],
    cols: usize,
    depth: usize,
    pose_side: i32,
    /// For each level of two rows, by whether the row is odd, the side of its largest clear square,
    /// up to a pose's. It is set only in pixels that are not plain.
    sides: [Vec<i32>; 2],
}

impl<'a> Pass<'a> {
    fn new(
        stacks: &'a Stacks,
        steep: &'a FxHashMap<[i32; 2], u32>,
        flat_sides: &'a [u8],
        pose_side: i32,
    ) -> Self {
        let (cols, depth) = (stacks.levels.dim().1, stacks.levels.depth());
        let sides = [0; 2].map(|_| vec![0; cols * depth]);
        Self { stacks, steep, flat_sides, cols, depth, pose_side, sides }
    }

    /// Whether all pixels of the pose here, and of the next to its right, share one stack.
    fn is_plain(&self, row: i32, col: i32) -> bool {
        self.flat_side(row, col) > self.pose_side
    }

    fn flat_side(&self, row: i32, col: i32) -> i32 {
        self.flat_sides[row as usize * self.cols + col as usize].into()
    }

    /// The levels to the right of one that the robot fits on, below it and across, if all are joined.
    fn square_from(&self, id @ LevelId { row, col, .. }: LevelId) -> Option<[LevelId; 3]> {
        if self.flat_side(row, col) > 1 {
            // Within one stack, each level is joined to itself.
            let next = |[down, right]: Step| LevelId { row: row + down, col: col + right, ..id };
            return Some([RIGHT, DOWN, [1, 1]].map(next));
        }
        let (right, below) = (self.stacks.joined(id, RIGHT)?, self.stacks.joined(id, DOWN)?);
        let across = self.stacks.joined(right, DOWN)?;
        (self.stacks.joined(below, RIGHT)? == across).then_some([right, below, across])
    }

    fn side(&self, id: LevelId) -> i32 {
        if self.is_plain(id.row, id.col) {
            // Only levels that are joined to another are asked about, so the robot fits.
            return self.pose_side;
        }
        self.sides[id.row as usize % 2][id.col as usize * self.depth + usize::from(id.index)]
    }

    fn work_out_side(&self, id: LevelId) -> i32 {
        let stacks = self.stacks;
        let may_be_steep = self.flat_side(id.row, id.col) == 0;
        let steep = may_be_steep.then(|| self.steep.get(&[id.row, id.col])).flatten();
        if !stacks.fits(&stacks.level(id)) || steep.is_some_and(|bits| bits >> id.index & 1 == 1) {
            return 0;
        }
        let least = |[a, b, c]: [LevelId; 3]| self.side(a).min(self.side(b)).min(self.side(c));
        (1 + self.square_from(id).map_or(0, least)).min(self.pose_side)
    }

    fn ledges_of(&mut self, row: i32) -> Vec<Ledge> {
        let mut by_index = vec![Vec::new(); self.depth];
        let flats = &self.flat_sides[row as usize * self.cols..][..self.cols];
        let widest_uneven = self.pose_side.min(WIDEST_FLAT.into()) as u8;
        let mut end = self.cols as i32;
        while end > 0 {
            let last = Pose { row, col: end - 1 };
            let uneven = flats[..end as usize].iter().rposition(|side| *side <= widest_uneven);
            let start = uneven.map_or(0, |col| col as i32 + 1).min(last.col);
            for id in self.stacks.ids(last) {
                let is_clear = if self.is_plain(row, last.col) {
                    self.stacks.fits(&self.stacks.level(id))
                } else {
                    let side = self.work_out_side(id);
                    let at = id.col as usize * self.depth + usize::from(id.index);
                    self.sides[row as usize % 2][at] = side;
                    side == self.pose_side
                };
                if is_clear {
                    self.prepend(&mut by_index[usize::from(id.index)], id, start..end);
                }
            }
            end = start;
        }
        by_index.into_iter().flat_map(|ledges| ledges.into_iter().rev()).collect()
    }

    /// Adds poses to the left of those so far. `last` is the level of the last of them.
    fn prepend(&self, ledges: &mut Vec<Ledge>, last: LevelId, cols: Range<i32>) {
        let goes_on = || {
            self.flat_side(last.row, last.col) > 1
                || self.stacks.joined(last, RIGHT).is_some_and(|to| to.index == last.index)
        };
        match ledges.last_mut() {
            Some(next) if next.poses.start == cols.end && goes_on() => {
                next.poses.start = cols.start
            }
            _ => {
                let poses = Run { row: last.row, start: cols.start, end: cols.end };
                ledges.push(Ledge { poses, index: last.index });
            }
        }
    }
}
