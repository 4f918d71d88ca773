//! Walks a ray outward and keeps the cheapest structure to each other surface.

use super::candidate::Candidate;
use super::rays::Launch;
use super::waterfall::Waterfall;
use crate::placement::{Cells, Landing, Stretch, Tip, Track};
use crate::support::{End, SurfaceId};
use crate::terrain::Terrain;

/// Flat ground is crossed this many columns at a time: as many as it allows.
const STRIDES: [u32; 2] = [4, 12];

/// Reading a cell takes about as long as this many steps of Waterfall's.
const STEPS_TO_A_CELL: usize = 4;

/// How a march went.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Marched {
    pub columns: u32,
    /// The number of its candidates.
    pub found: u32,
    /// Whether it had more than were allowed.
    pub was_cut_off: bool,
}

pub(crate) struct March<'a> {
    terrain: &'a Terrain,
    cells: Cells<'a>,
    waterfall: Waterfall,
    /// The ground of the cells walked. The next ray is a pixel further along the cliff, and mostly
    /// meets the same heights. Waterfall's work is kept for as far as it does.
    pub ground: Vec<f64>,
}

/// The columns so far along one ray.
struct Walk {
    length: u32,
    /// The ground under the last.
    height: f64,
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
        self.waterfall.begin(launch.landing);
        let (changes, mut was_cut_off) = (self.waterfall.greatest_changes(), false);
        let mut walk = Walk { length: 0, height: f64::NAN, least: 0, reach: 0.0, changes };
        while let Some(height) = (track.flat_height(&cell, walk.length))
            .or_else(|| self.cells.footing(ray, walk.length).ok())
        {
            self.advance(&mut walk, 1, height);
            let (own, length, tip) = (&mut found[first..], walk.length, Tip::far(walk.length));
            let is_worth =
                |surface, cost| surface != launch.anchor.surface && cost < cost_to(surface, own);
            // Most cells lie amid a surface that is done with, which the landing's middle tells.
            let middle = terrain.surface_at(track.pose_after(length));
            let surface = middle.or_else(|| Some(self.cells.anchor(ray, tip).ok()?.surface));
            if !surface.is_some_and(|surface| is_worth(surface, walk.least)) {
                if middle.is_some() {
                    self.advance(&mut walk, flat_columns(&track, &strides, length), height);
                }
                continue;
            }
            let landing = (track.flat_height(&bare, length))
                .map(|height| Landing::flat(height, terrain.params()))
                .or_else(|| self.cells.landing(ray, tip).ok());
            let Some(landing) = landing.filter(|to| walk.may_meet(launch.landing, *to)) else {
                continue;
            };
            if !self.waterfall.extend(&self.ground[..length as usize], landing.ground) {
                break;
            }
            walk.least = self.waterfall.least_blocks();
            let candidate = self.waterfall.blocks(landing).and_then(|cost| {
                let far =
                    self.cells.anchor(ray, tip).ok().filter(|at| is_worth(at.surface, cost))?;
                Some(Candidate::new(ray, length, cost, [launch.anchor, far]))
            });
            let Some(candidate) = candidate else { continue };
            match own.iter().position(|rival| rival.surfaces == candidate.surfaces) {
                Some(rival) => own[rival] = candidate,
                None if own.len() == most => {
                    was_cut_off = true;
                    break;
                }
                None => found.push(candidate),
            }
        }
        Marched { columns: walk.length, found: (found.len() - first) as u32, was_cut_off }
    }

    /// Roughly how long the last ray took, in steps of Waterfall's.
    pub fn work(&self, marched: Marched) -> usize {
        STEPS_TO_A_CELL * (marched.columns as usize + 1) + self.waterfall.steps()
    }

    /// Adds one column on any ground, or several on that of the last.
    #[inline(always)]
    fn advance(&mut self, walk: &mut Walk, columns: u32, height: f64) {
        let mut added = walk.length as usize..(walk.length + columns) as usize;
        if let Some(column) = added.find(|column| self.ground.get(*column) != Some(&height)) {
            self.waterfall.forget_from(column);
            self.ground.truncate(column);
            self.ground.resize(added.end, height);
        }
        walk.reach += f64::from(columns) * walk.changes[usize::from(height == walk.height)];
        (walk.length, walk.least, walk.height) =
            (walk.length + columns, walk.least + columns, height);
    }
}

impl Walk {
    fn may_meet(&self, start: Landing, end: Landing) -> bool {
        end.lowest <= start.ground + self.reach && start.ground - self.reach <= end.highest
    }
}

/// For how many more columns, with their landings, the ground is as it is under the last.
fn flat_columns(track: &Track, [short, long]: &[(u32, Stretch); 2], first: u32) -> u32 {
    let mut next = first;
    let mut cross = |(stride, stretch): &(u32, Stretch)| {
        track.flat_height(stretch, next - 1).inspect(|_| next += stride).is_some()
    };
    if cross(short) {
        while cross(long) {}
        while cross(short) {}
    }
    next - first
}

/// The cost of a ray's candidate to a surface, if it has one so far.
fn cost_to(surface: SurfaceId, found: &[Candidate]) -> u32 {
    let rival = found.iter().find(|rival| rival.surface(End::Far) == surface);
    rival.map_or(u32::MAX, |rival| rival.cost)
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::candidates::near_surface::NearSurface;
    use crate::candidates::sectors::{self, Caster};
    use crate::model::{HeightMap, Params};

    /// Every length is tried, each with a Waterfall of its own.
    fn plainly(terrain: &Terrain, launch: &Launch) -> Vec<Candidate> {
        let (mut cells, mut ground, mut found) = (Cells::new(terrain), Vec::new(), Vec::new());
        while let Ok(height) = cells.footing(launch.ray, ground.len() as u32) {
            // Ground that is never quite level keeps Waterfall from repeating a stage.
            ground.push(height + 1e-12 * (ground.len() % 2) as f64);
            let tip = Tip::far(ground.len() as u32);
            let (Ok(landing), Ok(far)) =
                (cells.landing(launch.ray, tip), cells.anchor(launch.ray, tip))
            else {
                continue;
            };
            let mut waterfall = Waterfall::new(terrain.params());
            waterfall.begin(launch.landing);
            if far.surface != launch.anchor.surface
                && waterfall.extend(&ground, landing.ground)
                && let Some(cost) = waterfall.blocks(landing)
                && cost < cost_to(far.surface, &found)
            {
                found.retain(|rival| rival.surface(End::Far) != far.surface);
                found.push(Candidate::new(launch.ray, tip.columns, cost, [launch.anchor, far]));
            }
        }
        found
    }

    #[test]
    fn finds_what_trying_every_length_finds() {
        let (mut random, mut count, mut longest) = (fastrand::Rng::with_seed(0), 0, 0);
        for _ in 0..24 {
            let params = Params {
                block: [0.08, 0.09][random.usize(..2)],
                block_length: random.bool().then_some(0.11),
                cliff: [0.02, 0.04, 0.09][random.usize(..3)],
                lip: random.bool().then_some(0.01),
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
                for launch in Caster::new(&terrain, &near).launches(sector, usize::MAX) {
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
