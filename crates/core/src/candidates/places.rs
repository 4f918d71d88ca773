//! Finds candidates by where they stand: at a cliff, or in a zone.

use super::build_points::BuildPoint;
use super::candidate::Candidate;
use super::site::Site;
use crate::geometry::{Ray, Strip, distance, dot};
use crate::model::{EPS, Structure, Zone};
use crate::support::{CandidateId, End};

/// In pixels. Rays that start this near to a build point are its own.
const OWN_RAYS: f64 = 1.5;

impl Site {
    /// The cheapest candidate that leaves a cliff at a build point, or else the nearest one that
    /// does so within `reach` metres.
    pub(crate) fn cheapest_from(&self, cliff: BuildPoint, reach: f64) -> Option<CandidateId> {
        let ground = &self.terrain().ground;
        let (place, own) = (cliff.place(ground), OWN_RAYS * ground.resolution());
        let mut found = Vec::new();
        for (id, candidate) in self.candidates.iter_enumerated() {
            for (ray, height) in self.departures(candidate) {
                let gap = distance(ray.origin, place);
                let leaves_this_cliff = dot(ray.direction, cliff.outward.map(f64::from)) > 0.0
                    && (height - cliff.height).abs() <= 2.0 * ground.params.cliff + EPS;
                if gap <= reach.max(own) && leaves_this_cliff {
                    // The bits of numbers that are not negative sort as the numbers do.
                    found.push((gap.max(own).to_bits(), candidate.cost, gap.to_bits(), id));
                }
            }
        }
        found.into_iter().min().map(|(.., id)| id)
    }

    /// The rays on which a candidate may have been found, each with the height that it leaves. A
    /// bridge is kept from one of its ends alone, so both count.
    fn departures(&self, candidate: &Candidate) -> [(Ray, f64); 2] {
        let (course, params) = (candidate.course(), self.terrain().params());
        match course.flanks(params) {
            Some((flanks, height)) => flanks.map(|ray| (ray, height)),
            None => {
                let back = course.ray.advanced(course.length(params)).reversed();
                [(course.ray, course.landings[End::Near]), (back, course.landings[End::Far])]
            }
        }
    }

    /// Whether a column of a candidate stands in a zone. A crest is bare, and may lie in one.
    pub(crate) fn stands_in(&self, id: CandidateId, zone: &Zone) -> bool {
        let ([left, top, right, bottom], params) = (zone.area, self.terrain().params());
        let area = Strip::around([[left, top], [right, bottom]]);
        let has_a_column_there = |built: &Structure| {
            let ray = Ray { origin: built.origin, direction: built.direction };
            (0..).zip(built.columns.iter().zip(&built.ground)).any(|(at, (column, ground))| {
                let cell =
                    Strip::new(ray.advanced(f64::from(at) * params.block_length()), 1, params);
                cell.collides(&area, 0.0)
                    && zone.is_at_the_height_of(*ground, column.height, params)
            })
        };
        let is_plain = zone.height.is_none() && self.candidates[id].crest.is_none();
        self.strip(id).collides(&area, 0.0)
            && (is_plain || self.structures(id.raw()).iter().any(has_a_column_there))
    }
}
