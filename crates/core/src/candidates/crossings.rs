//! Crossings: a ramp up to a top that is too narrow for a landing, and a ramp down from it.
//!
//! The crest stays bare, so its two sides do not constrain each other, and each is a Waterfall of
//! its own that starts on the crest. A ray from one side takes the cheapest structure on the other,
//! and then serves every surface ahead as any ray does. The other side has a ray too.

use super::candidate::Candidate;
use super::march::{March, Marched};
use super::rays::{Launch, Ridge, Start, tidy};
use crate::geometry::ceil;
use crate::model::Crest;
use crate::placement::Landing;
use crate::support::End;
use crate::terrain::Terrain;

/// Marches rays of both kinds. Each side of a crest has its own march, which the next ray reuses.
pub(crate) struct Marcher<'a> {
    terrain: &'a Terrain,
    pub ahead: March<'a>,
    behind: March<'a>,
}

impl<'a> Marcher<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self { terrain, ahead: March::new(terrain), behind: March::new(terrain) }
    }

    /// Appends up to `most` candidates.
    pub fn run(&mut self, start: &Start, most: usize, found: &mut Vec<Candidate>) -> Marched {
        match start {
            Start::Landing(launch) => self.ahead.run(launch, most, found),
            Start::Crest(ridge) => self.cross(ridge, most, found),
        }
    }

    fn cross(&mut self, ridge: &Ridge, most: usize, found: &mut Vec<Candidate>) -> Marched {
        let (params, first) = (self.terrain.params(), found.len());
        let (back, top) = (ridge.back(), Landing::flat(ridge.height, params));
        let (approach, Marched { columns, work, .. }) = self.behind.cheapest(back, top);
        let behind = columns + 1 + ceil(ridge.length / params.block_length()) as u32;
        let Some(approach) = approach else {
            return Marched { behind, work, ..Marched::default() };
        };

        let launch = Launch { ray: ridge.ray, landing: top, anchor: approach.anchor };
        let marched = self.ahead.run(&launch, most, found);
        let crest = Crest { columns: approach.columns, length: ridge.length, height: ridge.height };
        let origin = back.at(f64::from(approach.columns) * params.block_length()).map(tidy);
        for crossing in &mut found[first..] {
            (crossing.origin, crossing.crest) = (origin, Some(crest));
            crossing.landings = [approach.landing, crossing.landings[End::Far]];
            crossing.length += approach.columns;
            crossing.cost += approach.cost;
        }
        Marched { behind, work: work + marched.work, ..marched }
    }
}
