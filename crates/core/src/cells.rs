//! Rules 5, 7 and 9: what the ground under a ray's cells allows.

use std::fmt;

use crate::geometry::Ray;
use crate::pieces::Run;
use crate::terrain::{Pose, Terrain, ceil, floor};
use crate::{EPS, Point};

/// Why a cell cannot serve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfit {
    OffMap,
    Unknown,
    Uneven,
    Overhanging,
    Obstructed,
    NoSurface,
}

impl fmt::Display for Unfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::OffMap => "is off the map",
            Self::Unknown => "lies on unknown ground",
            Self::Uneven => "lies on ground that is not flat enough",
            Self::Overhanging => "is less than three quarters level",
            Self::Obstructed => "has an obstacle in it",
            Self::NoSurface => "leads onto no surface",
        })
    }
}

/// One end of a structure.
#[derive(Debug, Clone, Copy)]
pub(crate) enum End {
    Near,
    /// Past this many columns.
    Far(u32),
}

impl End {
    /// Where the columns stop, in blocks past the origin, and the way out from there.
    fn edge_and_way_out(self) -> (f64, f64) {
        match self {
            Self::Near => (0.0, -1.0),
            Self::Far(columns) => (f64::from(columns), 1.0),
        }
    }
}

/// Bare ground at the end of a structure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Landing {
    pub ground: f64,
    /// The lowest and highest that a column may meet it, slack included.
    pub lowest: f64,
    pub highest: f64,
    /// Whether all of the cell is level, so that no gap lies between it and the column.
    pub flush: bool,
}

impl Landing {
    pub fn meets(&self, height: f64) -> bool {
        self.lowest <= height && height <= self.highest
    }
}

/// Where the robot leaves a landing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Anchor {
    pub pose: Pose,
    pub surface: u32,
    /// The point of the axis whose nearest pose it is.
    pub on_axis: Point,
}

/// Reads the cells along rays. It keeps its buffer between calls.
pub(crate) struct Cells<'a> {
    terrain: &'a Terrain,
    heights: Vec<f64>,
}

impl<'a> Cells<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self { terrain, heights: Vec::new() }
    }

    /// Rule 5: the ground of a column, counted from 0.
    pub fn footing(&mut self, ray: Ray, column: u32) -> Result<f64, Unfit> {
        let params = self.terrain.params();
        let cell = Patch::new(self.terrain, ray, f64::from(column), f64::from(column) + 1.0);
        self.level(&cell, params.flatness * params.block + EPS)
    }

    /// Rule 7.
    pub fn landing(&mut self, ray: Ray, end: End) -> Result<Landing, Unfit> {
        let (edge, outward) = end.edge_and_way_out();
        let step = self.terrain.params().cliff + EPS;
        let cell = Patch::new(self.terrain, ray, edge, edge + outward);
        if !cell.on_map {
            return Err(Unfit::OffMap);
        }
        if let Some(ground) = self.terrain.ground.flat_height(cell.rows, cell.cols) {
            return Ok(Landing {
                ground,
                lowest: ground - step,
                highest: ground + step,
                flush: true,
            });
        }
        let outer_half = Patch::new(self.terrain, ray, edge + outward / 2.0, edge + outward);
        let ground = self.level(&outer_half, step)?;
        let (mut pixels, mut level, mut top) = (0, 0, ground);
        for run in cell.runs() {
            for &height in self.terrain.ground.heights(run) {
                pixels += 1;
                level += u32::from((height - ground).abs() <= step);
                top = if height > top { height } else { top };
            }
        }
        if top > ground + step {
            Err(Unfit::Obstructed)
        } else if 4 * level < 3 * pixels {
            Err(Unfit::Overhanging)
        } else {
            Ok(Landing {
                ground,
                lowest: top - step,
                highest: ground + step,
                flush: level == pixels,
            })
        }
    }

    /// Rule 9.
    pub fn anchor(&self, ray: Ray, end: End) -> Result<Anchor, Unfit> {
        let ground = &self.terrain.ground;
        let (edge, outward) = end.edge_and_way_out();
        let block = ground.params.block;
        let column = Patch::new(self.terrain, ray, edge - outward, edge);
        for step in 0.. {
            let distance = block / 2.0 + f64::from(step) * (ground.resolution() / 2.0);
            if distance >= block + EPS {
                break;
            }
            let on_axis = ray.at(edge * block + outward * distance);
            let pose = ground.nearest_pose(on_axis).ok_or(Unfit::OffMap)?;
            if ground.is_clear(pose) && !column.meets_square(pose, ground.pose_side) {
                let surface = self.terrain.surface_at(pose).ok_or(Unfit::NoSurface)?;
                return Ok(Anchor { pose, surface, on_axis });
            }
        }
        Err(Unfit::NoSurface)
    }

    /// The median of a patch whose pixels are all known and within `tolerance` of it.
    fn level(&mut self, patch: &Patch, tolerance: f64) -> Result<f64, Unfit> {
        if !patch.on_map {
            return Err(Unfit::OffMap);
        }
        let ground = &self.terrain.ground;
        if let Some(height) = ground.flat_height(patch.rows, patch.cols) {
            return Ok(height);
        }
        let (mut low, mut high, mut unknown) = (f64::INFINITY, f64::NEG_INFINITY, false);
        for run in patch.runs() {
            for &height in ground.heights(run) {
                low = if height < low { height } else { low };
                high = if height > high { height } else { high };
                unknown |= height.is_nan();
            }
        }
        if unknown || low > high {
            return Err(Unfit::Unknown);
        } else if low == high {
            return Ok(low);
        } else if high - low > 2.0 * tolerance {
            return Err(Unfit::Uneven);
        }
        self.heights.clear();
        patch.runs().for_each(|run| self.heights.extend_from_slice(ground.heights(run)));
        let median = median(&mut self.heights);
        if high - median < tolerance && median - low < tolerance {
            Ok(median)
        } else {
            Err(Unfit::Uneven)
        }
    }
}

fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    let (below, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        upper
    } else {
        (below.iter().copied().fold(f64::MIN, f64::max) + upper) / 2.0
    }
}

/// The pixels whose centres lie in, or on the border of, a stretch of a ray's cells.
pub(crate) struct Patch {
    on_map: bool,
    rows: [i32; 2],
    cols: [i32; 2],
    /// For a turned patch, its two pairs of parallel sides.
    sides: Option<[Band; 2]>,
}

/// The pixel columns between two parallel lines: `middle + slope * row`, give or take `reach`.
#[derive(Clone, Copy)]
struct Band {
    middle: f64,
    slope: f64,
    reach: f64,
}

impl Patch {
    /// The stretch between two distances past the origin, in blocks.
    pub fn new(terrain: &Terrain, ray: Ray, from: f64, to: f64) -> Self {
        let ground = &terrain.ground;
        let scale = ground.pixels_to_a_metre;
        let (block, slack) = (ground.params.block, EPS * scale);
        let [x, y] = ray.at((from + to) / 2.0 * block);
        let centre = [x * scale, y * scale];
        let (half_length, half_width) =
            ((to - from).abs() / 2.0 * block * scale, block / 2.0 * scale);
        let [dx, dy] = ray.direction;
        let mut on_map = true;
        let mut span = |centre: f64, along: f64, across: f64, size: i32| {
            let extent = half_length * along + half_width * across;
            on_map &= centre - extent >= -slack && centre + extent <= f64::from(size) + slack;
            let reach = extent + slack * (along + across);
            [ceil(centre - 0.5 - reach).max(0), floor(centre - 0.5 + reach).min(size - 1) + 1]
        };
        let cols = span(centre[0], dx.abs(), dy.abs(), ground.cols);
        let rows = span(centre[1], dy.abs(), dx.abs(), ground.rows);
        let band = |normal: Point, half: f64| {
            let slope = -normal[1] / normal[0];
            let middle = centre[0] - 0.5 - slope * (centre[1] - 0.5);
            Band { middle, slope, reach: (half + slack) / normal[0].abs() }
        };
        let turned = dx.abs().min(dy.abs()) > 1e-12;
        let sides = turned.then(|| [band([dx, dy], half_length), band([-dy, dx], half_width)]);
        Self { on_map, rows, cols, sides }
    }

    pub fn runs(&self) -> impl Iterator<Item = Run> {
        (self.rows[0]..self.rows[1]).filter_map(|row| self.run(row))
    }

    fn run(&self, row: i32) -> Option<Run> {
        let [mut start, mut end] = self.cols;
        for band in self.sides.iter().flatten() {
            let middle = band.middle + band.slope * f64::from(row);
            start = start.max(ceil(middle - band.reach));
            end = end.min(floor(middle + band.reach).saturating_add(1));
        }
        (start < end).then_some(Run { row, start, end })
    }

    fn meets_square(&self, corner: Pose, side: i32) -> bool {
        (self.rows[0].max(corner.row)..self.rows[1].min(corner.row + side))
            .filter_map(|row| self.run(row))
            .any(|run| run.start < corner.col + side && corner.col < run.end)
    }
}
