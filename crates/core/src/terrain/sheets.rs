//! Lays the clear poses of a map with levels out on sheets, so that later stages see a flat map.
//!
//! The sheets lie one after the other down the rows, with an empty row between them. The invariant
//! is that two poses side by side on a sheet are always neighbours. A region lies on one sheet
//! unless it passes over itself, as a spiral ramp does. It is then cut between two rows, and a
//! *seam* records which poses are neighbours across the cut. A height map is one sheet with no seam.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::level_poses::Ledge;
use super::stacks::{DOWN, LevelId, RIGHT, Stacks};
use crate::geometry::{Pose, Run};
use crate::model::Error;
use crate::support::order;

/// A bit for each sheet.
type SheetSet = u128;

/// Poses whose neighbours in the next row down are on another sheet.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seam {
    pub upper: Run,
    pub lower: Run,
}

impl Seam {
    /// The part of it in the columns of a run.
    pub fn within(&self, run: Run) -> Self {
        let (start, end) = (self.upper.start.max(run.start), self.upper.end.min(run.end));
        Self { upper: Run { start, end, ..self.upper }, lower: Run { start, end, ..self.lower } }
    }
}

#[derive(Debug)]
pub(crate) struct Sheets {
    /// The rows from the top of one sheet to that of the next.
    pub stride: i32,
    pub count: i32,
    /// In the order of their upper runs.
    pub seams: Vec<Seam>,
    ledges: Ledges,
    sheet_of_ledge: Vec<u8>,
    /// All clear poses, in order.
    pub(super) runs: Vec<Run>,
}

impl Sheets {
    /// `flat_sides` are those of the stacks.
    pub(super) fn new(
        stacks: &Stacks,
        ledges: Vec<Ledge>,
        flat_sides: &[u8],
    ) -> Result<Self, Error> {
        let rows = stacks.levels.dim().0 as i32;
        let ledges = Ledges::new(ledges, rows);
        let (runs, run_of_ledge) = ledges.chained(stacks);
        let links = ledges.links(stacks, flat_sides, &run_of_ledge);
        let sheet_of_run = assign_sheets(&runs, &links)?;
        let stride = rows + 1;
        let placed = |run: usize| Run {
            row: i32::from(sheet_of_run[run]) * stride + runs[run].row,
            ..runs[run]
        };
        let mut seams = Vec::new();
        for Link { runs: [upper, lower], cols } in links {
            if sheet_of_run[upper] != sheet_of_run[lower] {
                let part = |run| Run { start: cols.start, end: cols.end, ..placed(run) };
                seams.push(Seam { upper: part(upper), lower: part(lower) });
            }
        }
        let mut placed_runs: Vec<Run> = (0..runs.len()).map(placed).collect();
        order::sort_by_key(&mut placed_runs, reading_order);
        order::sort_by_key(&mut seams, |seam| reading_order(&seam.upper));
        Ok(Self {
            stride,
            count: sheet_of_run.iter().max().map_or(1, |last| i32::from(*last) + 1),
            seams,
            sheet_of_ledge: run_of_ledge.iter().map(|run| sheet_of_run[*run]).collect(),
            ledges,
            runs: placed_runs,
        })
    }

    /// The pose that has this level at its top-left corner, if it is clear.
    pub fn pose_on(&self, level: LevelId) -> Option<Pose> {
        let sheet = self.sheet_of_ledge[self.ledges.holding(level)?];
        Some(Pose { row: i32::from(sheet) * self.stride + level.row, col: level.col })
    }
}

fn reading_order(run: &Run) -> u64 {
    order::pair(run.row as u32, run.start as u32)
}

/// The columns in which the poses of one run are neighbours of those of another in the next row.
struct Link {
    runs: [usize; 2],
    cols: Range<i32>,
}

#[derive(Debug)]
struct Ledges {
    all: Vec<Ledge>,
    /// For each row, and one more, the index of its first ledge.
    row_starts: Vec<usize>,
}

impl Ledges {
    fn new(all: Vec<Ledge>, rows: i32) -> Self {
        let first_of = |row| all.partition_point(|ledge| ledge.poses.row < row);
        Self { row_starts: (0..=rows).map(first_of).collect(), all }
    }

    fn holding(&self, LevelId { row, index, col }: LevelId) -> Option<usize> {
        let (first, end) = (self.row_starts[row as usize], self.row_starts[row as usize + 1]);
        let is_before = |ledge: &Ledge| (ledge.index, ledge.poses.end) <= (index, col);
        let at = first + self.all[first..end].partition_point(is_before);
        (at < end && self.all[at].index == index && self.all[at].poses.start <= col).then_some(at)
    }

    /// Joins ledges end to end into whole runs, in reading order. Also returns each one's run.
    fn chained(&self, stacks: &Stacks) -> (Vec<Run>, Vec<usize>) {
        let mut from_the_left: Vec<usize> = (0..self.all.len()).collect();
        order::sort_by_key(&mut from_the_left, |ledge| reading_order(&self.all[*ledge].poses));
        let (mut runs, mut run_of_ledge) = (Vec::<Run>::new(), vec![usize::MAX; self.all.len()]);
        for at in from_the_left {
            let Ledge { poses, index } = self.all[at];
            if run_of_ledge[at] == usize::MAX {
                run_of_ledge[at] = runs.len();
                runs.push(poses);
            }
            runs[run_of_ledge[at]].end = poses.end;
            let last = LevelId { row: poses.row, index, col: poses.end - 1 };
            if let Some(next) = stacks.joined(last, RIGHT).and_then(|level| self.holding(level)) {
                run_of_ledge[next] = run_of_ledge[at];
            }
        }
        (runs, run_of_ledge)
    }

