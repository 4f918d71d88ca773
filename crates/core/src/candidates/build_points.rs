//! Build points: where a cliff runs between two pixels, and which way it faces.

use rustc_hash::FxHashMap;

use super::svm;
use crate::geometry::{Pose, Window, ceil, distance};
use crate::model::{EPS, Point};
use crate::terrain::Ground;

/// The paper's flatness test: the share of pixels that may be on the wrong side of the line.
const MOST_MISPLACED: f64 = 0.1;
/// Beyond this many pixels to a block, the pixels around a build point are thinned out.
const FINEST_SAMPLING: f64 = 8.0;

/// Noisy edges seldom repeat, so remembering them all would only fill memory.
const MOST_PATTERNS: usize = 20_000;

const FACINGS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// The side of a pixel at the top of a cliff.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BuildPoint {
    pub top: Pose,
    /// The step `[columns, rows]` over the cliff.
    pub outward: [i32; 2],
    /// The height of the top.
    pub height: f64,
}

impl BuildPoint {
    /// The middle of the side, in pixels.
    pub fn middle(&self) -> Point {
        let corner = [self.top.col, self.top.row];
        [0, 1].map(|axis| f64::from(corner[axis]) + 0.5 + f64::from(self.outward[axis]) / 2.0)
    }

    /// The same in metres.
    pub fn place(&self, ground: &Ground) -> Point {
        self.middle().map(|pixels| pixels * ground.resolution())
    }

    /// 0 if the cliff is crossed along x, and 1 if along y.
    pub fn axis(&self) -> usize {
        usize::from(self.outward[0] == 0)
    }

    /// Sorts the points of each straight cliff together, one after the other.
    pub fn order(&self) -> u64 {
        let (corner, [dx, dy]) = ([self.top.col, self.top.row], self.outward);
        let [across, along] = [self.axis(), 1 - self.axis()].map(|axis| corner[axis] as u64);
        ((2 * dx + dy + 2) as u64) << 60 | across << 30 | along
    }

    /// The build point so many pixels back in that order, if the cliff has one there.
    pub fn before(self, ground: &Ground, pixels: i32) -> Option<Self> {
        let ([dx, dy], Pose { row, col }) = (self.outward, self.top);
        let top = Pose { row: row - pixels * dx.abs(), col: col - pixels * dy.abs() };
        let point = Self { top, height: ground.nearest_height(top, self.height), ..self };
        // With levels, a cliff at another height is another cliff.
        let is_same =
            !ground.has_levels() || (point.height - self.height).abs() <= ground.params.cliff;
        (is_same && point.is_on_a_cliff(ground)).then_some(point)
    }

    /// The build point that follows along the cliff, to one `side` (1 or -1). None where it ends.
    pub fn next(self, ground: &Ground, side: i32) -> Option<Self> {
        let ([dx, dy], Pose { row, col }) = (self.outward, self.top);
        let [along_x, along_y] = [-dy * side, dx * side];
        let if_on_top = |top: Pose, outward: [i32; 2]| {
            let height = ground.height_met(top, self.height);
            ((height - self.height).abs() <= ground.params.cliff + EPS).then_some(Self {
                top,
                outward,
                height,
            })
        };
        // The cliff turns outward, goes straight on, or else turns round this pixel's corner.
        let next = if_on_top(
            Pose { row: row + along_y + dy, col: col + along_x + dx },
            [-along_x, -along_y],
        )
        .or_else(|| if_on_top(Pose { row: row + along_y, col: col + along_x }, self.outward))
        .unwrap_or(Self { outward: [along_x, along_y], ..self });
        next.is_on_a_cliff(ground).then_some(next)
    }

    /// The height of the ground beyond the cliff. NaN if it is unknown.
    pub fn foot(&self, ground: &Ground) -> f64 {
        ground.height_met(self.beyond(), self.height)
    }

    fn beyond(&self) -> Pose {
        Pose { row: self.top.row + self.outward[1], col: self.top.col + self.outward[0] }
    }

