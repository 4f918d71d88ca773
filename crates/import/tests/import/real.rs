//! Public scans, models and maps in ../shared/real, beside the repository. Without that folder
//! these tests say that they are skipped.

use std::fs;

use stepstool_core::{Goal, Params, Plan, Terrain, solve};
use stepstool_import::{Axis, Error, InputFile, Kind, Settings, read};

use crate::{levels, prepare, shared};

/// Every other file must give a map as it is. These are too sparse, too large, or of no known scale.
const NEED_A_SETTING: [&str; 8] = [
    "bin_heightmap_gray16.png",
    "dem_gazebo_f32.tif",
    "dem_whitebox_f32.tif",
    "depth_pcl_u16.tiff",
    "gully_nodata0.asc",
    "hugo_no_nodata_line.asc",
    "lidar_cloudcompare.ply",
    "points_cloudcompare.xyz",
];

/// The count in the manifest's column of measurements.
fn measured(kind: Kind, text: &str) -> usize {
    let words: Vec<&str> =
        text.split([' ', ',', ';', '(', ')']).filter(|word| !word.is_empty()).collect();
    let before =
        |name| Some(words[words.iter().position(|word| *word == name)? - 1].parse().unwrap());
    match kind {
        Kind::Grid => words[1].parse::<usize>().unwrap() * words[2].parse::<usize>().unwrap(),
        Kind::Mesh => before("triangles").unwrap(),
        Kind::Octree => before("occupied").unwrap(),
        _ => before("finite").or_else(|| before("vertices")).or_else(|| before("points")).unwrap(),
    }
}

#[test]
fn counts_match_the_manifest_and_all_but_the_named_files_give_a_map() {
    let Some(folder) = shared("real") else { return };
    let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = manifest.lines().map(|line| line.split('\t').collect()).collect();
    let column = rows[0].iter().position(|name| *name == "measured").unwrap();
    assert!(rows.len() > 30);
    for row in &rows[1..] {
        let (name, bytes) = (row[0], fs::read(folder.join(row[0])).unwrap());
        let source = read(&[InputFile { name, bytes: &bytes }], |_| {}).unwrap();
        let report = match source.prepare(&Settings::default(), &Params::default()) {
            Ok(prepared) => prepared.report,
            Err(Error::Settings { .. }) if NEED_A_SETTING.contains(&name) => {
                source.inspect(&Settings::default(), &Params::default())
            }
            Err(other) => panic!("{name}: {other}"),
        };
        assert_eq!(report.count, measured(report.kind, row[column]), "{name}");
    }
}

#[test]
fn known_scenes_give_their_known_plans() {
    let Some(folder) = shared("real") else { return };
    // The heights of the surfaces that are reached, in centimetres, and the plan.
    let plan = |name: &str, json: &str, min_surface: f64| -> (Vec<i32>, Plan) {
        let mut params = Params::default();
        params.min_surface = min_surface;
        let map = prepare(name, fs::read(folder.join(name)).unwrap(), json).unwrap().map;
        let plan = solve(map.clone(), params, &Goal::default(), |_| false).unwrap();
        let (mut reached, terrain) = (levels(&map, params), Terrain::new(map, params).unwrap());
        for skipped in &plan.unreached {
            let height =
                (terrain.surfaces()[skipped.surface as usize].height * 100.0).round() as i32;
            reached.remove(reached.iter().position(|other| *other == height).unwrap());
        }
        (reached, plan)
    };
    let stairs = r#"{"resolution": 0.04, "height_range": [0, 0.6]}"#;
    for (name, json, surfaces, blocks) in [
        ("lab_bauzil_stairs.stl", "{}", 10, 15),
        ("plinth_ascii.stl", "{}", 7, 18),
        ("table_boxes_mosd.pcd", "{}", 2, 1),
        ("stairs_straight_60cm.png", stairs, 4, 12),
    ] {
        let (reached, plan) = plan(name, json, 0.08);
        assert_eq!(
            (reached.len(), plan.skipped.len(), plan.blocks),
            (surfaces, 0, Some(blocks)),
            "{name}"
        );
    }

    let (reached, treads) = plan("stairs_anymal_entrance.pcd", "{}", 0.16);
    assert_eq!((reached.len(), treads.skipped.len()), (5, 0));
    assert!(
        reached.iter().zip([60, 76, 94, 110, 128]).all(|(found, known)| (found - known).abs() <= 3),
        "{reached:?}"
    );

    let lab = r#"{"cell": 0.03, "crop": [-0.2, -2.6, 2.6, 1.6], "ceiling": 0.8}"#;
    let (reached, _) = plan("steps_drc_lab.pcd", lab, 0.16);
    assert!(
        reached[0] < 2 && reached.iter().filter(|height| (11..40).contains(*height)).count() == 3,
        "{reached:?}"
    );

    let (reached, _) = plan("office_freiburg1_360.bt", r#"{"ceiling": 1.3}"#, 0.16);
    assert!(
        reached[0] < 8 && reached.iter().filter(|height| (68..86).contains(*height)).count() >= 2,
        "{reached:?}"
    );
    assert!(reached.iter().all(|height| *height < 100), "{reached:?}");
}

#[test]
fn up_and_the_floor_are_guessed_with_no_doubt() {
    let Some(folder) = shared("real") else { return };
    for (name, up, floor, adds_floor) in [
        ("office_freiburg1_360.bt", Axis::Z, 0.02, None),
        ("stairs_anymal_entrance.pcd", Axis::Z, 0.6, None),
        ("steps_drc_lab.pcd", Axis::Z, -0.02, None),
        ("table_boxes_mosd.pcd", Axis::MinusY, 0.0, None),
        ("lab_bauzil_stairs.stl", Axis::Z, 0.0, Some(false)),
        ("parkour_solidworks.stl", Axis::Z, 0.1, Some(false)),
        ("stairs_kenney.glb", Axis::Y, 0.0, Some(true)),
        ("table_kaykit.obj", Axis::Y, 0.0, Some(true)),
    ] {
        let prepared = prepare(name, fs::read(folder.join(name)).unwrap(), "{}").unwrap();
        let settings = prepared.report.settings;
        assert_eq!((settings.up, settings.floor), (Some(up), adds_floor), "{name}");
        assert_eq!(prepared.report.close_ups, [], "{name}");
        assert!(
            (prepared.map.floor().unwrap() - floor).abs() < 0.03,
            "{name}: {:?}",
            prepared.map.floor()
        );
    }
}

#[test]
fn the_corridor_has_one_floor_and_no_surface_on_its_walls() {
    let Some(folder) = shared("real") else { return };
    let bytes = fs::read(folder.join("corridor_geb079.bt")).unwrap();
    let prepared = prepare("a", bytes, r#"{"min_surface": 0.08, "levels": false}"#).unwrap();
    let ceiling = prepared.report.settings.ceiling.unwrap();
    let terrain = Terrain::new(prepared.map, prepared.params).unwrap();
    let large = terrain.surfaces().iter().filter(|surface| surface.area > 10.0);
    assert_eq!(large.map(|surface| surface.area > 80.0).collect::<Vec<_>>(), [true]);
    let at_ceiling = terrain.surfaces().iter().filter(|surface| surface.height > ceiling - 1e-6);
    assert_eq!(at_ceiling.count(), 0);
}
