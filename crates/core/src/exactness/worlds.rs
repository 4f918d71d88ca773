//! Small random sites, with so few candidates that every subset can be tried.

use std::sync::Arc;

use fastrand::Rng;
use ndarray::Array2;

use crate::candidates::Coverage;
use crate::placement::Layout;
use crate::{Candidate, HeightMap, Level, Levels, Params, Site, Terrain};

const RESOLUTION: f64 = 0.02;
/// The widths of stripes, in pixels.
const NARROW: [usize; 6] = [4, 4, 5, 8, 9, 12];
/// Long corridors and yards, which reach out of the window that an enclosure is worked out on.
const WIDE: [usize; 6] = [4, 5, 8, 9, 45, 80];
/// Sills and thin walls, between rooms that hold a ramp or two.
const THIN: [usize; 6] = [1, 2, 3, 9, 12, 16];
const GROUNDS: [f64; 9] = [0.0, 0.0, 0.0, 0.04, 0.08, 0.08, 0.1, 0.16, f64::NAN];

/// So many small height maps, and a third as many each of large ones, shelves, spirals and
/// rooms with sills.
pub(super) fn worlds(count: u64) -> impl Iterator<Item = (u64, Arc<Site>, Rng)> {
    (0..7 * count / 3).filter_map(move |seed| {
        let mut random = Rng::with_seed(seed);
        let (map, most_candidates) = match 3 * seed / count {
            0..3 => (tiles(&mut random, NARROW), 16),
            3 => (tiles(&mut random, WIDE), 10),
            4 => (shelves(&mut random), 14),
            5 => (spiral(&mut random), 10),
            _ => (sills(&mut random), 12),
        };
        Some((seed, site(map, most_candidates, &mut random)?, random))
    })
}

/// For each pixel along one axis, the number of its stripe.
fn stripes(random: &mut Rng, widths: [usize; 6]) -> Vec<usize> {
    (0..random.usize(2..=4)).flat_map(|stripe| vec![stripe; widths[random.usize(..6)]]).collect()
}

/// Uneven tiles of a few heights.
fn tiles(random: &mut Rng, widths: [usize; 6]) -> HeightMap {
    let (rows, cols) = (stripes(random, widths), stripes(random, widths));
    let grounds = if random.bool() { &GROUNDS[..] } else { &[0.0, 0.08] };
    let tiles = Array2::from_shape_simple_fn((4, 4), || grounds[random.usize(..grounds.len())]);
    let heights =
        Array2::from_shape_fn((rows.len(), cols.len()), |(row, col)| tiles[[rows[row], cols[col]]]);
    HeightMap::new(heights, RESOLUTION).unwrap()
}

/// A map with a level on each of a pixel's heights. All but the lowest are slabs 2 cm thick.
fn stacked(rows: usize, cols: usize, tops: impl Fn(usize, usize) -> Vec<f64>) -> HeightMap {
    let mut levels = Levels::new(rows, cols);
    for (row, col) in ndarray::indices((rows, cols)) {
        let tops = tops(row, col);
        let ceilings = tops.iter().skip(1).map(|top| top - 0.02).chain([f64::INFINITY]);
        let stack: Vec<_> = tops.iter().zip(ceilings).map(|(a, b)| Level::new(*a, b)).collect();
        levels.set(row, col..col + 1, &stack);
    }
    HeightMap::from_levels(levels, RESOLUTION).unwrap()
}

/// Tiles with up to two slabs over them. Some leave room for a ramp, and some not even for the robot.
fn shelves(random: &mut Rng) -> HeightMap {
    let (rows, cols) = (stripes(random, NARROW), stripes(random, NARROW));
    let tiles = Array2::from_shape_simple_fn((4, 4), || {
        let mut tops = vec![[0.0, 0.0, 0.0, 0.08][random.usize(..4)]];
        tops.extend(random.bool().then(|| [0.16, 0.16, 0.24, 0.24][random.usize(..4)]));
        tops.extend((random.u8(..5) == 0).then_some(0.32));
        tops
    });
    stacked(rows.len(), cols.len(), |row, col| tiles[[rows[row], cols[col]]].clone())
}

