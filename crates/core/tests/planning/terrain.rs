use serde_json::json;
use stepstool_core::ndarray::Array2;
use stepstool_core::{Error, HeightMap, Params, Terrain, verify};

use crate::maps::{drawn, point_robot, sampled};

fn surfaces(map: HeightMap, params: Params) -> usize {
    Terrain::new(map, params).unwrap().surfaces().len()
}

#[test]
fn a_step_of_exactly_cliff_is_driven_over() {
    let step = |height: f64| sampled(0.6, 0.02, move |x, _| if x < 0.3 { 0.0 } else { height });
    assert_eq!(surfaces(step(0.04), Params::default()), 1);
    assert_eq!(surfaces(step(0.041), Params::default()), 2);
}

#[test]
fn a_steep_slope_parts_two_levels_and_a_gentle_one_joins_them() {
    let ramp = |slope: f64| sampled(1.0, 0.02, move |x, _| (x - 0.3).clamp(0.0, 0.4) * slope);
    assert_eq!(surfaces(ramp(0.99), Params::default()), 1);
    let steep = Terrain::new(ramp(1.5), Params::default()).unwrap();
    assert_eq!(steep.surfaces().len(), 2);
    assert!(steep.is_steep(25, 25) && !steep.is_steep(25, 2) && !steep.is_steep(25, 500));
    assert!(steep.cliffs().is_empty());
}

#[test]
fn only_a_point_robot_leaks_through_a_slit() {
    let slit = || {
        sampled(0.6, 0.02, |x, y| {
            if (x - 0.3).abs() < 0.02 && (y - 0.31).abs() > 0.005 { f64::NAN } else { 0.0 }
        })
    };
    assert_eq!(surfaces(slit(), point_robot()), 1);
    assert_eq!(surfaces(slit(), Params::default()), 2);
}

#[test]
fn a_top_smaller_than_min_surface_is_no_surface() {
    let mut params = Params::default();
    assert_eq!(surfaces(drawn("0002 0000 0000"), params), 2);
    params.min_surface = 0.09;
    assert_eq!(surfaces(drawn("0002 0000 0000"), params), 1);
}

/// Rules 1 to 3, word for word.
fn is_clear(heights: &Array2<f64>, params: &Params, side: usize, [row, col]: [usize; 2]) -> bool {
    let height = |row: usize, col: usize| heights.get([row, col]).copied().unwrap_or(f64::NAN);
    let step = |a: f64, b: f64| Some(b - a).filter(|step| step.abs() <= params.cliff + 1e-6);
    let steps = |row, col| {
        [height(row, col + 1), height(row + 1, col)].map(|to| step(height(row, col), to))
    };
    let square = |top: usize, left: usize, side: usize| {
        (top..top + side).flat_map(move |row| (left..left + side).map(move |col| (row, col)))
    };
    let reach = (params.window / 0.04 + 1e-6) as usize;
    let is_steep = |row, col| {
        let window = square(row, col, 2 * reach + 1).filter(|(row, col)| *row.min(col) >= reach);
        let known = window
            .map(|(row, col)| (row - reach, col - reach))
            .filter(|&(row, col)| !height(row, col).is_nan());
        let rises: Vec<f64> = known
            .map(|(row, col)| {
                steps(row, col).iter().flatten().fold(0.0, |sum: f64, step| sum.hypot(*step))
            })
            .collect();
        rises.iter().sum::<f64>() / rises.len() as f64 / 0.02 > params.steep + 1e-6
    };
    square(row, col, side).all(|(y, x)| {
        let [right, down] = steps(y, x);
        !height(y, x).is_nan()
            && !is_steep(y, x)
            && (right.is_some() || x + 1 == col + side)
            && (down.is_some() || y + 1 == row + side)
    })
}

#[test]
fn the_planner_and_the_verifier_each_find_the_clear_poses_of_the_rules() {
    let (mut random, mut counts) = (fastrand::Rng::with_seed(2), [0; 2]);
    for _ in 0..60 {
        let (mut params, side) = (Params::default(), random.usize(1..=7));
        (params.block, params.robot_width, params.min_surface) = (0.14, side as f64 * 0.02, 0.0);
        (params.window, params.steep) = (random.f64() * 0.16, 0.2 + random.f64());
        let mut heights = Array2::zeros((random.usize(1..24), random.usize(1..80)));
        for _ in 0..random.usize(..8) {
            let (top, left, size) = (random.usize(..24), random.usize(..80), random.usize(1..14));
            let base = [0.0, 0.03, 0.1, f64::NAN][random.usize(..4)];
            let [down, across] = [0; 2].map(|_| (random.f64() * 0.06 - 0.03).max(0.0));
            for ((row, col), height) in heights.indexed_iter_mut() {
                if (top..top + size).contains(&row) && (left..left + size).contains(&col) {
                    *height = base + down * (row - top) as f64 + across * (col - left) as f64;
                }
            }
        }
        let map = HeightMap::new(heights.clone(), 0.02).unwrap();
        let terrain = Terrain::new(map.clone(), params).unwrap();
        for ((row, col), _) in heights.indexed_iter() {
            let centre = [col, row].map(|at| (at as f64 + side as f64 / 2.0) * 0.02);
            let stay = json!({"status": "feasible", "blocks": 0, "resolution": 0.02, "params": params, "structures": [], "targets": [centre]});
            let verdict = verify(&map, &serde_json::from_value(stay).unwrap());
            let expected = is_clear(&heights, &params, side, [row, col]);
            let found = [terrain.surface_of_pose(row, col).is_some(), verdict.is_ok()];
            assert_eq!(found, [expected; 2], "row {row}, column {col}, {params:?}");
            counts[usize::from(expected)] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 5000), "{counts:?}");
}

