//! The same scene in every format gives the same plan, in the file's own frame and unmirrored.

use glam::DVec3;
use stepstool_core::{Goal, Params, solve};
use stepstool_import::{InputFile, Prepared, read};

use crate::samples::{self, COLS, LEDGE_X, ROWS, Sample, height_at};
use crate::settings;

fn prepare(sample: &Sample, first_name: &str) -> Prepared {
    let mut files: Vec<_> =
        sample.files.iter().map(|(name, bytes)| InputFile { name, bytes }).collect();
    files[0].name = first_name;
    files.reverse();
    let prepared = read(&files, |_| {})
        .and_then(|source| source.prepare(&settings(sample.settings), &Params::default()));
    prepared.unwrap_or_else(|error| panic!("{}: {error}", sample.files[0].0))
}

#[test]
fn every_pixel_lies_where_the_frame_says_and_is_seen_from_above() {
    for sample in samples::all() {
        let name = sample.files[0].0;
        let map = prepare(&sample, name).map;
        assert_eq!(map.heights().dim(), (ROWS, COLS), "{name}");
        for ((row, col), &height) in map.heights().indexed_iter() {
            let [across, down] = [col, row].map(|index| (index as f64 + 0.5) * 0.02);
            let [x, y, z] = (sample.to_world)(map.frame().unwrap().point([across, down, height]));
            let is_unturned = (x - 2.0 - across).abs() < 1e-4 && (y + 0.6 + down).abs() < 1e-4;
            assert!(is_unturned, "{name}: {row},{col} is at {x},{y}");
            assert!((z - height_at(x, y)).abs() < 1e-4, "{name}: {z} at {x},{y}");
        }
    }
}

#[test]
fn the_ramp_stands_against_the_ledge_in_the_files_frame() {
    for sample in samples::all() {
        let name = sample.files[0].0;
        let plan =
            solve(prepare(&sample, name).map, Params::default(), &Goal::default(), |_| false)
                .unwrap();
        assert_eq!((plan.blocks, plan.structures.len()), (Some(3), 1), "{name}");
        let pose = plan.structures[0].input_pose.unwrap();
        let world = |point: DVec3| DVec3::from((sample.to_world)(point.into()));
        let start = world(pose.position.into());
        let way =
            |vector| (world(DVec3::from(pose.position) + DVec3::from(vector)) - start).normalize();
        let middle = start + 0.08 * way(pose.direction);
        assert!(
            (middle.x - (LEDGE_X - 0.08)).abs() < 0.021 && middle.z.abs() < 1e-4,
            "{name}: {middle}"
        );
        assert!((-1.0..-0.6).contains(&middle.y), "{name}: {middle}");
        assert!(way(pose.direction).x.abs() > 0.99 && way(pose.up).z > 0.999, "{name}");
    }
}

#[test]
fn content_tells_the_format_whatever_the_name() {
    for sample in samples::all() {
        let name = sample.files[0].0;
        let (named, misnamed) = (prepare(&sample, name), prepare(&sample, "download.png"));
        assert_eq!(named.report.format, misnamed.report.format, "{name}");
        assert_eq!(named.map.heights(), misnamed.map.heights(), "{name}");
    }
}