    /// Beside unknown ground, the known side counts as the top, since scans leave shadows at the
    /// foot of a cliff.
    fn is_on_a_cliff(&self, ground: &Ground) -> bool {
        let (beyond, foot) = (self.beyond(), self.foot(ground));
        ground.contains(beyond.row, beyond.col)
            && !self.height.is_nan()
            && (foot.is_nan() || self.height - foot > ground.params.cliff + EPS)
    }
}

/// The build points between the pixels of a window and the next to their right and below.
pub(crate) fn within(ground: &Ground, window: Window) -> Vec<BuildPoint> {
    let ([rows, cols], mut points) = (ground.clip(window), Vec::new());
    let mut try_from = |top: Pose, outward: [i32; 2]| {
        let mut try_at = |height| {
            points.extend(
                Some(BuildPoint { top, outward, height }).filter(|at| at.is_on_a_cliff(ground)),
            );
        };
        match ground.stacks() {
            None => try_at(ground.height(top.row, top.col)),
            Some(stacks) => {
                let levels = stacks.at(top.row, top.col).iter().filter(|level| stacks.fits(level));
                levels.for_each(|level| try_at(level.ground));
            }
        }
    };
    for here in rows.flat_map(|row| ground.cliff_pixels(row, cols.clone())) {
        for [dx, dy] in [[1, 0], [0, 1]] {
            try_from(here, [dx, dy]);
            try_from(Pose { row: here.row + dy, col: here.col + dx }, [-dx, -dy]);
        }
    }
    points
}

/// Estimates which way cliffs face. Straight edges repeat a few patterns, so it remembers them.
pub(crate) struct Normals<'a> {
    ground: &'a Ground,
    /// The pixels within a block of a build point that faces +x, as steps `[outward, sideways]`.
    disc: Vec<[i32; 2]>,
    /// The distance between those pixels, and the longest of the steps.
    stride: i32,
    reach: i32,
    /// For each way that a cliff can face, those steps as offsets among the map's pixels.
    offsets: [Vec<i32>; 4],
    labels: Vec<i8>,
    known: FxHashMap<Vec<i8>, Option<Point>>,
}

