//! Stopping early, and planning again after an edit.

use std::sync::Arc;

use stepstool_core::ndarray::Array2;
use stepstool_core::{Goal, HeightMap, Params, Planner, SiteBuilder, Solver, Status, Terrain};

use crate::maps::{finish, in_turned_box, sampled, site};
use crate::mutants::robot;

/// Tiles of four blocks a side, 0 to 3 blocks high.
fn tiles(count: usize, seed: u64) -> HeightMap {
    let mut random = fastrand::Rng::with_seed(seed);
    let levels = Array2::from_shape_simple_fn((count, count), || f64::from(random.u8(..4)) * 0.08);
    HeightMap::new(
        Array2::from_shape_fn((16 * count, 16 * count), |(row, col)| levels[[row / 16, col / 16]]),
        0.02,
    )
    .unwrap()
}

#[test]
fn there_is_a_whole_plan_before_the_first_branch() {
    for (count, seed) in [(8, 0), (8, 1), (12, 2), (30, 3)] {
        let planner = Planner::new(
            site(tiles(count, seed), Params::default()),
            &Goal::default(),
            Solver::Fast,
        )
        .unwrap();
        let plan = planner.plan_until(|| true).unwrap();
        assert_eq!((plan.status, plan.stats.branches), (Status::Feasible, 0), "{}", plan.summary);
    }
}

#[test]
fn a_plan_on_rushed_candidates_is_never_called_proven() {
    let builder = SiteBuilder::new(Terrain::new(tiles(6, 0), Params::default()).unwrap());
    let plan = finish(&Arc::new(builder.finish()), &Goal::default(), Solver::Fast);
    assert_eq!((plan.status, plan.proven, plan.lower_bound), (Status::Feasible, false, 0));
    assert!(plan.warnings[0].message.contains("before all candidates were made"));
}

#[test]
fn rushed_rays_are_thinned_out_and_still_reach_every_surface() {
    let terrain = Terrain::new(tiles(80, 0), Params::default()).unwrap();
    let site = Arc::new(SiteBuilder::new(terrain).finish());
    assert!(site.candidates().len() < 60_000, "{}", site.candidates().len());
    let planner = Planner::new(site, &Goal::default(), Solver::Fast).unwrap();
    assert_eq!(planner.plan_until(|| true).unwrap().status, Status::Feasible);
}

#[test]
fn a_plan_says_when_the_limit_on_memory_has_cut_candidates_off() {
    let grating = Array2::from_shape_fn((160, 2400), |(_, col)| (col / 8 % 2) as f64 * 0.08);
    let site = site(HeightMap::new(grating, 0.02).unwrap(), Params::default());
    let plan = Planner::new(site, &Goal::default(), Solver::Paper).unwrap().plan().unwrap();
    assert!(plan.warnings[0].message.contains("each ray serves only its nearest"));
}

#[test]
fn after_any_edit_the_candidates_and_the_finished_plan_are_those_of_a_fresh_site() {
    for seed in 0..12 {
        let (mut random, params) = (fastrand::Rng::with_seed(seed), robot(seed));
        let mut boxes: Vec<[f64; 5]> =
            (0..14).map(|_| std::array::from_fn(|_| random.f64())).collect();
        let map = |boxes: &[[f64; 5]]| {
            sampled(7.0, 0.02, |x, y| {
                let near = boxes
                    .iter()
                    .filter(|b| (x - 7.0 * b[0]).abs().max((y - 7.0 * b[1]).abs()) < 0.9);
                let under = near.filter(|b| {
                    in_turned_box(
                        [x, y],
                        [7.0 * b[0], 7.0 * b[1]],
                        0.2 + 0.4 * b[2],
                        (180.0 * b[3] - 90.0).max(0.0),
                    )
                });
                under.map(|b| 0.06 + 0.3 * b[4]).fold(0.0, f64::max)
            })
        };
        let mut edited = site(map(&boxes), params);
        let mut plan = finish(&edited, &Goal::default(), Solver::Fast);
        for _ in 0..8 {
            let changed = &mut boxes[random.usize(..14)][random.usize(..5)];
            *changed = (*changed + 0.1 * random.f64()) % 1.0;
            let mut builder = SiteBuilder::edited(&edited, map(&boxes)).unwrap();
            let ([rows, cols], before) = (builder.changed(), edited.terrain().map().heights());
            assert!(rows.len() * cols.len() < before.len() / 4, "seed {seed}");
            for ((row, col), height) in map(&boxes).heights().indexed_iter() {
                assert!(
                    *height == before[[row, col]] || (rows.contains(&row) && cols.contains(&col))
                );
            }
            while builder.advance() < 1.0 {}
            edited = Arc::new(builder.finish());
            let fresh = site(map(&boxes), params);
            assert!(edited.candidates() == fresh.candidates(), "seed {seed}");

            let mut planner = Planner::new(edited.clone(), &Goal::default(), Solver::Fast).unwrap();
            planner.start_from(&plan);
            let quick = planner.plan_until(|| true).unwrap();
            let kept = quick
                .structures
                .iter()
                .filter(|own| plan.structures.iter().any(|old| old.origin == own.origin));
            assert!(kept.count() + 4 >= plan.structures.len(), "seed {seed}");
            while !planner.advance(100, None).finished {}
            plan = planner.plan().unwrap();
            assert_eq!(plan, finish(&fresh, &Goal::default(), Solver::Fast), "seed {seed}");
        }
    }
}
