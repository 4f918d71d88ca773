//! Links and scene files, as their users meet them.

use stepstool_core::ndarray::Array2;
use stepstool_core::{HeightMap, InputFrame, Params, Solver};
use stepstool_scene::{Edit, Error, Robot, Scene, gallery, is_scene_file};

/// As long as the address of a project's site usually is.
const PAGE: &str = "https://robotics.example.org/stepstool/#";

fn bits(map: &HeightMap) -> Array2<u64> {
    map.heights().mapv(f64::to_bits)
}

fn frame() -> InputFrame {
    InputFrame {
        origin: [402_117.318_200_1, 5_600_000.1 + 0.2, -3.0],
        x_axis: [0.6, 0.8, 0.0],
        y_axis: [0.8, -0.6, 0.0],
        z_axis: [0.0, 0.0, 1.0],
        units: "m".into(),
    }
}

fn noisy_map(side: usize, resolution: f64) -> HeightMap {
    let mut random = fastrand::Rng::with_seed(3);
    let height = || if random.u8(..20) == 0 { f64::NAN } else { random.f64() - 0.5 };
    let heights = Array2::from_shape_simple_fn((side, side + 3), height);
    HeightMap::new(heights, resolution).unwrap().with_frame(frame())
}

fn scene_with_everything() -> Scene {
    let mut scene = Scene::from_map("Büro <1> \"é\"", &noisy_map(5, 0.02), &Params::default());
    scene.edits.push(Edit::Box {
        centre: [0.1, 0.1],
        size: [0.1, 0.04],
        angle: 31.7,
        height: 0.1 + 0.2,
    });
    scene.edits.push(Edit::Brush {
        points: vec![[0.0, 0.0], [0.1, 0.0]],
        radius: 0.02,
        height: -0.2,
    });
    scene.params.cliff = 0.03;
    scene.goal.targets = vec![[0.1, 1.0 / 3.0]];
    scene.goal.budget = Some(12);
    scene.solver = Solver::Paper;
    scene.view.stage = Some("graph".into());
    scene.view.camera = Some([0.5, 0.25, 2.0]);
    scene.params.max_crest = Some(0.0);
    scene
}

#[test]
fn a_link_and_a_file_restore_everything() {
    let scene = scene_with_everything();
    let (link, file) = (scene.to_link().unwrap(), scene.to_file().unwrap());
    for text in [link.clone(), format!("#{link}"), format!("{PAGE}{link}")] {
        assert_eq!(Scene::from_link(&text).unwrap(), scene);
    }
    assert!(is_scene_file(file.as_bytes()));
    assert_eq!(Scene::from_file(file.as_bytes()).unwrap(), scene);
}

#[test]
fn a_dropped_map_comes_back_bit_for_bit_at_any_resolution() {
    for resolution in [0.02, 0.08 / 7.0, 0.002] {
        let map = noisy_map(40, resolution);
        let link = Scene::from_map("scan", &map, &Params::default()).to_link().unwrap();
        let restored = Scene::from_link(&link).unwrap().height_map().unwrap();
        assert_eq!(bits(&restored), bits(&map));
        assert_eq!((restored.resolution(), restored.frame()), (resolution, map.frame()));
    }
}

#[test]
fn edits_keep_the_input_frame() {
    assert_eq!(scene_with_everything().height_map().unwrap().frame(), Some(&frame()));
}

#[test]
fn edits_that_would_take_hours_are_refused() {
    let mut scene = Scene::from_gallery("office", 0).unwrap();
    scene.edits.push(Edit::Brush { points: vec![[1.0, 1.0]; 500_000], radius: 9.0, height: 0.1 });
    assert!(matches!(scene.height_map(), Err(Error::TooLarge(_))));
}

#[test]
fn smaller_blocks_get_a_finer_map() {
    let mut scene = Scene::from_gallery("bridge", 0).unwrap();
    (scene.params.block, scene.params.robot_width) = (0.04, 0.04);
    assert!(scene.height_map().unwrap().resolution() <= 0.01);
}

#[test]
fn a_gallery_link_stays_under_200_characters() {
    for entry in gallery() {
        let mut scene = Scene::from_gallery(entry.name, u32::MAX).unwrap();
        scene.view.stage = Some("candidates".into());
        scene.view.three_d = true;
        scene.view.structure = Some(2);
        scene.view.camera = Some([1.0 / 3.0, 2.0 / 7.0, 19.0 / 9.0]);
        scene.view.orbit = Some([1.0, 20.0, 13.0, 4.0, 5.0, 6.0].map(|part| part / 7.0));
        let link = format!("{PAGE}{}", scene.to_link().unwrap());
        assert!(link.len() < 200, "{}: {} characters", entry.name, link.len());
    }
}

