//! Rule 4: the regions that have room to stand.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use serde::{Deserialize, Serialize};

use super::components::Components;
use super::ground::Ground;
use crate::geometry::{Pose, Run, Window, floor, nearest};
use crate::model::{EPS, Error, HeightMap, Params, Point};
use crate::support::SurfaceId;

const NO_SURFACE: SurfaceId = SurfaceId::from_raw_unchecked(u32::MAX);

/// A connected area with room for the robot to stand.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Surface {
    /// The number of places for the robot on it.
    pub poses: u32,
    /// The area that the robot's centre can reach, in square metres.
    pub area: f64,
    /// The height at `centre`, in metres.
    pub height: f64,
    /// The centre of a pose near its middle.
    pub centre: Point,
}

/// A map with its cliffs, steep ground and surfaces, for one robot.
#[derive(Debug)]
pub struct Terrain {
    pub(crate) ground: Ground,
    pub(crate) surfaces: IndexVec<SurfaceId, Surface>,
    /// Each surface's poses before anything is built.
    pub(crate) bare: IndexVec<SurfaceId, Arc<Components>>,
    surface_of: Vec<SurfaceId>,
}

impl Terrain {
    /// Finds the surfaces. The map must have at least 4 pixels to a block's width and length.
    pub fn new(map: HeightMap, params: Params) -> Result<Self, Error> {
        params.validate()?;
        Self::on(Ground::new(map, params))
    }

    /// The terrain of another map. With it, a window outside which all poses are as they were, if
    /// the two maps are alike enough to tell.
    pub(crate) fn edited(&self, map: HeightMap) -> Result<(Self, Option<Window>), Error> {
        let (ground, changed) = self.ground.edited(map);
        Ok((Self::on(ground)?, changed))
    }

    fn on(ground: Ground) -> Result<Self, Error> {
        let pixels_to_a_block = ground.pixels_to_a_block * ground.span(1).min(1.0);
        if pixels_to_a_block < 4.0 - EPS {
            return Err(Error::Map(format!(
                "the map has {pixels_to_a_block:.2} pixels to a block, and planning needs 4: resample it"
            )));
        }
        let mut surface_of = vec![NO_SURFACE; ground.map.pixels().len()];
        let (mut surfaces, mut bare) = (IndexVec::new(), IndexVec::new());
        for (surface, runs) in surface_runs(&ground).into_iter_enumerated() {
            for run in &runs {
                surface_of[ground.index(run.row, run.start)..ground.index(run.row, run.end)]
                    .fill(surface);
            }
            let poses = Components::new(&ground, runs);
            surfaces.push(describe(&ground, &poses));
            bare.push(Arc::new(poses));
        }
        Ok(Self { ground, surfaces, bare, surface_of })
    }

    /// The map.
    pub fn map(&self) -> &HeightMap {
        &self.ground.map
    }

    /// The robot and its blocks.
    pub fn params(&self) -> &Params {
        &self.ground.params
    }

    /// The surfaces, in the order of their first poses. Elsewhere they are named by index.
    pub fn surfaces(&self) -> &[Surface] {
        &self.surfaces.raw
    }

    /// The side of the robot's square, in pixels.
    pub fn pose_side(&self) -> usize {
        self.ground.pose_side as usize
    }

    /// Whether a pixel is too steep to drive on. False off the map.
    pub fn is_steep(&self, row: usize, col: usize) -> bool {
        self.ground.is_steep(narrow(row), narrow(col))
    }

    /// The surface of the pose that has this top-left pixel.
    pub fn surface_of_pose(&self, row: usize, col: usize) -> Option<u32> {
        self.surface_at(Pose { row: narrow(row), col: narrow(col) }).map(SurfaceId::raw)
    }

    /// A caller's number for a surface, if there is one by it.
    pub(crate) fn known(&self, id: u32) -> Option<SurfaceId> {
        ((id as usize) < self.surfaces.len()).then(|| SurfaceId::from_raw(id))
    }

    pub(crate) fn surface_at(&self, pose: Pose) -> Option<SurfaceId> {
        let on_map = self.ground.contains(pose.row, pose.col);
        on_map
            .then(|| self.surface_of[self.ground.index(pose.row, pose.col)])
            .filter(|s| *s != NO_SURFACE)
    }

    /// The surfaces met along a run of poses on the map.
    pub(crate) fn surfaces_along(&self, run: Run) -> impl Iterator<Item = SurfaceId> {
        let poses = &self.surface_of[self.ground.index(run.row, run.start)..][..run.len() as usize];
        poses.chunk_by(|a, b| a == b).map(|same| same[0]).filter(|surface| *surface != NO_SURFACE)
    }
}

fn narrow(index: usize) -> i32 {
    i32::try_from(index).unwrap_or(i32::MAX)
}

fn surface_runs(ground: &Ground) -> IndexVec<SurfaceId, Vec<Run>> {
    let regions = Components::new(ground, ground.clear_runs());
    let mut runs = index_vec![Vec::new(); regions.components.len()];
    for (run, region) in regions.labelled() {
        if regions.components[region].has_stand {
            runs[region].push(run);
        }
    }
    runs.into_iter().filter(|runs| !runs.is_empty()).collect()
}

fn describe(ground: &Ground, surface: &Components) -> Surface {
    let runs = &surface.runs;
    let poses: u32 = runs.iter().map(|run| run.len()).sum();
    let mean = |of: fn(&Run) -> f64| {
        runs.iter().map(|run| of(run) * f64::from(run.len())).sum::<f64>() / f64::from(poses)
    };
    let row = floor(mean(|run| f64::from(run.row)) + EPS);
    let col = floor(mean(|run| f64::from(run.start + run.end - 1) / 2.0) + EPS);
    // The centroid may lie in a hole, or at its brink. A pose with room around it stands in.
    let block = ground.pixels_in(1.0);
    let roomy = [2 * block, block / 2, 0]
        .into_iter()
        .find_map(|margin| nearest(surface.inset(margin), Pose { row, col }));
    let centre = ground.centre(roomy.expect("a surface has a stand"));
    let area = f64::from(poses) * ground.resolution() * ground.resolution();
    Surface { poses, area, height: ground.height_at(centre), centre }
}
