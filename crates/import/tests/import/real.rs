//! Public scans, models and maps in ../shared/real, beside the repository. Without that folder
//! these tests say so and check nothing.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use stepstool_core::{Goal, Params, Plan, Terrain, solve};
use stepstool_import::{Error, InputFile, Kind, Settings, read};

use crate::{levels, prepare};

fn folder() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/real");
    if !folder.is_dir() {
        // Not eprintln!, which the test runner would hide.
        std::io::stderr().write_all(b"skipped: ../shared/real is not there\n").unwrap();
    }
    folder.is_dir().then_some(folder)
}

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
fn counts_match_the_manifest_and_each_file_gives_a_map_or_names_a_setting() {
    let Some(folder) = folder() else { return };
    let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = manifest.lines().map(|line| line.split('\t').collect()).collect();
    let column = rows[0].iter().position(|name| *name == "measured").unwrap();
    assert!(rows.len() > 30);
    for row in &rows[1..] {
        let (name, bytes) = (row[0], fs::read(folder.join(row[0])).unwrap());
        let source = read(&[InputFile { name, bytes: &bytes }], |_| {}).unwrap();
        let report = match source.prepare(&Settings::default(), &Params::default()) {
            Ok(prepared) => prepared.report,
            Err(Error::Settings { .. }) => source.inspect(&Settings::default(), &Params::default()),
            Err(other) => panic!("{name}: {other}"),
        };
        assert_eq!(report.count, measured(report.kind, row[column]), "{name}");
    }
}

#[test]
fn known_scenes_give_their_known_plans() {
    let Some(folder) = folder() else { return };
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
        reached[0] < 8 && reached.iter().filter(|height| (68..86).contains(*height)).count() >= 3,
        "{reached:?}"
    );
    assert!(reached.iter().all(|height| *height < 100), "{reached:?}");
}