#[test]
fn a_dropped_map_of_flat_levels_stays_under_2000_characters() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..20 {
        let mut drawn = Scene::from_gallery("office", 0).unwrap();
        for _ in 0..6 {
            let mut pair = |low: f64, span: f64| [(); 2].map(|()| low + span * random.f64());
            let (centre, size, [angle, height]) = (pair(0.4, 4.0), pair(0.4, 0.8), pair(0.0, 1.0));
            drawn.edits.push(Edit::Box { centre, size, angle: 90.0 * angle, height });
        }
        let map = drawn.height_map().unwrap().with_frame(frame());
        assert_eq!(map.heights().dim(), (240, 240));
        let link = Scene::from_map("room.png", &map, &drawn.params).to_link().unwrap();
        assert!(PAGE.len() + link.len() < 2000, "{} characters", link.len());
    }
}

#[test]
fn a_link_that_is_cut_anywhere_says_so() {
    let link = scene_with_everything().to_link().unwrap();
    for end in 2..link.len() {
        assert!(matches!(Scene::from_link(&link[..end]), Err(Error::CutOff(_))), "at {end}");
    }
}

#[test]
fn a_changed_character_never_gives_another_scene() {
    let scene = scene_with_everything();
    let link = scene.to_link().unwrap();
    for index in link.rfind('.').unwrap() + 1..link.len() {
        for wrong in ["A", "z", "7", "-", "é"] {
            let mut damaged = link.clone();
            damaged.replace_range(index..=index, wrong);
            match Scene::from_link(&damaged) {
                Ok(read) => assert_eq!(read, scene),
                Err(error) => assert!(matches!(error, Error::Damaged(_)), "{error}"),
            }
        }
    }
}

#[test]
fn a_link_survives_mail_and_chat() {
    for seed in 0..200 {
        let scene = Scene::from_gallery("checkerboard", seed).unwrap();
        let link = scene.to_link().unwrap();
        assert!(link.ends_with(|last: char| last.is_ascii_alphanumeric()), "{link}");
        let (head, tail) = link.split_at(12);
        for text in [format!("{link})."), format!(" {head}\r\n{tail}"), format!("{head}%20{tail}")]
        {
            assert_eq!(Scene::from_link(&text).unwrap(), scene);
        }
    }
}

#[test]
fn newer_and_oversized_links_are_told_apart() {
    assert!(matches!(Scene::from_link("s4.whatever"), Err(Error::Newer(_))));
    assert!(matches!(Scene::from_link("s1.9000000.AAAA"), Err(Error::TooLarge(_))));
    assert!(matches!(Scene::from_link("#section-2"), Err(Error::Damaged(_))));
    let large = Scene::from_map("scan", &noisy_map(400, 0.02), &Params::default());
    assert!(matches!(large.to_link(), Err(Error::TooLarge(_))));
    assert_eq!(Scene::from_file(large.to_file().unwrap().as_bytes()).unwrap(), large);
}

#[test]
fn a_scene_that_could_not_be_read_back_is_not_written() {
    let mut scene = Scene::from_gallery("bridge", 0).unwrap();
    scene.edits.push(Edit::Brush { points: vec![[f64::NAN, 0.0]], radius: 0.1, height: 0.1 });
    assert_eq!(
        scene.to_link().unwrap_err().to_string(),
        "edit 4 has a number that is out of range"
    );
    scene.edits.pop();
    scene.goal.start = Some([f64::INFINITY, 0.0]);
    assert!(matches!(scene.to_file(), Err(Error::Invalid(_))));
}

