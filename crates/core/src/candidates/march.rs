//! Walks a ray outward and keeps the cheapest structure to each other surface.

use std::ops::ControlFlow;

use super::candidate::Candidate;
use super::rays::Launch;
use super::waterfall::Waterfall;
use crate::geometry::Ray;
use crate::model::{EPS, Params};
use crate::placement::{Anchor, Cells, Landing, Stretch, Tip, Track};
use crate::support::{End, SurfaceId};
use crate::terrain::{Footing, Terrain};

/// Flat ground is crossed this many columns at a time: as many as it allows.
const STRIDES: [u32; 2] = [4, 12];

/// Reading a cell takes about as long as this many steps of Waterfall's.
const STEPS_TO_A_CELL: usize = 4;

/// How a march went.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Marched {
    pub columns: u32,
    /// How far behind its origin it read the map for a crossing, in columns.
    pub behind: u32,
    /// Roughly how long it took, in steps of Waterfall's.
    pub work: u32,
    /// The number of its candidates.
    pub found: u32,
    /// Whether it had more than were allowed.
    pub was_cut_off: bool,
}

/// The structure that leads up to a crest, as seen from there.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub columns: u32,
    pub cost: u32,
    /// The height of the landing at its foot.
    pub landing: f64,
    pub anchor: Anchor,
}

pub(crate) struct March<'a> {
    terrain: &'a Terrain,
    cells: Cells<'a>,
    waterfall: Waterfall,
    /// The ground of the cells walked. The next ray is a pixel further along the cliff, and mostly
    /// meets the same heights. Waterfall's work is kept for as far as it does.
    pub ground: Vec<Footing>,
}

/// The columns so far along one ray.
struct Walk {
    length: u32,
    /// What the last stands on, or before the first the landing.
    footing: Footing,
    /// No structure of this length costs less.
    least: u32,
    /// Nor can one end further than this above or below its start.
    reach: f64,
    /// What a column adds to that, on other ground than the last and on the same.
    changes: [f64; 2],
}

