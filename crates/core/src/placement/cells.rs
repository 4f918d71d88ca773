//! Rules 5, 7 and 9: what the ground under a ray's cells allows.

use std::cell::LazyCell;
use std::fmt;

use super::patch::Patch;
use crate::geometry::{Pose, Ray, Run};
use crate::model::{EPS, Params, Point};
use crate::support::{End, SurfaceId};
use crate::terrain::Terrain;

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

/// Where the columns stop at one end of a structure.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tip {
    /// The number of columns between it and the origin.
    pub columns: u32,
    /// The way out from there along the ray: -1 or 1.
    pub outward: f64,
}

impl Tip {
    pub const NEAR: Self = Self { columns: 0, outward: -1.0 };

    pub fn far(columns: u32) -> Self {
        Self { columns, outward: 1.0 }
    }

    pub fn of(end: End, columns: u32) -> Self {
        [Self::NEAR, Self::far(columns)][end]
    }
}

/// Bare ground at the end of a structure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Landing {
    pub ground: f64,
    /// Its highest pixel.
    pub top: f64,
    /// The lowest and highest that a column may meet it, slack included.
    pub lowest: f64,
    pub highest: f64,
}

impl Landing {
    pub fn flat(ground: f64, params: &Params) -> Self {
        let step = params.cliff + EPS;
        Self { ground, top: ground, lowest: ground - step, highest: ground + step }
    }

    pub fn meets(&self, height: f64) -> bool {
        self.lowest <= height && height <= self.highest
    }
}

/// Where the robot leaves a landing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Anchor {
    pub pose: Pose,
    pub surface: SurfaceId,
    /// The point of the axis whose nearest pose it is.
    pub on_axis: Point,
}

/// Reads the cells along rays. It keeps its buffer between calls.
pub(crate) struct Cells<'a> {
    terrain: &'a Terrain,
    pixels: &'a [f64],
    heights: Vec<f64>,
}

impl<'a> Cells<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self { terrain, pixels: terrain.map().pixels(), heights: Vec::new() }
    }

    /// Rule 5: the ground of a column, counted from 0.
    pub fn footing(&mut self, ray: Ray, column: u32) -> Result<f64, Unfit> {
        let ground = &self.terrain.ground;
        let cell = Patch::new(ground, ray, ground.span(column), ground.span(column + 1));
        self.level(&cell, ground.params.flatness * ground.params.block_height() + EPS)
    }

    /// Rule 7.
    pub fn landing(&mut self, ray: Ray, tip: Tip) -> Result<Landing, Unfit> {
        let (edge, outward) = (self.terrain.ground.span(tip.columns), tip.outward);
        let step = self.terrain.params().cliff + EPS;
        let cell = Patch::new(&self.terrain.ground, ray, edge, edge + outward);
        if !cell.on_map {
            return Err(Unfit::OffMap);
        }
        if let Some(ground) = self.terrain.ground.flat_height(cell.rows, cell.cols) {
            return Ok(Landing::flat(ground, self.terrain.params()));
        }
        let outer_half =
            Patch::new(&self.terrain.ground, ray, edge + outward / 2.0, edge + outward);
        let ground = self.level(&outer_half, step)?;
        let (mut pixels, mut level, mut top) = (0, 0, ground);
        for run in cell.runs() {
            for &height in self.along(run) {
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
            Ok(Landing { ground, top, lowest: top - step, highest: ground + step })
        }
    }

    /// Rule 9.
    pub fn anchor(&self, ray: Ray, tip: Tip) -> Result<Anchor, Unfit> {
        let ground = &self.terrain.ground;
        let (edge, outward) = (self.terrain.ground.span(tip.columns), tip.outward);
        let block = ground.params.block;
        let column =
            LazyCell::new(|| Patch::new(ground, ray, edge - outward * ground.span(1), edge));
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

    fn along(&self, run: Run) -> &'a [f64] {
        &self.pixels[self.terrain.ground.index(run.row, run.start)..][..run.len() as usize]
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
            for &height in self.along(run) {
                low = if height < low { height } else { low };
                high = if height > high { height } else { high };
                unknown |= height.is_nan();
            }
            if unknown {
                return Err(Unfit::Unknown);
            } else if high - low > 2.0 * tolerance {
                return Err(Unfit::Uneven);
            }
        }
        if low >= high {
            return if low == high { Ok(low) } else { Err(Unfit::Unknown) };
        }
        self.heights.clear();
        for run in patch.runs() {
            self.heights.extend_from_slice(self.along(run));
        }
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
