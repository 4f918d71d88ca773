//! A short way between two poses of one component, on which the robot's square stays clear.
//!
//! A* finds a chain of runs, and a string is pulled taut through the gates between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::{Pose, distance, floor};
use crate::model::{EPS, Point};
use crate::terrain::{Components, Ground};

/// The first and last column at which the robot can pass from one row to the next.
type Gate = [i32; 2];

#[derive(Clone, Copy)]
struct Visit {
    steps: i32,
    col: i32,
    from: usize,
    gate: Gate,
}

/// One sheet of poses, on which a point has just one that is nearest.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    pub ground: &'a Ground,
    /// Its first row.
    top: i32,
}

impl<'a> Sheet<'a> {
    pub fn of(ground: &'a Ground, pose: Pose) -> Self {
        Self { ground, top: ground.sheet_top(pose.row) }
    }

    pub fn nearest_pose(&self, point: Point) -> Option<Pose> {
        self.ground.nearest_pose(point).map(|pixel| Pose { row: self.top + pixel.row, ..pixel })
    }
}

/// It keeps its buffers between ways.
pub(super) struct Pathfinder<'a> {
    ground: &'a Ground,
    /// How each run was come to, and the runs for which that is set.
    visits: Vec<Option<Visit>>,
    visited: Vec<usize>,
}

impl<'a> Pathfinder<'a> {
    pub fn new(ground: &'a Ground) -> Self {
        Self { ground, visits: Vec::new(), visited: Vec::new() }
    }

    /// The corners of the way, both ends included. None if there is none on this sheet.
    pub fn between(
        &mut self,
        sheet: Sheet,
        poses: &Components,
        from: Point,
        to: Point,
    ) -> Option<Vec<Point>> {
        let ground = self.ground;
        let (first, last) = (sheet.nearest_pose(from)?, sheet.nearest_pose(to)?);
        if poses.component_at(first)? != poses.component_at(last)? {
            return None;
        } else if first == last || is_clear(sheet, poses, from, to) {
            return Some(vec![from, to]);
        }
        let corners = corners(&self.chain(poses, first, last)?, first, last);
        let mut way = vec![from];
        let mut ahead = corners.into_iter().map(|pose| ground.centre(pose)).chain([to]).peekable();
        // The chain of runs may have taken the way past corners that it need not touch.
        while let Some(corner) = ahead.next() {
            if !ahead.peek().is_some_and(|next| is_clear(sheet, poses, way[way.len() - 1], *next)) {
                way.push(corner);
            }
        }
        way.dedup();
        Some(way)
    }

    /// The rows on the way, each with the gate by which it is entered.
    fn chain(&mut self, poses: &Components, from: Pose, to: Pose) -> Option<Vec<(i32, Gate)>> {
        let (first, last) = (poses.run_at(from)?, poses.run_at(to)?);
        self.visited.drain(..).for_each(|run| self.visits[run] = None);
        self.visits.resize(self.visits.len().max(poses.runs.len()), None);
        self.visit(first, Visit { steps: 0, col: from.col, from: first, gate: [from.col; 2] });
        let mut queue = BinaryHeap::from([(Reverse(0), 0, first)]);
        while let Some((_, steps, run)) = queue.pop().filter(|entry| entry.2 != last) {
            let Some(here) = self.visits[run].filter(|visit| visit.steps == steps) else {
                continue;
            };
            let own = poses.runs[run];
            for next in poses.touching(own, own.row - 1).chain(poses.touching(own, own.row + 1)) {
                let other = poses.runs[next];
                let overlap = [own.start.max(other.start), own.end.min(other.end) - 1];
                let Some(gate) = gate(self.ground, own.row.min(other.row), overlap, here.col)
                else {
                    continue;
                };
                let col = here.col.clamp(gate[0], gate[1]);
                let steps = steps + 1 + (col - here.col).abs();
                if self.visits[next].is_none_or(|known| steps < known.steps) {
                    self.visit(next, Visit { steps, col, from: run, gate });
                    let at_least = steps + (to.row - other.row).abs() + (to.col - col).abs();
                    queue.push((Reverse(at_least), steps, next));
                }
            }
        }
        let runs = std::iter::successors(Some(last), |run| {
            self.visits[*run].map(|visit| visit.from).filter(|_| *run != first)
        });
        let gates = runs.map(|run| Some((poses.runs[run].row, self.visits[run]?.gate)));
        let mut chain: Vec<_> = gates.collect::<Option<_>>()?;
        chain.reverse();
        Some(chain)
    }