#[test]
fn drawing_data_follows_the_map() {
    let terrain = Terrain::new(drawn("002 002 ???"), Params::default()).unwrap();
    assert_eq!(terrain.cliffs(), [[0.16, 0.0, 0.16, 0.16], [0.0, 0.16, 0.24, 0.16]]);
    let pixels = terrain.surface_pixels();
    assert_eq!([pixels[[7, 7]], pixels[[0, 8]], pixels[[8, 0]]], [0, 1, -1]);
    assert_eq!([terrain.surface_of_pose(4, 4), terrain.surface_of_pose(4, 5)], [Some(0), None]);
    assert_eq!((terrain.surfaces()[1].poses, terrain.surfaces()[1].height), (5, 0.16));
}

#[test]
fn bad_settings_are_named() {
    let coarse = Terrain::new(sampled(1.0, 0.04, |_, _| 0.0), Params::default());
    assert!(matches!(coarse, Err(Error::Map(why)) if why.contains("2.00 pixels to a block")));
    let mut params = Params::default();
    params.robot_width = 0.1;
    assert!(matches!(
        Terrain::new(drawn("0"), params),
        Err(Error::Parameter { name: "robot_width", .. })
    ));
    params.cliff = f64::NAN;
    assert!(matches!(
        Terrain::new(drawn("0"), params),
        Err(Error::Parameter { name: "cliff", .. })
    ));
}

#[test]
fn extreme_maps_and_settings_never_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut planned = 0;
    for _ in 0..3000 {
        let mut pick = |values: &[f64]| values[random.usize(..values.len())];
        let mut params = Params::default();
        params.block = pick(&[0.08, 0.08, 0.08, 0.1, 0.37, 1e9]);
        params.cliff = pick(&[0.0, 0.04, 0.04, 0.3, 1e300]);
        params.window = pick(&[0.0, 0.08, 1e300]);
        params.flatness = pick(&[0.0, 0.4, 1e300]);
        params.steep = pick(&[0.0, 1.0, 1.0, 1e300]);
        params.min_surface = pick(&[0.0, 0.08, 0.08, 1e300]);
        params.robot_width = pick(&[0.0, 0.05, params.block]);
        let (rows, cols) =
            (pick(&[1.0, 3.0, 12.0, 30.0]) as usize, pick(&[1.0, 5.0, 30.0, 30.0]) as usize);
        let tiles: Vec<f64> = (0..9)
            .map(|_| pick(&[0.0, 0.0, 0.08, 0.1, -0.1, 900.0, 1e300, -1e300, f64::NAN]))
            .collect();
        let heights =
            Array2::from_shape_fn((rows, cols), |(row, col)| tiles[row / 10 * 3 + col / 10]);
        let map = HeightMap::new(heights, 0.02).unwrap();
        match stepstool_core::solve(map, params, &Default::default(), |progress| {
            progress.branches > 1000
        }) {
            Ok(_) => planned += 1,
            Err(error) => {
                assert!(matches!(error, Error::Map(_)), "{error} with {params:?} on {tiles:?}")
            }
        }
    }
    assert!(planned > 500, "only {planned} maps had a surface");
}

#[test]
fn ledges_that_lie_65536_pixels_apart_each_get_their_ramp() {
    let is_ledge = |col: usize| (100..120).contains(&(col % 65_536));
    let heights = Array2::from_shape_fn((12, 66_000), |(row, col)| {
        0.08 * f64::from(row < 6 && is_ledge(col))
    });
    let map = HeightMap::new(heights, 0.02).unwrap();
    let plan =
        stepstool_core::solve(map, Params::default(), &Default::default(), |_| false).unwrap();
    assert_eq!(plan.summary, "2 blocks in 2 structures, proven optimal");
}

#[test]
fn a_long_chain_of_surfaces_needs_no_deep_stack() {
    const STAIRS: usize = 3000;
    let heights = Array2::from_shape_fn((8, 12 * STAIRS), |(_, col)| (col / 12) as f64 * 0.08);
    let mut params = Params::default();
    params.max_stack = Some(1);
    let plan = move || {
        let map = HeightMap::new(heights, 0.02).unwrap();
        stepstool_core::solve(map, params, &Default::default(), |_| false).unwrap()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(plan).unwrap();
    assert_eq!(thread.join().unwrap().blocks, Some(STAIRS as u32 - 1));
}
