use stepstool_core::Params;
use stepstool_import::Axis;

use crate::samples::meshes::{binary_stl, glb, gltf, sides};
use crate::samples::{BOXES, Vector};
use crate::{assert_refused, levels, prepare};

const FLOOR: [Vector; 2] = [[0.0, 0.0, -0.1], [3.0, 3.0, 0.0]];

#[test]
fn a_wall_of_no_thickness_parts_the_floor_even_for_a_point_robot() {
    let mut params = Params::default();
    params.robot_width = 0.0;
    for [from, to] in [[1.013, 1.013], [0.5, 2.1], [1.0, 1.0]] {
        let mut quads = sides(&[FLOOR]);
        quads.push([[from, 0.0, 0.0], [to, 3.0, 0.0], [to, 3.0, 0.3], [from, 0.0, 0.3]]);
        assert_eq!(
            levels(&prepare("a", binary_stl(&quads), "{}").unwrap().map, params),
            [0, 0],
            "{from}"
        );
    }
}

#[test]
fn a_box_is_not_widened() {
    let quads = sides(&[FLOOR, [[1.005, 1.0, 0.0], [1.405, 1.4, 0.2]]]);
    let map = prepare("a", binary_stl(&quads), "{}").unwrap().map;
    assert_eq!(map.heights().iter().filter(|z| **z > 0.1).count(), 20 * 20);
}

#[test]
fn seen_from_above_a_roof_is_cut_away_and_a_thick_wall_under_it_is_no_surface() {
    let (roof, wall) = ([[0.0, 0.0, 2.4], [3.0, 3.0, 2.5]], [[1.0, 0.0, 0.0], [1.4, 3.0, 2.4]]);
    let room = binary_stl(&sides(&[FLOOR, roof, wall, [[2.0, 1.0, 0.0], [2.5, 1.5, 0.16]]]));
    let prepared = prepare("a", &room, r#"{"levels": false}"#).unwrap();
    assert!((1.5..2.4).contains(&prepared.report.settings.ceiling.unwrap()));
    assert_eq!(levels(&prepared.map, Params::default()), [0, 0, 16]);
    assert_eq!(
        levels(
            &prepare("a", &room, r#"{"levels": false, "ceiling": 9, "floor": false}"#).unwrap().map,
            Params::default()
        ),
        [250]
    );
    assert_refused(prepare("a", &room, r#"{"ceiling": -1}"#), "raise the ceiling");
}

#[test]
fn a_tall_block_and_a_table_are_not_taken_for_a_roof() {
    let thick_ground = [[0.0, 0.0, -3.0], [3.0, 3.0, -0.05]];
    for thing in
        [thick_ground, [[0.0, 0.0, 0.0], [3.0, 2.0, 1.8]], [[0.2, 0.2, 0.7], [2.8, 2.8, 0.75]]]
    {
        let model = binary_stl(&sides(&[FLOOR, thing]));
        let report = prepare("a", model, r#"{"levels": false}"#).unwrap().report;
        assert_eq!((report.settings.ceiling, report.settings.up), (None, Some(Axis::Z)));
    }
}

#[test]
fn every_up_axis_gives_the_view_from_above() {
    type Turn = fn(Vector) -> Vector;
    let turns: [(&str, Turn); 5] = [
        ("x", |[x, y, z]| [z, x, y]),
        ("-x", |[x, y, z]| [-z, x, -y]),
        ("y", |[x, y, z]| [x, z, -y]),
        ("-y", |[x, y, z]| [x, -z, y]),
        ("-z", |[x, y, z]| [x, -y, -z]),
    ];
    let upright = prepare("a", binary_stl(&sides(&BOXES)), "{}").unwrap().map;
    for (axis, turn) in turns {
        let quads: Vec<_> = sides(&BOXES).into_iter().map(|quad| quad.map(turn)).collect();
        let map = prepare("a", binary_stl(&quads), &format!(r#"{{"up": "{axis}"}}"#)).unwrap().map;
        assert_eq!(map.heights(), upright.heights(), "{axis}");
    }
}

#[test]
fn a_concave_face_covers_only_itself() {
    // A cross of five squares, with twelve corners.
    let corners = [
        (1, 0),
        (2, 0),
        (2, 1),
        (3, 1),
        (3, 2),
        (2, 2),
        (2, 3),
        (1, 3),
        (1, 2),
        (0, 2),
        (0, 1),
        (1, 1),
    ];
    let vertices: String = corners.iter().map(|(x, z)| format!("v {x} 0 {z}\n")).collect();
    let prepared = prepare("a", vertices + "f 1 2 3 4 5 6 \\\n 7 8 9 10 11 12\n", "{}").unwrap();
    assert_eq!(prepared.report.count, 10);
    assert_eq!(prepared.map.heights().iter().filter(|z| !z.is_nan()).count(), 5 * 50 * 50);
}

#[test]
fn faults_in_a_model_are_named() {
    assert_refused(
        prepare("a", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", "{}"),
        "line 3: a face uses a vertex past",
    );
    let changed = |change: fn(&mut serde_json::Value)| {
        let (mut document, buffer) = gltf();
        change(&mut document);
        prepare("a", glb(&document.to_string(), &buffer), "{}")
    };
    assert_refused(
        changed(|json| json["nodes"][1]["children"] = [0].into()),
        "node 0 is in the scene twice",
    );
    assert_refused(
        changed(|json| json["buffers"][0]["uri"] = "b.bin".into()),
        "\"b.bin\": open the two together",
    );
    assert_refused(changed(|json| json["accessors"][0]["count"] = 25.into()), "buffer view 0");
    assert_refused(
        changed(|json| json["extensionsRequired"] = ["KHR_draco_mesh_compression"].into()),
        "without compression",
    );
}

#[test]
fn a_ply_may_have_strips_and_properties_of_any_name() {
    let ply = "ply\nformat ascii 1.0\ncomment\ncomment length unit = inches\nobj_info by hand\nelement vertex 4\n\
        property uint8 _\nproperty float32 X\nproperty uint8 _\nproperty float32 Y\nproperty float32 Z\n\
        property float scalar_Density (r=0.1)\nelement tristrips 1\nproperty list int int vertex_indices\nend_header\n\
        7 0 7 0 1 9\n7 20 7 0 1 9\n7 0 7 10 1 9\n7 20 7 10 1 9\n5 0 1 2 3 -1\n";
    let report = prepare("a", ply, "{}").unwrap().report;
    assert_eq!((report.count, report.extent), (2, Some([0.0, 0.0, 0.0254, 0.508, 0.254, 0.0254])));
}

#[test]
fn gltf_may_have_strips_and_quantised_sparse_positions() {
    let json = r#"{"asset": {}, "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
        "accessors": [{"bufferView": 0, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC3",
            "sparse": {"count": 1, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 1, "byteOffset": 1}}}],
        "bufferViews": [{"buffer": 0, "byteLength": 16, "byteStride": 4}, {"buffer": 0, "byteOffset": 16, "byteLength": 4}],
        "buffers": [{}]}"#;
    let buffer = [0, 0, 0, 9, 255, 0, 0, 9, 0, 0, 51, 9, 0, 200, 0, 9, 3, 255, 0, 51];
    let prepared = prepare("a", glb(json, &buffer), "{}").unwrap();
    assert_eq!(prepared.map.heights(), ndarray::Array2::<f64>::zeros((10, 50)));
}
