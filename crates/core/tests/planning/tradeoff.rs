use stepstool_core::{Goal, Params, Solver, TradeoffSearch};

use crate::maps::{cluttered, drawn, finish, goal, site};

#[test]
fn the_curve_has_the_best_plan_of_every_budget() {
    for seed in 0..4 {
        let site = site(cluttered(seed), Params::default());
        let within = |budget| finish(&site, &goal(&[], None, budget), Solver::Fast);
        // The curve goes on past the budget of the plan that it starts from.
        let first = within((seed % 2 == 0).then_some(5));
        let mut search = TradeoffSearch::new(site.clone(), &Goal::default(), &first).unwrap();
        assert!(search.curve().points.iter().all(|point| !point.proven));
        while !search.advance(100) {}
        let points = search.curve().points;
        assert!(points.len() > 4 && points.iter().all(|point| point.proven));
        assert_eq!(points.last().map(|last| last.blocks), within(None).blocks);
        let surfaces = site.terrain().surfaces();
        for budget in 0..=points[points.len() - 1].blocks {
            let (plan, point) = (
                within(Some(budget)),
                points.iter().rfind(|point| point.blocks <= budget).unwrap(),
            );
            let missed: f64 =
                plan.unreached.iter().map(|left| surfaces[left.surface as usize].area).sum();
            let area = surfaces.iter().map(|surface| surface.area).sum::<f64>() - missed;
            assert!(
                plan.blocks == Some(point.blocks) && (area - point.area).abs() < 1e-9,
                "seed {seed}, {budget}"
            );
        }
    }
}

#[test]
fn the_summary_names_the_knee_when_most_blocks_buy_almost_nothing() {
    let row = "1111111100000000000000";
    let site = site(drawn(&format!("{row} {row} {row} {}9", &row[..21])), Params::default());
    let plan = finish(&site, &Goal::default(), Solver::Fast);
    assert_eq!(
        plan.summary,
        "46 blocks in 2 structures, proven optimal; 1 block would reach 99% of the area"
    );
    let mut search = TradeoffSearch::new(site, &Goal::default(), &plan).unwrap();
    while !search.advance(100) {}
    assert_eq!(search.curve().knee.map(|knee| knee.blocks), Some(1));
}

#[test]
fn two_plans_are_not_said_to_reach_the_same_share() {
    // A tall tower of one pose is all that the dear plan adds, and an island is out of any plan's reach.
    let row = "1111111100000000000000";
    let map = drawn(&format!(
        "{row} {row} {row} {}9 {} 00{}",
        &row[..21],
        "?".repeat(22),
        "?".repeat(20)
    ));
    let summary = finish(&site(map, Params::default()), &Goal::default(), Solver::Fast).summary;
    assert!(summary.ends_with("1 block would reach nearly as much"), "{summary}");
}
