//! Walks a ray outward and keeps the cheapest structure to each other surface.

use super::Candidate;
use super::rays::Launch;
use crate::cells::{Cells, End};
use crate::terrain::Terrain;
use crate::waterfall::Waterfall;

pub(crate) struct March<'a> {
    terrain: &'a Terrain,
    cells: Cells<'a>,
    waterfall: Waterfall,
    /// The ground of the cells walked on the last ray.
    pub ground: Vec<f64>,
}

impl<'a> March<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self {
            terrain,
            cells: Cells::new(terrain),
            waterfall: Waterfall::new(terrain.params()),
            ground: Vec::new(),
        }
    }

    /// Appends up to `most` candidates. Waterfall runs only as far as there is a landing worth it.
    pub fn run(&mut self, launch: &Launch, most: usize, found: &mut Vec<Candidate>) {
        let (terrain, ray, own) = (self.terrain, launch.ray, found.len());
        self.waterfall.begin(launch.landing);
        self.ground.clear();
        while let Ok(height) = self.cells.footing(ray, self.ground.len() as u32) {
            self.ground.push(height);
            let length = self.ground.len() as u32;
            let rival = |surface| {
                found[own..]
                    .iter()
                    .position(|other| other.surfaces[1] == surface)
                    .map(|at| own + at)
            };
            let to_beat = |surface| rival(surface).map_or(u32::MAX, |rival| found[rival].cost);
            let is_done = |surface| {
                surface == launch.anchor.surface
                    || self.waterfall.least_blocks(length) >= to_beat(surface)
            };
            // Most cells lie amid a surface that is done with, which the landing's middle tells.
            let middle = terrain
                .ground
                .nearest_pose(ray.at((f64::from(length) + 0.5) * terrain.params().block));
            if middle.and_then(|pose| terrain.surface_at(pose)).is_some_and(is_done) {
                continue;
            }
            let anchor = self.cells.anchor(ray, End::Far(length)).ok();
            let Some(anchor) = anchor.filter(|anchor| !is_done(anchor.surface)) else { continue };
            let (rival, to_beat) = (rival(anchor.surface), to_beat(anchor.surface));
            let Ok(landing) = self.cells.landing(ray, End::Far(length)) else { continue };
            if !self.waterfall.extend(&self.ground, landing.ground) {
                return;
            }
            let Some(cost) = self.waterfall.blocks(landing).filter(|cost| *cost < to_beat) else {
                continue;
            };
            let candidate = Candidate {
                origin: ray.origin,
                direction: ray.direction,
                length,
                cost,
                surfaces: [launch.anchor.surface, anchor.surface],
                anchors: [launch.anchor.pose, anchor.pose],
                flush: launch.landing.flush && landing.flush,
            };
            match rival {
                Some(rival) => found[rival] = candidate,
                None if found.len() - own == most => return,
                None => found.push(candidate),
            }
        }
    }
}
