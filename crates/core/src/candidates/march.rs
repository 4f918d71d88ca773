//! Walks a ray outward and keeps the cheapest structure to each other surface.

use std::mem::replace;
use std::ops::Range;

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
        // No structure of this length costs less than `least`.
        let (mut length, mut least, mut was_cut_off) = (0, 0, false);
        // Nor can it end further than `reach` above or below its start.
        let (mut reach, mut before, changes) = (0.0, f64::NAN, self.waterfall.greatest_changes());
        while let Some(height) =
            (track.flat_height(&cell, length)).or_else(|| self.cells.footing(ray, length).ok())
        {
            self.note(length..length + 1, height);
            (length, least) = (length + 1, least + 1);
            reach += changes[usize::from(height == replace(&mut before, height))];
            let own = &mut found[first..];
            let is_worth =
                |surface, cost| surface != launch.anchor.surface && cost < cost_to(surface, own);
            let tip = Tip::far(length);
            // Most cells lie amid a surface that is done with, which the landing's middle tells.
            match terrain.surface_at(track.pose_after(length)) {
                Some(surface) if is_worth(surface, least) => {}
                Some(_) => {
                    let crossed = flat_columns(&track, &strides, length);
                    self.note(length..length + crossed, height);
                    (length, least) = (length + crossed, least + crossed);
                    reach += f64::from(crossed) * changes[1];
                    continue;
                }
                None if self.cells.anchor(ray, tip).is_ok_and(|at| is_worth(at.surface, least)) => {
                }
                None => continue,
            }
            let flat = track.flat_height(&bare, length);
            let Some(landing) = (flat.map(|height| Landing::flat(height, terrain.params())))
                .or_else(|| self.cells.landing(ray, tip).ok())
            else {
                continue;
            };
            let start = launch.landing.ground;
            if start + reach < landing.lowest || landing.highest < start - reach {
                continue;
            } else if !self.waterfall.extend(&self.ground[..length as usize], landing.ground) {
                break;
            }
            least = self.waterfall.least_blocks();
            let Some(cost) = self.waterfall.blocks(landing) else { continue };
            let Some(anchor) =
                self.cells.anchor(ray, tip).ok().filter(|at| is_worth(at.surface, cost))
            else {
                continue;
            };
            let candidate = Candidate {
                origin: ray.origin,
                direction: ray.direction,
                length,
                cost,
                surfaces: [launch.anchor.surface.raw(), anchor.surface.raw()],
                anchors: [launch.anchor.pose, anchor.pose],
            };
            match own.iter().position(|rival| rival.surface(End::Far) == anchor.surface) {
                Some(rival) => own[rival] = candidate,
                None if own.len() == most => {
                    was_cut_off = true;
                    break;
                }
                None => found.push(candidate),
            }
        }
        Marched { columns: length, found: (found.len() - first) as u32, was_cut_off }
    }

    /// Roughly how long the last ray took, in steps of Waterfall's.
    pub fn work(&self, marched: Marched) -> usize {
        STEPS_TO_A_CELL * (marched.columns as usize + 1) + self.waterfall.steps()
    }

    fn note(&mut self, columns: Range<u32>, height: f64) {
        let differs = |column: &usize| self.ground.get(*column) != Some(&height);
        if let Some(column) = (columns.start as usize..columns.end as usize).find(differs) {
            self.waterfall.forget_from(column);
            self.ground.truncate(column);
            self.ground.resize(columns.end as usize, height);
        }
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