    fn visit(&mut self, run: usize, visit: Visit) {
        self.visits[run] = Some(visit);
        self.visited.push(run);
    }
}

/// In metres.
pub(super) fn length(corners: &[Point]) -> f64 {
    corners.windows(2).fold(0.0, |sum, pair| sum + distance(pair[0], pair[1]))
}

/// Whether the nearest pose to each point of a straight line is among these, with no cliff between.
pub(super) fn is_clear(sheet: Sheet, poses: &Components, from: Point, to: Point) -> bool {
    let ground = sheet.ground;
    let [from, to] = [from, to].map(|point| ground.among_poses(point));
    let (top, bottom) = if from[1] <= to[1] { (from, to) } else { (to, from) };
    let last_row = floor(bottom[1]);
    let slope = (bottom[0] - top[0]) / (bottom[1] - top[1]);
    let mut enters = top[0];
    (floor(top[1])..=last_row).all(|row| {
        let leaves = if row == last_row {
            bottom[0]
        } else {
            top[0] + (f64::from(row + 1) - top[1]) * slope
        };
        // A line through the very corner of a pose may be rounded to either side of it.
        let (left, right) = (enters.min(leaves) - EPS / 2.0, enters.max(leaves) + EPS / 2.0);
        enters = leaves;
        let run = poses.run_at(Pose { row: sheet.top + row, col: floor(left) });
        run.is_some_and(|run| floor(right) < poses.runs[run].end)
            && (row == last_row || ground.leads_down(Pose { row, col: floor(leaves) }))
    })
}

/// The corners of a taut string through a chain of gates.
fn corners(chain: &[(i32, Gate)], from: Pose, to: Pose) -> Vec<Pose> {
    let mut corners = vec![from];
    // The rows passed since the last corner, with the columns that both their gates allow.
    let mut stretch = Vec::new();
    for (at, &(row, way_in)) in chain.iter().enumerate() {
        let way_out = chain.get(at + 1).map_or([to.col; 2], |next| next.1);
        let shared = [way_in[0].max(way_out[0]), way_in[1].min(way_out[1])];
        if shared[0] <= shared[1] {
            stretch.push((row, shared));
        } else {
            // The robot must drive along this row to get from one gate to the other.
            let [arrive, leave] =
                if way_in[1] < way_out[0] { [shared[1], shared[0]] } else { shared };
            stretch.push((row, [arrive; 2]));
            pull_taut(&mut corners, &std::mem::take(&mut stretch));
            corners.push(Pose { row, col: leave });
        }
    }
    pull_taut(&mut corners, &stretch);
    corners.dedup();
    corners
}

/// The stretch of an overlap, nearest to `col`, that has no cliff below `row`.
fn gate(ground: &Ground, row: i32, [first, last]: Gate, col: i32) -> Option<Gate> {
    if ground.pose_side > 1 {
        return (first <= last).then_some([first, last]);
    }
    let open = |col: &i32| ground.leads_down(Pose { row, col: *col });
    let nearest = (first..=last).filter(open).min_by_key(|open| (open - col).abs())?;
    Some([
        (first..=nearest).rev().take_while(open).last()?,
        (nearest..=last).take_while(open).last()?,
    ])
}

/// Extends `corners` through the gates of consecutive rows. The last gate is a single column.
fn pull_taut(corners: &mut Vec<Pose>, mut gates: &[(i32, Gate)]) {
    while let (Some(&apex), Some(&(last_row, _))) = (corners.last(), gates.last()) {
        if apex.row == last_row {
            return;
        }
        // The slopes that pass all gates so far, each with the gate that limits it.
        let (mut least, mut most) = ((f64::NEG_INFINITY, 0), (f64::INFINITY, 0));
        let mut corner = (gates.len() - 1, 0);
        for (at, &(row, gate)) in gates.iter().enumerate().filter(|(_, gate)| gate.0 != apex.row) {
            let slope = |col: i32| f64::from(col - apex.col) / f64::from((row - apex.row).abs());
            let (left, right) = (slope(gate[0]), slope(gate[1]));
            if right < least.0 || left > most.0 {
                corner = if right < least.0 { (least.1, 0) } else { (most.1, 1) };
                break;
            }
            least = if left >= least.0 { (left, at) } else { least };
            most = if right <= most.0 { (right, at) } else { most };
        }
        let (row, gate) = gates[corner.0];
        corners.push(Pose { row, col: gate[corner.1] });
        gates = &gates[corner.0 + 1..];
    }
}
