//! A tour as a polyline with heights: over the ground between stops, and along each structure.

use super::path::{self, Sheet};
use super::tour::Stop;
use super::wayfinder::{Leg, Terminus, Wayfinder};
use crate::candidates::Site;
use crate::geometry::{Ray, ceil, distance};
use crate::model::{Params, Point, Structure};
use crate::placement::{Cells, Layout};
use crate::support::{CandidateId, End};
use crate::terrain::Ground;

/// A point of the route is left out if the straight line misses its height by less, in metres.
const HEIGHT_TOLERANCE: f64 = 0.002;

/// A candidate as the plan lists it.
pub(super) struct Listed {
    pub structures: Vec<Structure>,
    /// The candidate's end at which they start.
    pub from: End,
}

/// For each stop of a tour, the way to it over the ground; then where the last ends.
pub(super) struct Route(Vec<Vec<Leg>>);

impl Route {
    pub fn new(site: &Site, layout: &Layout, chosen: &[CandidateId], stops: &[Stop]) -> Self {
        let (mut ways, mut here) = (Vec::new(), None);
        let ground = &site.terrain().ground;
        let mut wayfinder = Wayfinder::new(ground, layout);
        for &stop in stops {
            let [arrive, leave] = match stop {
                Stop::Visit(pose) => [Terminus::at(ground, pose); 2],
                Stop::Cross { structure, from } => {
                    [from, from.other()].map(|end| terminus(site, chosen[structure], end))
                }
            };
            let way = wayfinder.way(here.replace(leave).unwrap_or(arrive), arrive);
            ways.push(way.expect("a tour stays within each component"));
        }
        ways.extend(here.map(|end| vec![Leg { from: end.pose, corners: vec![end.point] }]));
        Self(ways)
    }

    /// Seen from above.
    pub fn length(&self) -> f64 {
        let corners = self.0.iter().flatten().flat_map(|leg| &leg.corners);
        path::length(&corners.copied().collect::<Vec<_>>())
    }

    pub fn polyline(&self, ground: &Ground, stops: &[Stop], links: &[Listed]) -> Vec<[f64; 3]> {
        let mut points = Vec::new();
        for (at, way) in self.0.iter().enumerate() {
            for Leg { from, corners } in way {
                let sheet = Sheet::of(ground, *from);
                points.push(on_ground(sheet, corners[0]));
                corners
                    .windows(2)
                    .for_each(|pair| follow_ground(sheet, pair[0], pair[1], &mut points));
            }
            if let Some(&Stop::Cross { structure, from }) = stops.get(at) {
                let first = points.len();
                // From one structure of a crossing to the next, the way is straight over the crest.
                for structure in &links[structure].structures {
                    points.extend(over_columns(structure, &ground.params));
                }
                if from != links[structure].from {
                    points[first..].reverse();
                }
            }
        }
        points.dedup_by(|a, b| {
            distance([a[0], a[1]], [b[0], b[1]]) < 1e-9 && (a[2] - b[2]).abs() < HEIGHT_TOLERANCE
        });
        points
    }
}

/// The anchor's point on the axis.
fn terminus(site: &Site, id: CandidateId, end: End) -> Terminus {
    let (candidate, cells) = (&site.candidates[id], Cells::new(site.terrain()));
    let (course, outward) = (candidate.course(), [-1.0, 1.0][end]);
    let anchor = course.anchor(&cells, end).expect("a candidate has anchors");
    Terminus {
        point: anchor.on_axis,
        pose: anchor.pose,
        outward: Some(candidate.direction.map(|part| part * outward)),
    }
}

fn on_ground(sheet: Sheet, [x, y]: Point) -> [f64; 3] {
    [x, y, sheet.nearest_pose([x, y]).map_or(f64::NAN, |pose| sheet.ground.centre_height(pose))]
}

/// Appends a straight drive, with a point wherever the slope changes.
fn follow_ground(sheet: Sheet, from: Point, to: Point, points: &mut Vec<[f64; 3]>) {
    let steps = ceil(distance(from, to) / (sheet.ground.params.block / 2.0)).max(1);
    let sample = |step: i32| {
        let part = f64::from(step) / f64::from(steps);
        on_ground(sheet, [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part])
    };
    let (mut before, mut here) = (sample(0), sample(1));
    for after in (2..=steps).map(sample) {
        if ((before[2] + after[2]) / 2.0 - here[2]).abs() > HEIGHT_TOLERANCE {
            points.push(here);
        }
        (before, here) = (here, after);
    }
    points.push(on_ground(sheet, to));
}

fn over_columns(structure: &Structure, params: &Params) -> impl Iterator<Item = [f64; 3]> {
    let ray = Ray { origin: structure.origin, direction: structure.direction };
    (0..).zip(structure.columns.iter().zip(&structure.ground)).flat_map(
        move |(cell, (column, ground))| {
            [0, 1].map(|end| {
                let [x, y] = ray.at(f64::from(cell + end) * params.block_length());
                [x, y, ground + f64::from(column.levels()[end as usize]) * params.block_height()]
            })
        },
    )
}
