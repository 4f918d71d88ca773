//! Keeps the planner off level areas that are only an effect of how a scan was gridded.
//!
//! Their insides are made unknown. The outlines stay, so that the map still shows them.

use glam::DVec3;
use ndarray::{Array2, s};
use stepstool_core::{HeightMap, Params, Terrain};

use super::neighbours::{RING, around, offset};
use super::upright::Cells;
use crate::error::Result;
use crate::resample::EPS;

/// The cells that are not to be driven on.
pub(super) struct FalseLedges {
    marked: Array2<bool>,
    cell: f64,
}

impl FalseLedges {
    pub fn none(cells: &Cells) -> Self {
        Self { marked: Array2::from_elem((cells.rows, cells.cols), false), cell: cells.side }
    }

    /// Marks the tops of walls that go on through the ceiling.
    pub fn mark_cut_walls(
        &mut self,
        heights: &Array2<f64>,
        points: impl Iterator<Item = DVec3>,
        cells: &Cells,
        ceiling: f64,
        params: &Params,
    ) {
        let near = params.block.max(1.5 * cells.side);
        for point in points.filter(|point| point.z > ceiling && point.z <= ceiling + near) {
            if let Some(pixel) = cells.pixel(cells.place(point)) {
                self.marked[pixel] |= heights[pixel] >= ceiling - near;
            }
        }
    }

    /// In cells as large as the robot, one point of a wall would be a place to stand. Marks all
    /// but the ground that holds a square of three cells a side, and what is joined to that.
    pub fn mark_scraps(&mut self, heights: &Array2<f64>, params: &Params) {
        if self.cell < params.block / 2.0 {
            return;
        }
        let step = params.cliff.max(self.cell / 2.0);
        let is_joined = |one, other| f64::abs(heights[one] - heights[other]) <= step;
        let shape = heights.dim();
        let mut is_ground = Array2::from_shape_fn(shape, |pixel| {
            around(pixel, shape).filter(|near| is_joined(pixel, *near)).count() == 8
        });
        let mut open: Vec<_> =
            is_ground.indexed_iter().filter(|(_, is)| **is).map(|(pixel, _)| pixel).collect();
        while let Some(pixel) = open.pop() {
            for near in
                RING.into_iter().skip(1).step_by(2).filter_map(|way| offset(pixel, way, shape))
            {
                if is_joined(pixel, near) && !std::mem::replace(&mut is_ground[near], true) {
                    open.push(near);
                }
            }
        }
        self.marked.zip_mut_with(&is_ground, |marked, is_ground| *marked |= !is_ground);
    }

    /// `map` is of the same cells, perhaps resampled.
    pub fn hollow_out(&self, map: HeightMap) -> Result<HeightMap> {
        if !self.marked.iter().any(|marked| *marked) {
            return Ok(map);
        }
        let cell_of =
            |index: usize| ((index as f64 + 0.5) * map.resolution() / self.cell + 1e-9) as usize;
        let is_marked = |(row, col)| self.marked.get((cell_of(row), cell_of(col))) != Some(&false);
        let shape = map.heights().dim();
        let heights = Array2::from_shape_fn(shape, |pixel| {
            let is_inner = |near| is_marked(near) && !map.heights()[near].is_nan();
            if is_marked(pixel) && around(pixel, shape).all(is_inner) {
                f64::NAN
            } else {
                map.heights()[pixel]
            }
        });
        Ok(HeightMap::new(heights, map.resolution())?)
    }
}

/// Clutter and smeared walls have chance places where the robot just fits. Makes the middle of each
/// surface unknown that is both small and rough, and returns how many there were.
pub(super) fn remove_rough_ledges(map: HeightMap, params: &Params) -> Result<(HeightMap, usize)> {
    /// The most room for the robot's centre, in faces of a block.
    const SMALL: f64 = 1.5;
    let terrain = Terrain::new(map, *params)?;
    let (mut heights, side) = (terrain.map().heights().clone(), terrain.pose_side());
    let mut poses = vec![Vec::new(); terrain.surfaces().len()];
    for (row, col) in ndarray::indices(heights.dim()) {
        let is_small = |surface: &u32| {
            terrain.surfaces()[*surface as usize].area < SMALL * params.block.powi(2)
        };
        if let Some(surface) = terrain.surface_of_pose(row, col).filter(is_small) {
            poses[surface as usize].push((row, col));
        }
    }
    poses.retain(|poses| {
        let under = poses
            .iter()
            .flat_map(|&(row, col)| heights.slice(s![row..row + side, col..col + side]));
        let (low, high) =
            under.fold((f64::MAX, f64::MIN), |(low, high), z| (low.min(*z), high.max(*z)));
        high > low + params.cliff / 2.0 + EPS
    });
    // With nothing larger in the scan, these are what it is a scan of.
    if poses.len() == terrain.surfaces().len() {
        poses.clear();
    }

    poses
        .iter()
        .flatten()
        .for_each(|(row, col)| heights[[row + side / 2, col + side / 2]] = f64::NAN);
    Ok((HeightMap::new(heights, terrain.map().resolution())?, poses.len()))
}