    /// In the order of their upper runs, and then from left to right.
    fn links(&self, stacks: &Stacks, flat_sides: &[u8], run_of_ledge: &[usize]) -> Vec<Link> {
        let mut parts = Vec::new();
        for (&Ledge { poses: Run { row, start, end }, index }, &upper) in
            self.all.iter().zip(run_of_ledge)
        {
            let flat_sides = &flat_sides[row as usize * stacks.levels.dim().1..];
            let mut col = start;
            while col < end {
                // All along a square of one stack, the way down leads to the same index.
                let mut next = (col + i32::from(flat_sides[col as usize]).max(1)).min(end);
                let below = stacks.joined(LevelId { row, index, col }, DOWN);
                match below.and_then(|level| self.holding(level)) {
                    Some(lower) => {
                        next = next.min(self.all[lower].poses.end);
                        add_link(&mut parts, [upper, run_of_ledge[lower]], col..next);
                    }
                    None => next = col + 1,
                }
                col = next;
            }
        }
        let mut in_order: Vec<usize> = (0..parts.len()).collect();
        order::sort_by_key(&mut in_order, |at| {
            order::pair(parts[*at].runs[0] as u32, parts[*at].cols.start as u32)
        });
        let mut links = Vec::new();
        in_order
            .into_iter()
            .for_each(|at| add_link(&mut links, parts[at].runs, parts[at].cols.clone()));
        links
    }
}

fn add_link(links: &mut Vec<Link>, runs: [usize; 2], cols: Range<i32>) {
    match links.last_mut().filter(|last| last.runs == runs && last.cols.end == cols.start) {
        Some(last) => last.cols.end = cols.end,
        None => links.push(Link { runs, cols }),
    }
}

/// For each run, the runs that it is paired with.
struct Pairs {
    starts: Vec<usize>,
    others: Vec<u32>,
}

impl Pairs {
    fn new(count: usize, pairs: &[[u32; 2]]) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.as_flattened().iter().for_each(|run| starts[*run as usize] += 1);
        (1..=count).for_each(|run| starts[run] += starts[run - 1]);
        let mut others = vec![0; 2 * pairs.len()];
        for (own, other) in pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            starts[own as usize] -= 1;
            others[starts[own as usize]] = other;
        }
        Self { starts, others }
    }

    fn of(&self, run: usize) -> impl Iterator<Item = usize> {
        self.others[self.starts[run]..self.starts[run + 1]].iter().map(|other| *other as usize)
    }
}

/// The runs that may not share a sheet: they overlap or touch, and are not neighbours all along.
fn rivals(runs: &[Run], links: &[Link]) -> Pairs {
    let is_linked_all_along = |upper: usize, lower: usize| {
        let shared = runs[upper].start.max(runs[lower].start)..runs[upper].end.min(runs[lower].end);
        let first =
            links.partition_point(|link| (link.runs[0], link.cols.start) < (upper, shared.start));
        links.get(first).is_some_and(|link| link.runs == [upper, lower] && link.cols == shared)
    };
    let mut pairs = Vec::new();
    for (own, run) in runs.iter().enumerate() {
        // Each pair is found from the run that starts first.
        let mut pair_with = |row: i32, starts: Range<i32>, is_rival: &dyn Fn(usize) -> bool| {
            let first =
                runs.partition_point(|other| (other.row, other.start) < (row, starts.start));
            let within = (first..runs.len())
                .take_while(|other| runs[*other].row == row && runs[*other].start < starts.end);
            pairs.extend(
                within.filter(|other| is_rival(*other)).map(|other| [own as u32, other as u32]),
            );
        };
        pair_with(run.row, run.start..run.end + 1, &|other| other > own);
        pair_with(run.row + 1, run.start..run.end, &|other| !is_linked_all_along(own, other));
        pair_with(run.row - 1, run.start + 1..run.end, &|other| !is_linked_all_along(other, own));
    }
    Pairs::new(runs.len(), &pairs)
}

/// Grows patches of linked runs that hold no rivals, and puts each on the first sheet that is free.
/// Long runs go first, so that a floor stays whole and the seam falls on what stands over it.
fn assign_sheets(runs: &[Run], links: &[Link]) -> Result<Vec<u8>, Error> {
    let linked: Vec<_> = links.iter().map(|link| link.runs.map(|run| run as u32)).collect();
    let (linked, rivals) = (Pairs::new(runs.len(), &linked), rivals(runs, links));
    let mut longest_first: Vec<usize> = (0..runs.len()).collect();
    order::sort_by_key(&mut longest_first, |run| (!runs[*run].len()).into());
    let (mut patch_of, mut sheet_of) = (vec![None; runs.len()], vec![0; runs.len()]);
    for seed in longest_first {
        let (mut patch, mut taken): (Vec<usize>, SheetSet) = (Vec::new(), 0);
        let mut front = BinaryHeap::from([(0, seed)]);
        while let Some((_, run)) = front.pop() {
            if patch_of[run].is_some() || rivals.of(run).any(|other| patch_of[other] == Some(seed))
            {
                continue;
            }
            for other in rivals.of(run).filter(|other| patch_of[*other].is_some()) {
                taken |= 1 << sheet_of[other];
            }
            patch_of[run] = Some(seed);
            patch.push(run);
            front.extend(linked.of(run).map(|other| (runs[other].len(), other)));
        }
        if taken == SheetSet::MAX {
            let message = "too many surfaces lie over each other: crop the map, or set a ceiling";
            return Err(Error::Map(message.into()));
        }
        patch.into_iter().for_each(|run| sheet_of[run] = taken.trailing_ones() as u8);
    }
    Ok(sheet_of)
}
