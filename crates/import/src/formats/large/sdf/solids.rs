//! SDF's primitives as meshes, about their middles and with z for an axis.
//!
//! Each solid is a closed hull, wound anticlockwise as seen from outside. That is how its inside is
//! later told from the space around it.

use std::f64::consts::{FRAC_PI_2, SQRT_2, TAU};

use glam::DVec2;

use crate::Axis;
use crate::content::Mesh;

/// A circle of 1 m radius then strays by 1.2 mm.
const SIDES: u32 = 64;
const STEPS_IN_A_QUARTER: u32 = SIDES / 4;

/// Turns an outline of radii and heights, which runs upward, about z.
fn turned(outline: &[[f64; 2]], sides: u32) -> Mesh {
    let mut mesh = Mesh::new(Axis::Z);
    for [radius, z] in outline {
        let angles = (0..sides).map(|side| (f64::from(side) + 0.5) / f64::from(sides) * TAU);
        mesh.vertices.extend(angles.map(|angle| (DVec2::from_angle(angle) * radius).extend(*z)));
    }
    for (ring, radii) in (0..).zip(outline.windows(2)) {
        for side in 0..sides {
            let [a, b] = [side, (side + 1) % sides].map(|side| ring * sides + side);
            mesh.triangles.extend((radii[0][0] != 0.0).then_some([a, b, b + sides]));
            mesh.triangles.extend((radii[1][0] != 0.0).then_some([a, b + sides, a + sides]));
        }
    }
    mesh
}

/// Of side 1.
pub(super) fn cube() -> Mesh {
    let corner = SQRT_2 / 2.0;
    let mut cube = turned(&[[0.0, -0.5], [corner, -0.5], [corner, 0.5], [0.0, 0.5]], 4);
    cube.vertices.iter_mut().for_each(|vertex| *vertex = (*vertex * 2.0).round() / 2.0);
    cube
}

/// Of radius 1 and length 1.
pub(super) fn cylinder() -> Mesh {
    turned(&[[0.0, -0.5], [1.0, -0.5], [1.0, 0.5], [0.0, 0.5]], SIDES)
}

/// Of radius 1 and length 1.
pub(super) fn cone() -> Mesh {
    turned(&[[0.0, -0.5], [1.0, -0.5], [0.0, 0.5]], SIDES)
}

/// Of radius 1.
pub(super) fn ball() -> Mesh {
    capsule(1.0, 0.0)
}

/// A sphere if its length is 0.
pub(super) fn capsule(radius: f64, length: f64) -> Mesh {
    let (radius, length) = (radius.abs(), length.abs());
    let cap = (0..=STEPS_IN_A_QUARTER).map(|step| {
        let (across, up) = (f64::from(step) / f64::from(STEPS_IN_A_QUARTER) * FRAC_PI_2).sin_cos();
        [radius * across, radius * up + length / 2.0]
    });
    let outline: Vec<_> = cap.clone().map(|[across, up]| [across, -up]).chain(cap.rev()).collect();
    turned(&outline, SIDES)
}

/// It faces up.
pub(super) fn rectangle(low: DVec2, high: DVec2) -> Mesh {
    let mut mesh = Mesh::new(Axis::Z);
    mesh.vertices =
        [low, low.with_x(high.x), high, low.with_y(high.y)].map(|at| at.extend(0.0)).into();
    mesh.triangles = vec![[0, 1, 2], [0, 2, 3]];
    mesh
}
