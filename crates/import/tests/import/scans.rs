use glam::{DQuat, DVec3};
use stepstool_core::Params;
use stepstool_import::{Axis, Prepared};

use crate::samples::clouds::pcd;
use crate::{assert_refused, levels, prepare};

/// Random points with 3 mm of noise, over 1.6 by 1.2 m about the origin.
fn scan(count: usize, height: impl Fn(f64, f64) -> f64) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut point = || {
        let (x, y) = (1.6 * random.f64() - 0.8, 1.2 * random.f64() - 0.6);
        DVec3::new(x, y, height(x, y) + 0.006 * (random.f64() - 0.5))
    };
    (0..count).map(|_| point()).collect()
}

fn with_box(x: f64, y: f64) -> f64 {
    if (0.1..0.5).contains(&x) && (0.0..0.4).contains(&y) { 0.16 } else { 0.0 }
}

fn prepared(points: impl IntoIterator<Item = DVec3>, json: &str) -> Prepared {
    let points: Vec<_> = points.into_iter().map(|point| point.to_array()).collect();
    prepare("a", pcd(&points, "binary"), json).unwrap()
}

/// The rises from the lowest surface, in centimetres.
fn rises(prepared: &Prepared) -> Vec<i32> {
    let terrain = stepstool_core::Terrain::new(prepared.map.clone(), Params::default()).unwrap();
    let mut heights: Vec<f64> = terrain.surfaces().iter().map(|surface| surface.height).collect();
    heights.sort_by(f64::total_cmp);
    heights.iter().map(|height| ((height - heights[0]) * 100.0).round() as i32).collect()
}

#[test]
fn a_tilted_scan_and_one_in_a_cameras_frame_are_levelled_and_keep_their_frames() {
    let turned =
        |degrees: f64| DQuat::from_rotation_x(degrees.to_radians()) * DQuat::from_rotation_z(0.2);
    let views = [
        (turned(7.0), DVec3::new(3.0, 1.0, 0.5), Axis::Z),
        (turned(-90.0), DVec3::ZERO, Axis::Y),
        (turned(120.0), DVec3::new(0.0, 0.1, 2.0), Axis::MinusY),
        (turned(165.0), DVec3::new(0.0, 0.0, 1.5), Axis::MinusZ),
        (turned(180.0), DVec3::new(0.0, 0.0, 1.5), Axis::MinusZ),
        (turned(-60.0), DVec3::new(0.0, -0.1, -2.0), Axis::Y),
        (turned(0.0), DVec3::new(0.0, 0.0, 1.5), Axis::Z),
    ];
    for (turn, shift, up) in views {
        let prepared =
            prepared(scan(40_000, with_box).into_iter().map(|point| turn * point + shift), "{}");
        assert_eq!(
            (prepared.report.settings.up, rises(&prepared)),
            (Some(up), vec![0, 16]),
            "{shift}"
        );
        let (map, mut wrong) = (&prepared.map, 0);
        for ((row, col), &height) in map.heights().indexed_iter().filter(|(_, z)| !z.is_nan()) {
            let [x, y] = [col, row].map(|index| (index as f64 + 0.5) * map.resolution());
            let world =
                turn.inverse() * (DVec3::from(map.frame().unwrap().point([x, y, height])) - shift);
            wrong += usize::from((world.z - with_box(world.x, world.y)).abs() > 0.01);
        }
        // The box is a twelfth of the scene. Only its rim may be off.
        assert!(wrong < map.heights().len() / 60, "{shift}: {wrong}");
    }
}

#[test]
fn stairs_and_a_large_ramp_are_not_taken_for_a_tilted_floor() {
    let grounds: [fn(f64, f64) -> f64; 2] =
        [|x, _| 0.16 * (x / 0.2).floor(), |x, _| 0.2 * (x + 0.3).max(0.0)];
    for ground in grounds {
        let settings = prepared(scan(40_000, ground), "{}").report.settings;
        assert_eq!((settings.up, settings.level), (Some(Axis::Z), Some(false)));
    }
}