impl<'a> Normals<'a> {
    pub fn new(ground: &'a Ground) -> Self {
        let radius = ground.pixels_to_a_block.min(f64::from(ground.rows.max(ground.cols)));
        let stride = ceil(radius / FINEST_SAMPLING - 0.01).max(1);
        let reach = ceil(radius) / stride;
        let disc: Vec<_> = (-reach..=reach)
            .flat_map(|sideways| {
                (-reach..=reach).map(move |outward| [outward * stride, sideways * stride])
            })
            .filter(|&step| distance(position(step), [0.0, 0.0]) <= radius)
            .collect();
        Self {
            ground,
            offsets: FACINGS.map(|[dx, dy]| {
                let (outward, sideways) = (dy * ground.cols + dx, dx * ground.cols - dy);
                disc.iter().map(|[along, across]| along * outward + across * sideways).collect()
            }),
            disc,
            stride,
            reach: reach * stride,
            labels: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    /// The unit normal, away from the top. None if the cliff is not straight here.
    pub fn at(&mut self, point: BuildPoint) -> Option<Point> {
        if self.is_square_on(point) {
            return Some(point.outward.map(f64::from));
        }
        self.label(point);
        let [along, across] = match self.known.get(&self.labels) {
            Some(&normal) => normal,
            None => {
                let normal = self.fit();
                if self.known.len() == MOST_PATTERNS {
                    self.known.clear();
                }
                self.known.insert(self.labels.clone(), normal);
                normal
            }
        }?;
        let [dx, dy] = point.outward.map(f64::from);
        Some([along * dx - across * dy, along * dy + across * dx])
    }

    /// Whether it is plain to see that the cliff runs along x or y, between flat squares.
    pub fn is_square_on(&self, BuildPoint { top, outward: [dx, dy], .. }: BuildPoint) -> bool {
        [-self.reach, self.reach + 1].into_iter().all(|along| {
            let (row, col) = (top.row + along * dy - self.reach, top.col + along * dx - self.reach);
            self.ground.contains(row, col)
                && self.ground.flat_side(Pose { row, col }) > 2 * self.reach
        })
    }

    /// 1 below the cliff, -1 on top of it, and 0 for what rises above it or is off the map.
    fn label(&mut self, point @ BuildPoint { top, outward: [dx, dy], height }: BuildPoint) {
        let ground = self.ground;
        let drop = height - point.foot(ground);
        let tolerance = (drop / 2.0).min(ground.params.block_height()).max(ground.params.cliff);
        let label = |other: f64| {
            let rise = other - height;
            1 - i8::from(rise > tolerance) - 2 * i8::from(rise.abs() <= tolerance)
        };
        let (reach, heights) = (self.reach, ground.map.pixels());
        let amid = !ground.has_levels()
            && ground.contains(top.row - reach, top.col - reach)
            && ground.contains(top.row + reach, top.col + reach);
        self.labels.clear();
        if let Some(facing) = FACINGS.iter().position(|way| amid && *way == [dx, dy]) {
            let (centre, offsets) = (top.row * ground.cols + top.col, self.offsets[facing].iter());
            self.labels.extend(offsets.map(|offset| label(heights[(centre + offset) as usize])));
        } else {
            self.labels.extend(self.disc.iter().map(|&[along, across]| {
                let (row, col) =
                    (top.row + along * dy + across * dx, top.col + along * dx - across * dy);
                let met = || label(ground.height_met(Pose { row, col }, height));
                if ground.contains(row, col) { met() } else { 0 }
            }));
        }
    }

    /// The ground behind a thin wall is as low as that before it, and no line has both on one side.
    /// So a second try leaves out what the top parts from the cliff's foot.
    fn fit(&self) -> Option<Point> {
        self.fit_to(&self.labels).or_else(|| {
            let in_front = self.labels_in_front();
            (in_front != self.labels).then(|| self.fit_to(&in_front))?
        })
    }

    /// The labels, with 0 for the low pixels that a flood from the foot does not come to.
    fn labels_in_front(&self) -> Vec<i8> {
        let mut labels: Vec<i8> = self.labels.iter().map(|label| (*label).min(0)).collect();
        let mut front = vec![[self.stride, 0]];
        while let Some([along, across]) = front.pop() {
            let found = self
                .disc
                .binary_search_by_key(&[across, along], |&[along, across]| [across, along]);
            if let Some(at) = found.ok().filter(|at| self.labels[*at] == 1 && labels[*at] == 0) {
                labels[at] = 1;
                front.extend(
                    FACINGS.map(|[dx, dy]| [along + dx * self.stride, across + dy * self.stride]),
                );
            }
        }
        labels
    }

    fn fit_to(&self, labels: &[i8]) -> Option<Point> {
        let labelled = self.disc.iter().zip(labels).filter(|(_, label)| **label != 0);
        let mut samples = Vec::with_capacity(self.disc.len());
        for (step, label) in labelled {
            let ([x, y], label) = (position(*step), f64::from(*label));
            samples.push([x * label, y * label, label]);
        }
        let line = svm::separate(&samples);
        let misplaced = samples.iter().filter(|sample| svm::margin(line, sample) <= 0.0).count();
        let length = distance([line[0], line[1]], [0.0, 0.0]);
        let straight = misplaced as f64 <= MOST_MISPLACED * samples.len() as f64 && length > 1e-3;
        // A very thin top is under that share, even for a line that has all of it on the wrong side.
        let has_a_top =
            samples.iter().any(|sample| sample[2] < 0.0 && svm::margin(line, sample) > 0.0);
        (straight && has_a_top).then(|| [line[0] / length, line[1] / length])
    }
}

/// A pixel's centre, seen from the middle of the build point.
fn position([outward, sideways]: [i32; 2]) -> Point {
    [f64::from(outward) - 0.5, f64::from(sideways)]
}