/// Tiles whose thin stripes are mostly walls, sometimes with a slab over some of them.
fn sills(random: &mut Rng) -> HeightMap {
    let (rows, cols) = (stripes(random, THIN), stripes(random, THIN));
    let is_thin =
        |stripes: &[usize], stripe| stripes.iter().filter(|it| **it == stripe).count() < 4;
    let has_slabs = random.bool();
    let tiles = Array2::from_shape_fn((4, 4), |(row, col)| {
        let is_wall = is_thin(&rows, row) || is_thin(&cols, col);
        let grounds = if is_wall { [0.08, 0.08, 0.1, 0.16] } else { [0.0, 0.0, 0.0, 0.08] };
        let slab = (has_slabs && random.bool()).then_some(0.24);
        [grounds[random.usize(..4)]].into_iter().chain(slab).collect::<Vec<_>>()
    });
    stacked(rows.len(), cols.len(), |row, col| tiles[[rows[row], cols[col]]].clone())
}

/// A square ramp that winds up over itself, amid ledges. It cannot lie on one sheet.
fn spiral(random: &mut Rng) -> HeightMap {
    const RISE_OF_A_SIDE: f64 = 0.06;
    let (rim, lane, side) = (random.usize(4..=9), random.usize(8..=10), random.usize(8..=12));
    let borders = [rim, rim + lane, rim + lane + side, rim + 2 * lane + side];
    let tile = |pixel: usize| borders.partition_point(|border| *border <= pixel);
    let along = |pixel: usize| (pixel.saturating_sub(borders[1]) as f64 / side as f64).min(1.0);
    let sides = f64::from(random.u8(4..=6));
    let mut ledge = || (random.u8(..6) == 0).then(|| f64::from(random.u8(..6)) * 0.07);
    let ledges = Array2::from_shape_simple_fn((5, 5), &mut ledge);
    let size = borders[3] + rim;
    stacked(size, size, |row, col| {
        let sides_passed = match (tile(row), tile(col)) {
            (1, 1..=3) => along(col),
            (2, 3) => 1.0 + along(row),
            (3, 1..=3) => 3.0 - along(col),
            (2, 1) => 4.0 - along(row),
            off_the_ramp => return Vec::from_iter(ledges[off_the_ramp]),
        };
        let turns = [sides_passed, sides_passed + 4.0].into_iter().filter(|at| *at <= sides);
        turns.map(|at| at * RISE_OF_A_SIDE).collect()
    })
}

fn robot(random: &mut Rng) -> Params {
    let params = Params {
        robot_width: [0.0, 0.04, 0.08, 0.08][random.usize(..4)],
        min_surface: [0.08, 0.08, 0.04][random.usize(..3)],
        ..Params::default()
    };
    match random.u8(..4) {
        0 => {
            Params { block_length: Some(0.1), block_height: Some(0.06), lip: Some(0.01), ..params }
        }
        _ => params,
    }
}

/// A site with a random handful of the map's candidates.
fn site(map: HeightMap, most_candidates: usize, random: &mut Rng) -> Option<Arc<Site>> {
    let params = robot(random);
    let terrain = Terrain::new(map.clone(), params).unwrap();
    let mut candidates = Site::new(Terrain::new(map, params).unwrap()).candidates().to_vec();
    random.shuffle(&mut candidates);
    if random.u8(..3) > 0 {
        // Left to chance, few plans would have to cut a surface.
        let cuts = |candidate: &Candidate| {
            Layout::new(&terrain, &[&candidate.footprint(&terrain)]).len()
                > terrain.surfaces().len()
        };
        candidates.retain(|candidate| cuts(candidate) || random.u8(..12) == 0);
    }
    candidates.truncate(random.usize(5..=most_candidates));
    (candidates.len() >= 3)
        .then(|| Arc::new(Site::offering(terrain, candidates, &[], Coverage::Whole)))
}
