//! Extrudes the polylines of one geometry. As in Gazebo, one inside another is a hole in it, and
//! one inside a hole is solid again.

use earcut::Earcut;
use glam::DVec2;

use crate::Axis;
use crate::content::{Mesh, is_usable};
use crate::error::{Result, require};

/// Finding the holes and ear clipping can both take time quadratic in this.
const MOST_POINTS: usize = 20_000;
/// A point this share of a side's length to its left is inside the ring, and not on another's side.
const JUST_INSIDE: f64 = 1e-6;

/// A closed outline that runs anticlockwise.
struct Ring {
    points: Vec<DVec2>,
    area: f64,
}

impl Ring {
    fn new(mut points: Vec<DVec2>) -> Self {
        points.dedup();
        if points.first() == points.last() {
            points.pop();
        }
        let area = sides(&points).map(|(from, to)| from.perp_dot(to) / 2.0).sum::<f64>();
        if area < 0.0 {
            points.reverse();
        }
        Self { points, area: area.abs() }
    }

    /// By whether a ray along x crosses an odd number of sides.
    fn contains(&self, point: DVec2) -> bool {
        let is_crossed = |(from, to): &(DVec2, DVec2)| {
            (from.y > point.y) != (to.y > point.y)
                && point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x)
        };
        sides(&self.points).filter(is_crossed).count() % 2 == 1
    }

    fn surrounds(&self, other: &Self) -> bool {
        let inside =
            |(from, to): (DVec2, DVec2)| from.midpoint(to) + (to - from).perp() * JUST_INSIDE;
        other.area < self.area && sides(&other.points).all(|side| self.contains(inside(side)))
    }
}

fn sides(points: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

/// Closed hulls from height 0 to 1.
pub(super) fn extrude(outlines: Vec<Vec<DVec2>>) -> Result<Mesh> {
    let points = || outlines.iter().flatten();
    require!(
        points().count() <= MOST_POINTS,
        "a polyline has over {MOST_POINTS} points: simplify it"
    );
    require!(
        points().all(|point| is_usable(point.extend(0.0))),
        "a polyline has a point that is not a usable number"
    );
    let mut rings: Vec<Ring> = outlines.into_iter().map(Ring::new).collect();
    rings.retain(|ring| ring.points.len() >= 3);
    // With the largest first, the last earlier ring that surrounds one is the next around it.
    rings.sort_by(|one, other| other.area.total_cmp(&one.area));
    // For each ring, the holes in it, or None if it is a hole itself.
    let mut holes: Vec<Option<Vec<&Ring>>> = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        let around = rings[..index].iter().rposition(|outer| outer.surrounds(ring));
        if let Some(siblings) = around.and_then(|around| holes[around].as_mut()) {
            siblings.push(ring);
            holes.push(None);
        } else {
            holes.push(Some(Vec::new()));
        }
    }
    let mut mesh = Mesh::new(Axis::Z);
    for (outer, holes) in rings.iter().zip(holes) {
        if let Some(holes) = holes {
            push_prism(&mut mesh, outer, &holes);
        }
    }
    Ok(mesh)
}

fn push_prism(mesh: &mut Mesh, outer: &Ring, holes: &[&Ring]) {
    // Holes run clockwise, so that the solid is to the left of every side.
    let (mut points, mut starts) = (outer.points.clone(), vec![0]);
    for hole in holes {
        starts.push(points.len() as u32);
        points.extend(hole.points.iter().rev());
    }
    let (first, count) = (mesh.vertices.len() as u32, points.len() as u32);
    let (low, high) = (|point: u32| first + point, |point: u32| first + count + point);
    for z in [0.0, 1.0] {
        mesh.vertices.extend(points.iter().map(|point| point.extend(z)));
    }
    let mut ears: Vec<u32> = Vec::new();
    Earcut::new().earcut(points.iter().map(DVec2::to_array), &starts[1..], &mut ears);
    for ear in ears.chunks_exact(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| points[ear[corner] as usize]);
        let is_anticlockwise = (b - a).perp_dot(c - a) >= 0.0;
        let [a, b, c] = if is_anticlockwise { [0, 1, 2] } else { [0, 2, 1] }.map(|at| ear[at]);
        mesh.triangles.extend([[a, b, c].map(high), [a, c, b].map(low)]);
    }
    starts.push(count);
    for ring in starts.windows(2) {
        for from in ring[0]..ring[1] {
            let to = if from + 1 == ring[1] { ring[0] } else { from + 1 };
            mesh.triangles
                .extend([[low(from), low(to), high(to)], [low(from), high(to), high(from)]]);
        }
    }
}