impl<'a> March<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        let (cells, waterfall) = (Cells::new(terrain), Waterfall::new(terrain.params()));
        Self { terrain, cells, waterfall, ground: Vec::new() }
    }

    /// Appends up to `most` candidates. Waterfall runs only as far as there is a landing worth it.
    pub fn run(&mut self, launch: &Launch, most: usize, found: &mut Vec<Candidate>) -> Marched {
        let (terrain, ray, first) = (self.terrain, launch.ray, found.len());
        let track = Track::new(&terrain.ground, ray);
        let [cell, bare] = [track.stretch(1, 0), track.stretch(0, 1)];
        // With the column before among them, the cells of a stride have its height.
        let strides = STRIDES.map(|stride| (stride, track.stretch(stride + 1, 1)));
        let mut walk = self.begin(launch.landing);
        let mut was_cut_off = false;
        'march: while let Some(footing) =
            (track.flat_footing(&cell, walk.length, walk.footing.ground))
                .filter(|flat| flat.tallest > 0)
                .or_else(|| self.cells.footing(ray, walk.length, walk.footing).ok())
        {
            self.advance(&mut walk, 1, footing);
            let (tip, mut is_amid_a_surface) = (Tip::far(walk.length), false);
            for near in self.cells.landing_levels(ray, tip).iter().map(|level| level.ground) {
                if walk.misses(near, terrain.params()) {
                    continue;
                }
                let own = &mut found[first..];
                // Most cells lie amid a surface that is done with, which the landing's middle tells.
                let middle = terrain.surface_near(track.pose_after(walk.length), near);
                let surface =
                    middle.or_else(|| Some(self.cells.anchor(ray, tip, near).ok()?.surface));
                if !surface.is_some_and(|surface| is_worth(launch, own, surface, walk.least)) {
                    is_amid_a_surface = middle.is_some();
                    continue;
                }
                let landing = (track.flat_footing(&bare, walk.length, near))
                    .map(|flat| Landing::flat(flat.ground, terrain.params()))
                    .or_else(|| self.cells.landing(ray, tip, near).ok());
                let Some(landing) = landing.filter(|to| walk.may_meet(launch.landing, *to)) else {
                    continue;
                };
                let ControlFlow::Continue(candidate) = self.end_at(launch, &mut walk, landing, own)
                else {
                    break 'march;
                };
                let Some(candidate) = candidate else { continue };
                match own.iter().position(|rival| rival.surfaces == candidate.surfaces) {
                    Some(rival) => own[rival] = candidate,
                    None if own.len() == most => {
                        was_cut_off = true;
                        break 'march;
                    }
                    None => found.push(candidate),
                }
            }
            if is_amid_a_surface {
                let columns = flat_columns(&track, &strides, &walk);
                self.advance(&mut walk, columns, footing);
            }
        }
        Marched { found: (found.len() - first) as u32, was_cut_off, ..self.marched(&walk) }
    }

    /// The cheapest structure from a crest to any surface.
    pub(super) fn cheapest(&mut self, ray: Ray, crest: Landing) -> (Option<Approach>, Marched) {
        let (mut walk, mut best) = (self.begin(crest), None::<Approach>);
        let (ground, params) = (&self.terrain.ground, self.terrain.params());
        let beats = |best: Option<Approach>, cost: u32| best.is_none_or(|best| cost < best.cost);
        // Each further column adds a block at least.
        while beats(best, walk.least + 1)
            && let Ok(footing) = self.cells.footing(ray, walk.length, walk.footing)
        {
            self.advance(&mut walk, 1, footing);
            let (columns, tip) = (walk.length, Tip::far(walk.length));
            if !self.waterfall.extend(&self.ground[..columns as usize], crest.ground) {
                break;
            }
            // One pixel amid its outer half tells that a landing is still far below the columns.
            let amid = ground.pixel_at(ray.at((ground.span(columns) + 0.75) * params.block));
            let lowest = crest.ground - walk.reach - 2.0 * (params.cliff + EPS);
            for near in self.cells.landing_levels(ray, tip).iter().map(|level| level.ground) {
                if ground.nearest_height(amid, near) >= lowest
                    && !walk.misses(near, params)
                    && let Ok(landing) = self.cells.landing(ray, tip, near)
                    && self.waterfall.extend(&self.ground[..columns as usize], landing.ground)
                    && let Some(cost) = self.waterfall.blocks(landing).filter(|it| beats(best, *it))
                    && let Ok(anchor) = self.cells.anchor(ray, tip, landing.ground)
                {
                    best = Some(Approach { columns, cost, landing: landing.ground, anchor });
                }
            }
            walk.least = self.waterfall.least_blocks();
        }
        (best, self.marched(&walk))
    }

    fn begin(&mut self, start: Landing) -> Walk {
        self.waterfall.begin(start);
        let changes = self.waterfall.greatest_changes();
        Walk { length: 0, footing: start.as_footing(), least: 0, reach: 0.0, changes }
    }

    /// The cheapest structure to this landing, if it beats its `rivals`. The march breaks off if
    /// no columns get this far.
    #[inline(always)]
    fn end_at(
        &mut self,
        launch: &Launch,
        walk: &mut Walk,
        landing: Landing,
        rivals: &[Candidate],
    ) -> ControlFlow<(), Option<Candidate>> {
        if !self.waterfall.extend(&self.ground[..walk.length as usize], landing.ground) {
            return ControlFlow::Break(());
        }
        walk.least = self.waterfall.least_blocks();
        ControlFlow::Continue(self.waterfall.blocks(landing).and_then(|cost| {
            let far = self.cells.anchor(launch.ray, Tip::far(walk.length), landing.ground).ok()?;
            let (ends, heights) = ([launch.anchor, far], [launch.landing.ground, landing.ground]);
            is_worth(launch, rivals, far.surface, cost)
                .then(|| Candidate::new(launch.ray, walk.length, cost, ends, heights))
        }))
    }

    fn marched(&self, walk: &Walk) -> Marched {
        let work = STEPS_TO_A_CELL * (walk.length as usize + 1) + self.waterfall.steps();
        Marched { columns: walk.length, work: work as u32, ..Marched::default() }
    }

    /// Adds one column on any ground, or several on that of the last.
    #[inline(always)]
    fn advance(&mut self, walk: &mut Walk, columns: u32, footing: Footing) {
        let mut added = walk.length as usize..(walk.length + columns) as usize;
        if let Some(column) = added.find(|column| self.ground.get(*column) != Some(&footing)) {
            self.waterfall.forget_from(column);
            self.ground.truncate(column);
            self.ground.resize(added.end, footing);
        }
        let is_level = walk.length > 0 && footing.ground == walk.footing.ground;
        walk.reach += f64::from(columns) * walk.changes[usize::from(is_level)];
        (walk.length, walk.least, walk.footing) =
            (walk.length + columns, walk.least + columns, footing);
    }
}

impl Walk {
    /// Whether a landing at this height is plainly too high or too low for the last column.
    fn misses(&self, height: f64, params: &Params) -> bool {
        let (rise, tallest) = (height - self.footing.ground, f64::from(self.footing.tallest));
        // A landing's middle may be a cliff off its ground, and that a cliff off the column.
        let slack = 2.0 * (params.cliff + EPS);
        rise < -slack || rise > tallest * params.block_height() + slack
    }

    fn may_meet(&self, start: Landing, end: Landing) -> bool {
        end.lowest <= start.ground + self.reach && start.ground - self.reach <= end.highest
    }
}

