//! Links and files that people may hold. Add to `frozen/`, and never change what is there.

use stepstool_core::{HeightMap, ndarray};
use stepstool_scene::{Ground, Scene, gallery};

/// Each line is the fingerprint of a map, the link that must give it, and the scene's name.
fn links() -> impl Iterator<Item = [&'static str; 3]> {
    let fields = |line: &'static str| line.splitn(3, ' ').collect::<Vec<_>>().try_into().unwrap();
    include_str!("frozen/links.txt").lines().map(fields)
}

/// FNV-1a of every bit of the heights, the width, the resolution and any levels.
fn fingerprint(map: &HeightMap) -> String {
    let heights = map.heights().iter().map(|z| if z.is_nan() { u64::MAX } else { z.to_bits() });
    let words = heights.chain([map.heights().ncols() as u64, map.resolution().to_bits()]);
    let stacks = map.levels().into_iter().flat_map(|levels| {
        ndarray::indices(levels.dim()).into_iter().flat_map(|(row, col)| levels.at(row, col))
    });
    let words = words.chain(stacks.flat_map(|level| {
        [level.ground.to_bits(), level.ceiling.to_bits(), level.is_marked.into()]
    }));
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", words.flat_map(u64::to_le_bytes).fold(0xcbf2_9ce4_8422_2325, mix))
}

#[test]
fn old_links_give_the_same_maps() {
    for [expected, link, name] in links() {
        let scene = Scene::from_link(link).unwrap();
        assert_eq!(scene.name, name);
        let is_before_crossings = link.starts_with("s1.") || link.starts_with("s2.");
        assert_eq!(scene.params.max_crest, is_before_crossings.then_some(0.0), "{link}");
        assert_eq!(fingerprint(&scene.height_map().unwrap()), expected, "{link}");
    }
}

#[test]
fn every_entry_of_the_gallery_has_a_frozen_link() {
    let grounds: Vec<Ground> =
        links().map(|[_, link, _]| Scene::from_link(link).unwrap().ground).collect();
    for entry in gallery() {
        assert!(grounds.contains(&entry.scene.ground), "{}", entry.name);
    }
}

#[test]
fn an_old_file_and_its_link_give_the_same_settings() {
    let scene = Scene::from_file(include_bytes!("frozen/v1.stepstool.json")).unwrap();
    let [_, link, _] = links().find(|[.., name]| *name == "Büro.stl").unwrap();
    assert_eq!(Scene::from_link(link).unwrap(), scene);
    assert_eq!((scene.params.robot_width, scene.params.block), (0.06, 0.08));
    assert_eq!((scene.goal.start, scene.goal.budget), (Some([1.5, 1.6]), Some(9)));
    assert_eq!(scene.goal.targets, [[0.9, 0.9]]);
    assert_eq!((scene.view.stage.as_deref(), scene.view.three_d), (Some("graph"), true));
    assert_eq!(
        scene.height_map().unwrap().frame().unwrap().point([1.0; 3]),
        [1010.0, -980.0, 1000.0]
    );
}

#[test]
fn a_file_of_the_second_format_and_its_link_give_the_same_settings() {
    let scene = Scene::from_file(include_bytes!("frozen/v2.stepstool.json")).unwrap();
    let [_, link, _] = links().find(|[.., name]| *name == "step.ply").unwrap();
    assert_eq!(Scene::from_link(link).unwrap(), scene);
    let (params, map) = (scene.params, scene.height_map().unwrap());
    assert_eq!([params.block_length(), params.block_height(), params.lip()], [0.12, 0.03, 0.01]);
    assert_eq!((scene.body.unwrap().length, scene.goal.skip), (0.16, vec![[1.5, 0.3]]));
    assert_eq!((map.floor(), map.doubts().len()), (Some(-0.5), 1));
}

#[test]
fn a_file_of_the_third_format_and_its_link_give_the_same_settings() {
    let scene = Scene::from_file(include_bytes!("frozen/v3.stepstool.json")).unwrap();
    let [_, link, _] = links().find(|[.., name]| *name == "table.obj").unwrap();
    assert_eq!(Scene::from_link(link).unwrap(), scene);
    assert_eq!((scene.params.robot_height, scene.params.max_stack), (Some(0.1), Some(12)));
    assert_eq!((scene.goal.start_height, scene.goal.target_heights), (Some(0.0), vec![Some(0.24)]));
}
