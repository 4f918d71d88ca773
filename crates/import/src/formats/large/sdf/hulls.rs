//! Tests that every solid is closed and faces out, and that ground faces up.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::DVec3;

use crate::Part;
use crate::formats::{InputFile, Reading};

const TETRAHEDRON: &str =
    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

fn triangles(geometry: &str) -> Vec<[DVec3; 3]> {
    let sdf = format!(
        "<sdf><model><link><collision><geometry>{geometry}</geometry></collision></link></model></sdf>"
    );
    let files = [("a.sdf", &*sdf), ("a.obj", TETRAHEDRON), ("a.pgm", "P2 2 2 9 4 4 0 0")]
        .map(|(name, text)| InputFile { name, bytes: text.as_bytes() });
    let (part, mut progress) = (Part::default(), |_| {});
    let mesh = super::read(&files[0], &files, &mut Reading::new(&part, &mut progress)).unwrap();
    mesh.triangles.iter().map(|corners| corners.map(|at| mesh.vertices[at as usize])).collect()
}

/// Whether each side is run along as often in one direction as in the other.
fn is_closed(triangles: &[[DVec3; 3]]) -> bool {
    let mut balance = BTreeMap::new();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| (corner * 1e9).round().as_i64vec3().to_array());
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    balance.values().all(|balance| *balance == 0)
}

fn square(low: f64, high: f64, height: f64) -> String {
    let corners = [[low, low], [high, low], [high, high], [low, high], [low, low]];
    let points = corners.map(|[x, y]| format!("<point>{x} {y}</point>")).concat();
    format!("<polyline>{points}<height>{height}</height></polyline>")
}

#[test]
fn solids_are_closed_and_face_out() {
    let mesh = |scale| format!("<mesh><uri>a.obj</uri><scale>{scale}</scale></mesh>");
    for (geometry, volume) in [
        ("<box><size>1 2 3</size></box>", 6.0),
        ("<box><size>1 -2 3</size></box>", 6.0),
        ("<cylinder><radius>2</radius></cylinder>", 4.0 * PI),
        ("<cylinder><length>-2</length></cylinder>", 2.0 * PI),
        ("<cone><length>-3</length></cone>", PI),
        ("<sphere><radius>-1</radius></sphere>", PI * 4.0 / 3.0),
        ("<ellipsoid><radii>1 2 3</radii></ellipsoid>", 8.0 * PI),
        ("<capsule><radius>-1</radius><length>2</length></capsule>", PI * 10.0 / 3.0),
        (&square(0.0, 2.0, 3.0), 12.0),
        (&square(0.0, 2.0, -3.0), 12.0),
        // A hole, an island in it and a square apart. The first one's height holds for all.
        (
            &[(1.0, 4.0, 2.0), (0.0, 5.0, 9.0), (3.0, 2.0, 9.0), (6.0, 7.0, 9.0)]
                .map(|(low, high, height)| square(low, high, height))
                .concat(),
            2.0 * (25.0 - 9.0 + 1.0 + 1.0),
        ),
        (&mesh("1 2 3"), 1.0),
        (&mesh("-1 2 3"), 1.0),
        (&mesh("-1 -2 3"), 1.0),
        (&mesh("-1 -2 -3"), 1.0),
    ] {
        let triangles = triangles(geometry);
        let enclosed: f64 = triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
        assert!(is_closed(&triangles), "{geometry}");
        assert!((enclosed / volume - 1.0).abs() < 0.01, "{geometry}: {enclosed}");
    }
}

#[test]
fn ground_faces_up() {
    let heightmap = |size| format!("<heightmap><uri>a.pgm</uri><size>{size}</size></heightmap>");
    for geometry in ["<plane/>", &heightmap("1 1 1"), &heightmap("1 1 -1"), &heightmap("-1 1 1")] {
        let triangles = triangles(geometry);
        assert_eq!(triangles.len(), 2, "{geometry}");
        assert!(triangles.iter().all(|[a, b, c]| (b - a).cross(c - a).z > 0.0), "{geometry}");
    }
}