#[test]
fn a_smeared_step_becomes_a_cliff_and_a_real_ramp_does_not() {
    let rising_over = |run: f64| scan(60_000, move |x, _| 0.12 * (x / run).clamp(0.0, 1.0));
    assert_eq!(rises(&prepared(rising_over(0.14), "{}")), [0, 12]);
    assert_eq!(rises(&prepared(rising_over(0.14), r#"{"clean": false}"#)), [0]);
    assert_eq!(rises(&prepared(rising_over(0.35), "{}")), [0]);
}

#[test]
fn small_holes_are_filled_and_large_ones_stay_unknown() {
    let holes = |x: f64, y: f64| {
        if x.hypot(y) < 0.035 || (x - 0.5).hypot(y) < 0.15 { f64::NAN } else { 0.0 }
    };
    let map = prepared(scan(60_000, holes), r#"{"cell": 0.02}"#).map;
    assert!(map.heights()[[30, 40]].abs() < 0.01 && map.heights()[[30, 65]].is_nan());
    let unknown = map.heights().iter().filter(|z| z.is_nan()).count() as f64 * 0.02 * 0.02;
    assert!((0.05..0.075).contains(&unknown), "{unknown} m²");
}

#[test]
fn cleaning_removes_specks_and_keeps_a_thin_wall() {
    let mut points = scan(60_000, |_, _| 0.0);
    points.extend((0..20).map(|index| {
        DVec3::new(0.2 + 0.1 * f64::from(index % 5), 0.1 * f64::from(index / 5), 0.5)
    }));
    let along_the_wall = |index: i32, height: f64| {
        DVec3::new(-0.4 + 0.0004 * f64::from(index), 0.002 * f64::from(index - 300), height)
    };
    points.extend((0..=600).flat_map(|index| [0.1, 0.2, 0.3].map(|z| along_the_wall(index, z))));
    let prepared = prepared(points, r#"{"cell": 0.02}"#);
    assert!(prepared.map.heights().iter().all(|z| z.is_nan() || *z < 0.31));
    assert_eq!(rises(&prepared), [0, 0]);
}

#[test]
fn seen_from_above_a_ceiling_and_stray_points_are_left_out_and_a_cut_wall_is_no_surface() {
    let mut points = scan(40_000, with_box);
    points.extend(scan(20_000, |_, _| 2.4));
    let mut random = fastrand::Rng::with_seed(5);
    points.extend((0..100_000).map(|_| {
        DVec3::new(-0.8 + 0.15 * random.f64(), 1.2 * random.f64() - 0.6, 2.4 * random.f64())
    }));
    points.extend([DVec3::new(900.0, 4.0, 0.0), DVec3::new(-2.0, -700.0, 0.0)]);
    let prepared = prepared(points, r#"{"levels": false}"#);
    assert!(prepared.report.settings.crop.is_some() && prepared.report.settings.ceiling.is_some());
    assert_eq!(levels(&prepared.map, Params::default()), [0, 16]);
}

#[test]
fn the_cell_suits_the_density() {
    let cell = |count| prepared(scan(count, with_box), "{}").report.settings.cell.unwrap();
    assert_eq!([cell(100_000), cell(20_000), cell(3500)], [0.01, 0.02, 0.04]);
    let few: Vec<_> =
        scan(30, with_box).into_iter().map(|point| (point * 10.0).to_array()).collect();
    assert_refused(prepare("a", pcd(&few, "ascii"), "{}"), "too sparse");
}

#[test]
fn a_small_top_is_left_out_if_it_is_a_heap_and_kept_if_it_is_flat_or_tilted() {
    let surfaces = |top: fn(f64) -> f64, json| {
        let ground = |x: f64, y: f64| if x.abs().max(y.abs()) < 0.15 { 0.2 + top(x) } else { 0.0 };
        rises(&prepared(scan(60_000, ground), json)).len()
    };
    let heap = |x: f64| 0.02 * (x * 35.0).sin();
    assert_eq!([surfaces(|_| 0.0, "{}"), surfaces(|x| 0.25 * x, "{}")], [2, 2]);
    assert_eq!([surfaces(heap, "{}"), surfaces(heap, r#"{"clean": false}"#)], [1, 2]);
}
