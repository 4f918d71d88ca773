//! Mutated plans on maps with levels. The referee reads only height maps, so the verdicts on levels
//! are tied to those on a height map, which .ci/mutants.py ties to the referee's.

use std::collections::BTreeSet;

use fastrand::Rng;
use stepstool_core::{Goal, HeightMap, Level, Plan, Solver, Status, Terrain, ndarray, verify};

use crate::maps::{cluttered, finish, levels_on, site, stacked};
use crate::mutants::{bare_plan, mutate, transposed, world};

const MAPS: u64 = 12;
const MUTANTS_OF_EACH: usize = 50;
const CELLAR: f64 = -5.0;

/// Gives each column the median of the heights under it, as a plan on levels must.
fn state_ground(plan: &mut Plan, map: &HeightMap) {
    let (width, length) = (plan.params.block, plan.params.block_length());
    for structure in &mut plan.structures {
        let ([x, y], [dx, dy]) = (structure.origin, structure.direction);
        let median_under = |column: usize| {
            let is_in_cell = |(row, col): (usize, usize)| {
                let [right, down] = [col as f64 * 0.02 + 0.01 - x, row as f64 * 0.02 + 0.01 - y];
                let along = right * dx + down * dy - (column as f64 + 0.5) * length;
                along.abs() <= length / 2.0 + 1e-6
                    && (down * dx - right * dy).abs() <= width / 2.0 + 1e-6
            };
            let pixels = map.heights().indexed_iter().filter(|(pixel, _)| is_in_cell(*pixel));
            let mut heights: Vec<f64> = pixels.map(|(_, height)| *height).collect();
            heights.sort_by(f64::total_cmp);
            let middle = |at: usize| heights.get(at / 2).copied().unwrap_or(0.0);
            (middle(heights.len().saturating_sub(1)) + middle(heights.len())) / 2.0
        };
        structure.ground = (0..structure.columns.len()).map(median_under).collect();
    }
}

/// The same plan for the storey over a cellar, whose surfaces it skips.
fn upstairs(plan: &Plan, map: &HeightMap, cellar: &HeightMap) -> Plan {
    let mut plan = plan.clone();
    state_ground(&mut plan, map);
    plan.params.robot_height = Some(1.0);
    plan.target_heights = vec![0.0; plan.targets.as_ref().map_or(0, Vec::len)];
    plan.skipped_heights = vec![0.0; plan.skipped.len()];
    for surface in Terrain::new(cellar.clone(), plan.params).iter().flat_map(Terrain::surfaces) {
        plan.skipped.push(surface.centre);
        plan.skipped_heights.push(CELLAR);
        plan.status = Status::Partial;
    }
    plan
}

#[test]
fn a_mutant_fares_the_same_on_an_upper_storey_as_on_a_height_map() {
    let mut valid = 0;
    for seed in 0..MAPS {
        let mut random = Rng::with_seed(seed);
        let map = world(seed, &mut random);
        let mut depths = cluttered(seed + MAPS).heights() + CELLAR;
        // Where the storey is unknown, the cellar would show through it as a pit.
        ndarray::Zip::from(&mut depths)
            .and(map.heights())
            .for_each(|depth, top| *depth += top * 0.0);
        let house = stacked(depths.dim(), |row, col| {
            let both =
                [Level::new(depths[[row, col]], -1.0), Level::new(map.heights()[[row, col]], 4.0)];
            both.into_iter().filter(|level| !level.ground.is_nan()).collect()
        });
        let (cellar, original) = (HeightMap::new(depths, 0.02).unwrap(), bare_plan(&map, seed));
        for _ in 0..MUTANTS_OF_EACH {
            let mut plan = original.clone();
            mutate(&mut plan, &mut random);
            let (flat, high) =
                (verify(&map, &plan), verify(&house, &upstairs(&plan, &map, &cellar)));
            assert_eq!(flat.is_ok(), high.is_ok(), "seed {seed}: {flat:?} and {high:?}");
            valid += usize::from(flat.is_ok());
        }
    }
    assert!((100..500).contains(&valid), "{valid}");
}

#[test]
fn mutants_break_the_rules_of_levels_and_fare_the_same_with_x_and_y_swapped() {
    let mut verdicts = BTreeSet::new();
    for seed in 0..MAPS {
        let (mut random, ground, shelves) =
            (Rng::with_seed(seed), cluttered(seed), cluttered(2 * seed + 50));
        let stack = |row: usize, col: usize| {
            let shelf = Some(shelves.heights()[[row, col]]).filter(|height| *height > 0.0);
            let shelf = shelf.map(|height| [0.2 + height, 0.22 + height]);
            levels_on([[-1.0, ground.heights()[[row, col]]]].into_iter().chain(shelf).collect())
        };
        let map = stacked((100, 100), stack);
        let swapped = stacked((100, 100), |row, col| stack(col, row));
        let mut original =
            finish(&site(map.clone(), Default::default()), &Goal::default(), Solver::Fast);
        (original.start, original.drive, original.lower_bound) = (None, None, 0);
        for _ in 0..MUTANTS_OF_EACH {
            let mut plan = original.clone();
            let structure = random.usize(..plan.structures.len());
            match random.u8(..6) {
                0 => plan.params.robot_height = Some(0.05 + 0.2 * random.f64()),
                1 => plan.params.max_stack = Some(random.u32(1..8)),
                2 => plan.structures[structure].ground[0] += 0.6 * random.f64() - 0.3,
                3 => plan.structures[structure].landings = None,
                _ => mutate(&mut plan, &mut random),
            }
            let (verdict, other) = (verify(&map, &plan), verify(&swapped, &transposed(&plan)));
            assert_eq!(verdict.is_ok(), other.is_ok(), "seed {seed}: {verdict:?} and {other:?}");
            verdicts.insert(verdict.map_or_else(|why| why.to_string(), |_| "valid".into()));
        }
    }
    for cause in
        ["valid", "too little headroom", "`max_stack`", "`ground`", "collide", "unconnected"]
    {
        assert!(verdicts.iter().any(|verdict| verdict.contains(cause)), "none says {cause:?}");
    }
}
