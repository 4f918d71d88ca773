//! Levels in edits, in storage and in exports.

use stepstool_core::ndarray::Array2;
use stepstool_core::{Goal, HeightMap, Params, Terrain, solve};
use stepstool_scene::{Edit, Scene, export};

const SKY: f64 = f64::INFINITY;

fn slab(underside: f64, height: f64) -> Edit {
    Edit::Slab { centre: [0.5, 0.5], size: [0.4, 0.4], angle: 0.0, underside, height }
}

fn block(height: f64) -> Edit {
    Edit::Box { centre: [0.5, 0.5], size: [0.2, 0.2], angle: 0.0, height }
}

/// A floor of 1 by 1.6 m.
fn scene(edits: &[Edit]) -> Scene {
    let floor = HeightMap::new(Array2::zeros((50, 80)), 0.02).unwrap();
    let mut scene = Scene::from_map("", &floor, &Params::default());
    scene.edits = edits.to_vec();
    scene
}

/// The ground and the ceiling of each level under the middle of the edits.
fn stack(scene: &Scene) -> Vec<[f64; 2]> {
    let map = scene.height_map().unwrap();
    map.levels().map_or(vec![[map.heights()[[25, 25]], SKY]], |levels| {
        levels.at(25, 25).iter().map(|level| [level.ground, level.ceiling]).collect()
    })
}

#[test]
fn a_low_box_stands_under_a_slab_and_a_high_one_on_it() {
    let table = || slab(0.3, 0.4);
    let eraser = Edit::Erase { points: vec![[0.5, 0.5]], radius: 0.05 };
    for (edits, expected) in [
        (vec![table()], vec![[0.0, 0.3], [0.4, SKY]]),
        (vec![table(), block(0.1)], vec![[0.1, 0.3], [0.4, SKY]]),
        (vec![table(), block(0.6)], vec![[0.0, 0.3], [0.6, SKY]]),
        (vec![table(), slab(0.2, 0.35)], vec![[0.0, 0.2], [0.4, SKY]]),
        (vec![table(), slab(0.1, 0.15)], vec![[0.0, 0.1], [0.15, 0.3], [0.4, SKY]]),
        (vec![table(), slab(0.0, 0.5)], vec![[0.5, SKY]]),
        (vec![table(), eraser], vec![[0.0, SKY]]),
    ] {
        assert_eq!(stack(&scene(&edits)), expected, "{edits:?}");
    }
}

#[test]
fn a_map_keeps_its_levels_in_a_link_and_a_file_and_for_smaller_blocks() {
    let map = scene(&[slab(0.3, 0.4)]).height_map().unwrap();
    let stored = Scene::from_map("", &map, &Params::default());
    let (link, file) = (stored.to_link().unwrap(), stored.to_file().unwrap());
    assert!(link.starts_with("s3.") && file.starts_with(r#"{"stepstool_scene":3"#));
    for mut opened in [Scene::from_link(&link).unwrap(), Scene::from_file(file.as_bytes()).unwrap()]
    {
        assert_eq!(stack(&opened), [[0.0, 0.3], [0.4, SKY]]);
        (opened.params.block, opened.params.robot_width) = (0.04, 0.04);
        assert_eq!(opened.height_map().unwrap().levels().unwrap().at(50, 50).len(), 2);
    }
}

#[test]
fn exports_leave_the_room_under_a_slab_open() {
    let map = scene(&[slab(0.14, 0.16)]).height_map().unwrap();
    let plan = solve(map.clone(), Params::default(), &Goal::default(), |_| false).unwrap();
    let stl =
        stl_io::read_stl(&mut std::io::Cursor::new(export::stl(&map, &plan).unwrap())).unwrap();
    let cone = |face: &stl_io::IndexedTriangle| {
        let [a, b, c] = face.vertices.map(|corner| stl.vertices[corner].0.map(f64::from));
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
    };
    let (floor, table, ramp) = (1.6 * 0.08, 0.4 * 0.4 * 0.02, 2.0 * 0.08_f64.powi(3));
    assert!((stl.faces.iter().map(cone).sum::<f64>() / 6.0 - (floor + table + ramp)).abs() < 1e-6);
    assert!(export::sdf(&map, &plan).unwrap().contains("<size>0.4 0.4 0.02</size>"));
    assert!(export::mjcf(&map, &plan, "").contains(r#"size="0.2 0.2 0.01""#));
}

#[test]
fn the_picture_of_a_house_has_a_map_for_each_storey() {
    let house = Scene::from_gallery("two-storeys", 0).unwrap();
    let map = house.height_map().unwrap();
    let plan = solve(map.clone(), house.params, &house.goal, |_| false).unwrap();
    let terrain = Terrain::new(map, house.params).unwrap();
    assert_eq!(export::svg(&terrain, &plan, "").matches("<image").count(), 2);
}
