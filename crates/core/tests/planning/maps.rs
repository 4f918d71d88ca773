//! Maps for the tests.

use std::sync::Arc;

use stepstool_core::ndarray::Array2;
use stepstool_core::{
    Goal, HeightMap, Level, Levels, Params, Plan, Planner, Site, Solver, Terrain,
};

/// One character is one block of 4 by 4 pixels: a digit is its height in blocks, `?` is unknown.
pub fn drawn(text: &str) -> HeightMap {
    let rows: Vec<&[u8]> = text.split_whitespace().map(str::as_bytes).collect();
    let height = |cell: u8| if cell == b'?' { f64::NAN } else { f64::from(cell - b'0') * 0.08 };
    let size = (4 * rows.len(), 4 * rows[0].len());
    HeightMap::new(Array2::from_shape_fn(size, |(row, col)| height(rows[row / 4][col / 4])), 0.02)
        .unwrap()
}

/// A square map whose heights are a function of each pixel's centre.
pub fn sampled(side: f64, resolution: f64, mut height: impl FnMut(f64, f64) -> f64) -> HeightMap {
    let pixels = (side / resolution).round() as usize;
    let metres = |pixel: usize| (pixel as f64 + 0.5) * resolution;
    let heights =
        Array2::from_shape_fn((pixels, pixels), |(row, col)| height(metres(col), metres(row)));
    HeightMap::new(heights, resolution).unwrap()
}

/// A map of 2 cm pixels, whose levels are a function of the row and the column.
pub fn stacked(size: (usize, usize), stack: impl Fn(usize, usize) -> Vec<Level>) -> HeightMap {
    let mut levels = Levels::new(size.0, size.1);
    for (row, col) in stepstool_core::ndarray::indices(size) {
        levels.set(row, col..col + 1, &stack(row, col));
    }
    HeightMap::from_levels(levels, 0.02).unwrap()
}

/// The levels on solids that are given by their bottoms and tops.
pub fn levels_on(mut solids: Vec<[f64; 2]>) -> Vec<Level> {
    solids.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut stack: Vec<Level> = Vec::new();
    for [bottom, top] in solids {
        match stack.last_mut() {
            Some(last) if bottom <= last.ground => last.ground = last.ground.max(top),
            last => {
                last.into_iter().for_each(|last| last.ceiling = bottom);
                stack.push(Level::new(top, f64::INFINITY));
            }
        }
    }
    stack
}

pub fn in_turned_box([x, y]: [f64; 2], centre: [f64; 2], half_side: f64, degrees: f64) -> bool {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let (x, y) = (x - centre[0], y - centre[1]);
    (x * cos + y * sin).abs() < half_side && (y * cos - x * sin).abs() < half_side
}

/// Turned, overlapping boxes on a floor, noisy for odd seeds.
pub fn cluttered(seed: u64) -> HeightMap {
    let mut random = fastrand::Rng::with_seed(seed);
    let boxes: Vec<[f64; 5]> = (0..9).map(|_| std::array::from_fn(|_| random.f64())).collect();
    sampled(2.0, 0.02, |x, y| {
        let under = boxes.iter().filter(|b| {
            in_turned_box([x, y], [2.0 * b[0], 2.0 * b[1]], 0.12 + 0.2 * b[2], 90.0 * b[3])
        });
        under.map(|b| 0.06 + 0.3 * b[4]).fold(0.0, f64::max)
            + (seed % 2) as f64 * 0.008 * random.f64()
    })
}

pub fn point_robot() -> Params {
    let mut params = Params::default();
    params.robot_width = 0.0;
    params
}

pub fn site(map: HeightMap, params: Params) -> Arc<Site> {
    Arc::new(Site::new(Terrain::new(map, params).unwrap()))
}

pub fn finish(site: &Arc<Site>, goal: &Goal, solver: Solver) -> Plan {
    let mut planner = Planner::new(Arc::clone(site), goal, solver).unwrap();
    assert!(planner.advance(2_000_000, None).finished);
    planner.plan().unwrap()
}

pub fn goal(targets: &[[f64; 2]], start: Option<[f64; 2]>, budget: Option<u32>) -> Goal {
    let mut goal = Goal::default();
    (goal.targets, goal.start, goal.budget) = (targets.to_vec(), start, budget);
    goal
}

pub fn plan_for(map: HeightMap, goal: &Goal) -> Plan {
    finish(&site(map, Params::default()), goal, Solver::Fast)
}

pub fn staircase() -> HeightMap {
    let heights = Array2::from_shape_fn((28, 144), |(_, col)| (col / 24) as f64 * 0.16);
    HeightMap::new(heights, 0.02).unwrap()
}
