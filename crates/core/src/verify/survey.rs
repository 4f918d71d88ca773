//! Rules 3 and 4: where the robot can drive before anything is built.

use super::areas::{Area, Areas, Pose, Span};
use super::poses::clear_poses;
use crate::model::{EPS, Error, HeightMap, Params, Point};

/// With fewer pixels to a block, a cell's pixels say too little about its ground.
const LEAST_PIXELS_TO_A_BLOCK: f64 = 4.0;

/// The regions of a bare map. One survey serves all plans for that map and those parameters.
#[derive(Debug)]
pub(crate) struct Survey {
    pub(super) params: Params,
    pub(super) resolution: f64,
    pub(super) rows: usize,
    pub(super) cols: usize,
    /// In pixels.
    pub(super) pose_side: usize,
    /// In poses.
    stand_side: usize,
    pub(super) regions: Areas,
}

impl Survey {
    pub(crate) fn new(map: &HeightMap, params: Params) -> Result<Self, Error> {
        params.validate()?;
        let (resolution, (rows, cols)) = (map.resolution(), map.heights().dim());
        let pixels_to_a_block = params.shortest_side() / resolution;
        if pixels_to_a_block < LEAST_PIXELS_TO_A_BLOCK - EPS {
            return Err(Error::Map(format!(
                "the map has {pixels_to_a_block:.2} pixels to a block, and planning needs 4: resample it"
            )));
        }
        let pixels = |length: f64| (length / resolution - EPS).ceil() as usize;
        let pose_side = pixels(params.robot_width).max(1);
        let stand_side = pixels(params.min_surface).saturating_sub(pose_side) + 1;
        let regions = Areas::default();
        let mut survey = Self { params, resolution, rows, cols, pose_side, stand_side, regions };
        survey.regions = survey.areas(map.pixels(), clear_poses(map, &params, pose_side));
        Ok(survey)
    }

    pub(super) fn areas(&self, heights: &[f64], spans: Vec<Span>) -> Areas {
        let size = [self.rows, self.cols];
        Areas::new(spans, size, self.stand_side, |pose| self.leads_down(heights, pose))
    }

    /// Whether a clear pose is a neighbour of the clear pose below it.
    pub(super) fn leads_down(&self, heights: &[f64], pose: Pose) -> bool {
        let pixel = pose.row * self.cols + pose.col;
        self.pose_side > 1 || self.is_step(heights[pixel] - heights[pixel + self.cols])
    }

    /// Whether the robot drives over such a difference in height. Not if it is unknown.
    pub(super) fn is_step(&self, difference: f64) -> bool {
        difference.abs() <= self.params.cliff + EPS
    }

    /// None if that pose's top-left pixel is off the map.
    pub(super) fn nearest_pose(&self, [x, y]: Point) -> Option<Pose> {
        let pixel = |metres: f64, count: usize| {
            let pixels = metres / self.resolution - (self.pose_side - 1) as f64 / 2.0 + EPS;
            (0.0..count as f64).contains(&pixels).then_some(pixels as usize)
        };
        Some(Pose { row: pixel(y, self.rows)?, col: pixel(x, self.cols)? })
    }

    pub(super) fn surface_at(&self, pose: Pose) -> Option<Area> {
        self.regions.at(pose).filter(|region| self.regions.has_stand(*region))
    }

    /// A place on a surface, for a message.
    pub(super) fn place_on(&self, surface: Area) -> String {
        let Pose { row, col } = self.regions.some_pose(surface);
        place([col, row].map(|at| (at as f64 + self.pose_side as f64 / 2.0) * self.resolution))
    }
}

pub(super) fn place([x, y]: Point) -> String {
    format!("({x:.2}, {y:.2})")
}
