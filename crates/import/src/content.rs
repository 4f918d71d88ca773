//! What the readers produce: a file's geometry in its own coordinates, before any setting.

use std::ops::Range;

use glam::{DVec2, DVec3};
use ndarray::Array2;

use crate::error::{Result, fault};
use crate::limits::{self, MAX_COORDINATE};
use crate::{Axis, Unit};

#[derive(Debug)]
pub(crate) enum Content {
    Grid(Grid),
    Mesh(Mesh),
    Cloud(Cloud),
}

#[derive(Debug, Clone)]
pub(crate) struct Grid {
    /// NaN where unknown.
    pub values: Array2<f64>,
    /// Each value is the one that the file stores, times the scale, plus the offset.
    pub scale: f64,
    pub offset: f64,
    pub meaning: Meaning,
    pub placement: Option<Placement>,
    /// Metres to a pixel, for a file that states that but not where it lies.
    pub resolution: Option<f64>,
    /// The heights of black and of white, if the file states them.
    pub height_range: [Option<f64>; 2],
    /// For a stated occupancy map: the levels between these two are free space.
    pub free_levels: Option<Range<f64>>,
    /// The unit of the heights, if the file states it.
    pub units: Option<Unit>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    Heights,
    /// Heights, unless the user gives a height range.
    HeightsOrGrey {
        white: f64,
    },
    Grey {
        white: f64,
    },
}

/// Where a grid lies in the world.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placement {
    /// The outer corner of the first pixel.
    pub corner: DVec2,
    /// One pixel along a row.
    pub across: DVec2,
    /// One pixel down a column.
    pub down: DVec2,
    pub measure: Measure,
}

/// The unit of a placement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Length(Unit),
    Degrees,
    /// Metres at the equator, and less towards the poles.
    Mercator,
    /// Not stated: the same as that of the heights.
    AsHeights,
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub vertices: Vec<DVec3>,
    /// Anticlockwise seen from outside. Each index is that of a usable vertex.
    pub triangles: Vec<[u32; 3]>,
    pub units: Option<Unit>,
    /// Which way is up by the format's rule or habit.
    pub up: Axis,
    pub up_is_stated: bool,
    /// Whether gravity is known to run against `up`, so that neither it nor the level is guessed.
    pub is_upright: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Cloud {
    pub points: Vec<DVec3>,
    pub units: Option<Unit>,
    /// Which way is up, if the format has a rule.
    pub up: Option<Axis>,
    /// Whether the format's users nearly always work in metres.
    pub usually_metres: bool,
    /// Set when the points are the centres of an octree's voxels.
    pub voxels: Option<Voxels>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Voxels {
    pub side: f64,
    pub occupied_leaves: usize,
}

pub(crate) fn is_usable(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all()
}

/// The metres on the ground to one of Web Mercator's at this northing, and a note that says so.
pub(crate) fn mercator_scale(northing: f64) -> (f64, String) {
    const RADIUS: f64 = 6_378_137.0;
    let scale = 1.0 / (northing / RADIUS).cosh();
    (
        scale,
        format!("Mercator's metres are {:.2} times too long here, and are made true.", 1.0 / scale),
    )
}

impl Grid {
    pub fn new(rows: usize, cols: usize, values: Vec<f64>, meaning: Meaning) -> Result<Self> {
        let values = Array2::from_shape_vec((rows, cols), values)
            .map_err(|_| fault!("the data do not fill {cols} by {rows} pixels"))?;
        Ok(Self::of(values, meaning))
    }

    pub fn of(values: Array2<f64>, meaning: Meaning) -> Self {
        Self {
            values,
            scale: 1.0,
            offset: 0.0,
            meaning,
            placement: None,
            resolution: None,
            height_range: [None; 2],
            free_levels: None,
            units: None,
        }
    }

    pub fn rescale(&mut self, scale: f64, offset: f64) {
        self.values.mapv_inplace(|value| value * scale + offset);
        (self.scale, self.offset) = (self.scale * scale, self.offset * scale + offset);
    }

    /// Makes unknown the values that stand for "no data" by custom, though no header says so.
    pub fn drop_customary_gaps(&mut self, notes: &mut Vec<String>) {
        let (mut count, mut example) = (0_usize, 0.0);
        for value in self.values.iter_mut().filter(|value| value.abs() >= 9999.0) {
            let customary = [-9999.0, -32767.0, -32768.0, -99999.0, -999999.0].contains(value);
            if customary || value.abs() > MAX_COORDINATE {
                (count, example) = (count + 1, *value);
                *value = f64::NAN;
            }
        }
        if count > 0 {
            let example = crate::settings::short(example);
            notes.push(format!("{count} pixels with the value {example} are taken as unknown."));
        }
    }
}

impl Placement {
    /// A grid whose first row is its northernmost.
    pub fn north_up(corner: DVec2, [width, height]: [f64; 2], measure: Measure) -> Self {
        Self { corner, across: DVec2::X * width, down: DVec2::NEG_Y * height, measure }
    }

    pub fn is_sound(&self) -> bool {
        [self.corner, self.across, self.down].iter().all(|part| is_usable(part.extend(0.0)))
            && self.across.perp_dot(self.down).is_normal()
    }
}

impl Cloud {
    pub fn of(mut points: Vec<DVec3>) -> Result<Self> {
        points.retain(|point| is_usable(*point));
        limits::points(points.len() as u64)?;
        Ok(Self { points, ..Self::default() })
    }

    /// Adds a point, unless it is one of the NaN points that stand for no reading.
    pub fn push(&mut self, point: DVec3) -> Result<()> {
        if is_usable(point) {
            limits::points(self.points.len() as u64 + 1)?;
            self.points.push(point);
        }
        Ok(())
    }
}
