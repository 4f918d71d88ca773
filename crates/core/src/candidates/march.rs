//! Walks a ray outward and keeps the cheapest structure to each other surface.

use super::Candidate;
use super::rays::Launch;
use crate::cells::{Cells, End, Landing};
use crate::terrain::Terrain;
use crate::waterfall::Waterfall;

/// What Waterfall said of one landing.
#[derive(Clone, Copy)]
struct Quote {
    landing: Landing,
    length: u32,
    /// The cost of the structure to it, if there is one.
    cost: Option<u32>,
    /// No structure as long as this costs less.
    least: u32,
}

pub(crate) struct March<'a> {
    terrain: &'a Terrain,
    cells: Cells<'a>,
    waterfall: Waterfall,
    /// The ground of the cells walked on the last ray.
    pub ground: Vec<f64>,
    /// The next ray is a pixel further along the cliff, and mostly meets the same heights. So
    /// quotes are kept for as far as its start and ground are those of the ray before.
    quotes: Vec<Quote>,
    start: Option<Landing>,
}

impl<'a> March<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        let (cells, waterfall) = (Cells::new(terrain), Waterfall::new(terrain.params()));
        Self { terrain, cells, waterfall, ground: Vec::new(), quotes: Vec::new(), start: None }
    }

    /// Appends up to `most` candidates. Waterfall runs only as far as there is a landing worth it.
    pub fn run(&mut self, launch: &Launch, most: usize, found: &mut Vec<Candidate>) {
        let (terrain, ray, own) = (self.terrain, launch.ray, found.len());
        if self.start.replace(launch.landing) != Some(launch.landing) {
            self.forget_from(0);
        }
        self.waterfall.begin(launch.landing);
        let (mut length, mut least) = (0, 0);
        while let Ok(height) = self.cells.footing(ray, length) {
            if self.ground.get(length as usize) != Some(&height) {
                self.forget_from(length);
                self.ground.push(height);
            }
            (length, least) = (length + 1, least + 1);
            let rival = |surface| (own..found.len()).find(|at| found[*at].surfaces[1] == surface);
            let to_beat = |surface| rival(surface).map_or(u32::MAX, |rival| found[rival].cost);
            let is_done = |surface| surface == launch.anchor.surface || least >= to_beat(surface);
            // Most cells lie amid a surface that is done with, which the landing's middle tells.
            let middle = ray.at((f64::from(length) + 0.5) * terrain.params().block);
            if terrain
                .ground
                .nearest_pose(middle)
                .and_then(|pose| terrain.surface_at(pose))
                .is_some_and(is_done)
            {
                continue;
            }
            let anchor = self.cells.anchor(ray, End::Far(length)).ok();
            let Some(anchor) = anchor.filter(|anchor| !is_done(anchor.surface)) else { continue };
            let Ok(landing) = self.cells.landing(ray, End::Far(length)) else { continue };
            let Some(quote) = self.quote(length, landing) else { break };
            least = quote.least;
            let Some(cost) = quote.cost.filter(|cost| *cost < to_beat(anchor.surface)) else {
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
            match rival(anchor.surface) {
                Some(rival) => found[rival] = candidate,
                None if found.len() - own == most => break,
                None => found.push(candidate),
            }
        }
        self.forget_from(length);
    }

    fn forget_from(&mut self, cell: u32) {
        self.ground.truncate(cell as usize);
        while self.quotes.pop_if(|quote| quote.length > cell).is_some() {}
    }

    /// None if the columns cannot get this far.
    fn quote(&mut self, length: u32, landing: Landing) -> Option<Quote> {
        let at = self.quotes.partition_point(|quote| quote.length < length);
        if let Some(known) =
            self.quotes.get(at).filter(|quote| (quote.length, quote.landing) == (length, landing))
        {
            return Some(*known);
        }
        if !self.waterfall.extend(&self.ground[..length as usize], landing.ground) {
            return None;
        }
        let quote = Quote {
            landing,
            length,
            cost: self.waterfall.blocks(landing),
            least: self.waterfall.least_blocks(),
        };
        self.quotes.truncate(at);
        self.quotes.push(quote);
        Some(quote)
    }
}
