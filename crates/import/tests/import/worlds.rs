//! SDF and COLLADA.

use stepstool_import::Prepared;

use crate::samples::worlds;
use crate::{assert_refused, prepare, prepare_all};

pub const AS_IT_IS: &str = r#"{"floor": false, "ceiling": 99, "up": "z"}"#;

pub fn model(geometry: &str) -> String {
    let link = format!("<link><collision><geometry>{geometry}</geometry></collision></link>");
    format!("<sdf><model name='m'>{link}</model></sdf>")
}

pub fn extent(prepared: &Prepared) -> [f64; 6] {
    prepared.report.extent.unwrap().map(|metres| (metres * 100.0).round() / 100.0)
}

/// What lies under the map's heights, down to `base`.
pub fn volume(prepared: &Prepared, base: f64) -> f64 {
    let known = prepared.map.heights().iter().filter(|height| !height.is_nan());
    known.map(|height| (height - base) * prepared.map.resolution().powi(2)).sum()
}

#[test]
fn primitives_have_their_sizes() {
    let pi = std::f64::consts::PI;
    let corners =
        ["0 0", "0 2", "1 2", "1 1", "2 1", "2 0"].map(|at| format!("<point>{at}</point>"));
    // Each with its top, and its volume above height 0.
    for (geometry, top, above) in [
        ("<box><size>2 1 1</size></box>", 0.5, 1.0),
        ("<cylinder><radius>1</radius><length>1</length></cylinder>", 0.5, pi / 2.0),
        ("<sphere><radius>1</radius></sphere>", 1.0, pi * 2.0 / 3.0),
        ("<ellipsoid><radii>1 2 0.5</radii></ellipsoid>", 0.5, pi * 2.0 / 3.0),
        ("<capsule><radius>1</radius><length>2</length></capsule>", 2.0, pi * 5.0 / 3.0),
        ("<cone><radius>1</radius><length>1</length></cone>", 0.5, pi / 3.0 - pi / 2.0),
        (&format!("<polyline>{}<height>0.5</height></polyline>", corners.concat()), 0.5, 1.5),
    ] {
        let prepared = prepare("a.sdf", model(geometry), AS_IT_IS).unwrap();
        assert_eq!(extent(&prepared)[5], top, "{geometry}");
        let volume = volume(&prepared, 0.0);
        assert!((volume / above - 1.0).abs() < 0.06, "{geometry}: {volume}");
    }
}

#[test]
fn a_heightmap_has_its_first_row_in_the_north() {
    let sdf =
        model("<heightmap><uri>file://a.pgm</uri><size>2 1 0.4</size><pos>0 0 1</pos></heightmap>");
    let prepared =
        prepare_all(&[("a.sdf", &*sdf), ("a.pgm", "P2 2 2 9 4 4 0 0")], AS_IT_IS).unwrap();
    assert_eq!(extent(&prepared), [-1.0, -0.5, 1.0, 1.0, 0.5, 1.4]);
    assert!(prepared.map.heights()[[0, 50]] > 1.39);
}

#[test]
fn the_ground_plane_is_cut_to_what_stands_on_it() {
    let ground =
        "<include><uri>https://fuel.example/1.0/Someone/models/Ground Plane</uri></include>";
    let world = model("<box><size>1 1 0.4</size></box>")
        .replace("<sdf>", &format!("<sdf><world>{ground}"))
        .replace("</sdf>", "</world></sdf>");
    let prepared = prepare("a.world", world, AS_IT_IS).unwrap();
    assert_eq!(extent(&prepared), [-1.7, -1.7, -0.2, 1.7, 1.7, 0.2]);
    assert!(prepared.map.doubts().is_empty());
}

#[test]
fn what_is_missing_is_named() {
    let mut files = worlds::all().remove(0).files;
    // Another model's mesh of the same name will not do.
    files[3].0 = "site/models/other/meshes/post.stl";
    assert!(
        prepare_all(&files, "{}").unwrap().map.doubts()[0].contains("model://post/meshes/post.stl")
    );
    assert_refused(prepare_all(&files[1..], "{}"), "it needs model://post/meshes/post.stl");
    files[3].0 = "post.stl";
    assert_eq!(extent(&prepare_all(&files[1..], AS_IT_IS).unwrap())[3..], [7.1, 4.12, 5.3]);

    let world =
        model("<box/>").replace("</sdf>", "<include><uri>model://desk</uri></include></sdf>");
    assert!(prepare("model.sdf", world, "{}").unwrap().map.doubts()[0].contains("model://desk"));
}

#[test]
fn entities_are_not_expanded_and_circles_end() {
    let entities =
        "<!DOCTYPE sdf [<!ENTITY a '1 1 1'>]>".to_owned() + &model("<box><size>&a;</size></box>");
    assert_refused(prepare("a", entities, "{}"), "entities, which are not expanded");
    let own = "<sdf><model><include><uri>model://m</uri></include></model></sdf>";
    assert_refused(prepare("m/model.sdf", own, "{}"), "in a circle");
    let frame = model("<box/>").replace("<link>", "<link name='a'><pose relative_to='a'/>");
    assert_refused(prepare("a", frame, "{}"), "relative to itself");
    let node = "<COLLADA><visual_scene><node id='a'><instance_node url='#a'/></node></visual_scene></COLLADA>";
    assert_refused(prepare("a", node, "{}"), "too often");
}

#[test]
fn collada_may_list_its_faces_in_any_way() {
    let inputs = "<input semantic='NORMAL' offset='0'/><input semantic='VERTEX' offset='1'/>";
    for (kind, lists) in [
        ("triangles", "<p>9 0 9 1 9 2 9 0 9 2 9 3</p>"),
        ("polylist", "<vcount>4</vcount><p>9 0 9 1 9 2 9 3</p>"),
        ("polygons", "<p>9 0 9 1 9 2</p><p>9 0 9 2 9 3</p>"),
        ("trifans", "<p>9 0 9 1 9 2 9 3</p>"),
        ("tristrips", "<p>9 0 9 1 9 3 9 2</p>"),
    ] {
        let file = format!(
            "<COLLADA><asset><unit meter='0,5'/></asset><library_geometries><geometry id='g'><mesh>
             <source id='s'><float_array>7 0 0 1 7 2 0 1 7 2 4 1 7 0 4 1</float_array><technique_common>
             <accessor stride='4'><param/><param name='X'/><param name='Y'/><param name='Z'/></accessor>
             </technique_common></source><vertices><input semantic='POSITION' source='#s'/></vertices>
             <{kind}>{inputs}{lists}</{kind}></mesh></geometry></library_geometries></COLLADA>"
        );
        let prepared = prepare("a", file, AS_IT_IS).unwrap();
        assert!((volume(&prepared, 0.0) - 1.0).abs() < 1e-6, "{kind}");
    }
}