#[test]
fn a_file_is_read_as_editors_save_it() {
    let scene = scene_with_everything();
    let value: serde_json::Value = serde_json::from_str(&scene.to_file().unwrap()).unwrap();
    let sorted = format!("\u{feff}{value:#}").replace('\n', "\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| sorted.encode_utf16().flat_map(bytes).collect();
    for bytes in [sorted.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert!(is_scene_file(&bytes));
        assert_eq!(Scene::from_file(&bytes).unwrap(), scene);
    }
    assert!(!is_scene_file(br#"{"asset":{"version":"2.0"},"scene":0}"#));
}

#[test]
fn a_bad_file_names_its_fault() {
    let file = scene_with_everything().to_file().unwrap();
    assert!(matches!(Scene::from_file(&file.as_bytes()[..200]), Err(Error::CutOff(_))));
    let latin1: Vec<u8> = file.chars().map(|character| character as u8).collect();
    assert!(Scene::from_file(&latin1).unwrap_err().to_string().contains("not valid UTF-8"));
    for (right, wrong, expected) in [
        (r#""stepstool_scene":1"#, r#""stepstool_scene":4"#, "newer version"),
        (r#""edits""#, r#""edit""#, "unknown field `edit`"),
        (r#""cliff":0.03"#, r#""clif":0.03"#, "unknown field `clif`"),
        (r#""budget""#, r#""budgett""#, "unknown field `budgett`"),
        (r#""rows":5"#, r#""rows":6"#, "heights of the scene's map are damaged"),
        (r#""rows":5"#, r#""rows":0"#, "heights of the scene's map are damaged"),
        (r#""rows":5"#, r#""rows":4000000000"#, "the limit is"),
        (r#""cliff":0.03"#, r#""cliff":-1"#, "cliff is -1"),
        (r#""radius":0.02"#, r#""radius":-1"#, "edit 2 has a negative size"),
    ] {
        let message =
            Scene::from_file(file.replace(right, wrong).as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn only_a_scene_that_needs_a_later_format_gets_it() {
    fn on(map: HeightMap) -> Scene {
        Scene::from_map("", &map, &scene_with_everything().params)
    }
    type Change = fn(&mut Scene);
    let changes: [(Change, u32); 12] = [
        (|_| {}, 1),
        (|scene| scene.params.block_length = Some(0.1), 2),
        (|scene| scene.params.block_height = Some(0.1), 2),
        (|scene| scene.params.lip = Some(0.0), 2),
        (|scene| scene.body = Some(Robot::named("vacuum").unwrap().body), 2),
        (|scene| scene.goal.skip = vec![[0.1, 0.2]], 2),
        (|scene| *scene = on(noisy_map(5, 0.02).with_floor(0.1)), 2),
        (|scene| *scene = on(noisy_map(5, 0.02).with_doubts(vec!["<up?>".into()])), 2),
        (|scene| scene.ground = Scene::from_gallery("home", 0).unwrap().ground, 2),
        (|scene| scene.ground = Scene::from_gallery("office", 0).unwrap().ground, 1),
        (|scene| scene.params.max_crest = None, 3),
        (|scene| scene.params.max_crest = Some(0.1), 3),
    ];
    for (change, format) in changes {
        let mut scene = scene_with_everything();
        change(&mut scene);
        let (link, file) = (scene.to_link().unwrap(), scene.to_file().unwrap());
        assert!(link.starts_with(&format!("s{format}.")), "{scene:?}");
        assert!(file.starts_with(&format!(r#"{{"stepstool_scene":{format},"#)));
        assert_eq!(Scene::from_link(&link).unwrap(), scene);
        assert_eq!(Scene::from_file(file.as_bytes()).unwrap(), scene);
    }
    let mut scene = scene_with_everything();
    scene.body = Some(Robot::named("smores-ep").unwrap().body);
    assert_eq!(scene.to_link(), scene_with_everything().to_link());
}

#[test]
fn the_floor_and_the_doubts_outlast_edits_and_other_blocks() {
    let map = noisy_map(40, 0.02).with_floor(-0.25).with_doubts(vec!["Is it upright?".into()]);
    let mut scene = Scene::from_map("scan", &map, &Params::default());
    (scene.edits, scene.params.block) = (scene_with_everything().edits, 0.3);
    let restored = Scene::from_link(&scene.to_link().unwrap()).unwrap().height_map().unwrap();
    assert_ne!(restored.resolution(), map.resolution());
    assert_eq!((restored.floor(), restored.doubts()), (map.floor(), map.doubts()));
}

#[test]
fn a_map_that_was_prepared_for_short_blocks_is_kept_as_it_is() {
    let (map, rover) = (noisy_map(40, 0.002), Robot::named("rover").unwrap());
    let link = Scene::from_map("scan", &map, &rover.params).to_link().unwrap();
    assert_eq!(bits(&Scene::from_link(&link).unwrap().height_map().unwrap()), bits(&map));
}