/// For how many more columns, with their landings, the ground is as it is under the last.
fn flat_columns(track: &Track, [short, long]: &[(u32, Stretch); 2], walk: &Walk) -> u32 {
    let mut next = walk.length;
    let mut cross = |(stride, stretch): &(u32, Stretch)| {
        let footing = track.flat_footing(stretch, next - 1, walk.footing.ground);
        footing.inspect(|_| next += stride).is_some()
    };
    if cross(short) {
        while cross(long) {}
        while cross(short) {}
    }
    next - walk.length
}

/// Whether a structure to this surface, at this cost, would add to what a ray has found.
fn is_worth(launch: &Launch, found: &[Candidate], surface: SurfaceId, cost: u32) -> bool {
    let rival = || found.iter().find(|rival| rival.surface(End::Far) == surface);
    surface != launch.anchor.surface && rival().is_none_or(|rival| cost < rival.cost)
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::candidates::near_surface::NearSurface;
    use crate::candidates::rays::Start;
    use crate::candidates::sectors::{self, Caster};
    use crate::model::HeightMap;

    /// Every length is tried, each with a Waterfall of its own.
    fn plainly(terrain: &Terrain, launch: &Launch) -> Vec<Candidate> {
        let (mut cells, mut ground, mut found) = (Cells::new(terrain), Vec::new(), Vec::new());
        let start = launch.landing.as_footing();
        while let Ok(mut footing) = cells.footing(launch.ray, ground.len() as u32, start) {
            // Ground that is never quite level keeps Waterfall from repeating a stage.
            footing.ground += 1e-12 * (ground.len() % 2) as f64;
            ground.push(footing);
            let tip = Tip::far(ground.len() as u32);
            let (Ok(landing), Ok(far)) =
                (cells.landing(launch.ray, tip, 0.0), cells.anchor(launch.ray, tip, 0.0))
            else {
                continue;
            };
            let mut waterfall = Waterfall::new(terrain.params());
            waterfall.begin(launch.landing);
            if waterfall.extend(&ground, landing.ground)
                && let Some(cost) = waterfall.blocks(landing)
                && is_worth(launch, &found, far.surface, cost)
            {
                found.retain(|rival| rival.surface(End::Far) != far.surface);
                let (ends, heights) = ([launch.anchor, far], [start.ground, landing.ground]);
                found.push(Candidate::new(launch.ray, tip.columns, cost, ends, heights));
            }
        }
        found
    }

    #[test]
    fn finds_what_trying_every_length_finds() {
        let (mut random, mut count, mut longest) = (fastrand::Rng::with_seed(0), 0, 0);
        for _ in 0..36 {
            let params = Params {
                block: [0.08, 0.09][random.usize(..2)],
                block_length: random.bool().then_some(0.11),
                cliff: [0.02, 0.04, 0.09][random.usize(..3)],
                lip: random.bool().then_some(0.01),
                max_stack: (random.u8(..4) == 0).then_some(3),
                steep: if random.u8(..5) == 0 { 0.5 } else { 1.0 },
                ..Params::default()
            };
            let boxes: Vec<[f64; 4]> = (0..6).map(|_| [0; 4].map(|_| random.f64())).collect();
            let heights = Array2::from_shape_fn((70, 170), |(row, col)| {
                let holds = |[x, y, turn, _]: &&[f64; 4]| {
                    let (x, y, slant) =
                        (col as f64 - 170.0 * x, row as f64 - 70.0 * y, (turn - 0.5).max(0.0));
                    (x + slant * y).abs().max((y - slant * x).abs()) < 13.0
                };
                boxes
                    .iter()
                    .filter(holds)
                    .map(|[.., height]| 0.1 + 0.3 * height)
                    .fold(0.0, f64::max)
            });
            let terrain = Terrain::new(HeightMap::new(heights, 0.02).unwrap(), params).unwrap();
            let (near, mut march) = (NearSurface::new(&terrain), March::new(&terrain));
            for sector in 0..sectors::count(&terrain.ground) {
                for start in Caster::new(&terrain, &near).launches(sector, usize::MAX) {
                    let Start::Landing(launch) = start else { continue };
                    let (mut found, mut expected) = (Vec::new(), plainly(&terrain, &launch));
                    march.run(&launch, usize::MAX, &mut found);
                    found.sort_by_key(|candidate| candidate.surfaces);
                    expected.sort_by_key(|candidate| candidate.surfaces);
                    assert_eq!(found, expected, "{params:?}");
                    count += found.len();
                    longest =
                        found.iter().map(|candidate| candidate.length).fold(longest, u32::max);
                }
            }
        }
        assert!(count > 5000 && longest > 20, "{count} candidates, of up to {longest} columns");
    }
}
