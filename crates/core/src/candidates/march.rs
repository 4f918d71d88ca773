//! Walks a ray outward and keeps the cheapest structure to each other surface.

use super::Candidate;
use super::rays::Launch;
use crate::cells::{Cells, End};
use crate::terrain::Terrain;
use crate::waterfall::Waterfall;

pub(crate) struct March<'a> {
    cells: Cells<'a>,
    waterfall: Waterfall,
    /// The ground of the cells walked on the last ray.
    pub ground: Vec<f64>,
}

impl<'a> March<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self {
            cells: Cells::new(terrain),
            waterfall: Waterfall::new(terrain.params()),
            ground: Vec::new(),
        }
    }

    /// Appends the ray's candidates. Waterfall runs only as far as there is a landing worth it.
    pub fn run(&mut self, launch: &Launch, found: &mut Vec<Candidate>) {
        let (ray, own) = (launch.ray, found.len());
        self.waterfall.begin(launch.landing);
        self.ground.clear();
        while let Ok(height) = self.cells.footing(ray, self.ground.len() as u32) {
            self.ground.push(height);
            let length = self.ground.len() as u32;
            let Ok(anchor) = self.cells.anchor(ray, End::Far(length)) else { continue };
            let rival = found[own..].iter().position(|other| other.surfaces[1] == anchor.surface);
            let to_beat = rival.map_or(u32::MAX, |rival| found[own + rival].cost);
            if anchor.surface == launch.anchor.surface
                || self.waterfall.least_blocks(length) >= to_beat
            {
                continue;
            }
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
                Some(rival) => found[own + rival] = candidate,
                None => found.push(candidate),
            }
        }
    }
}
