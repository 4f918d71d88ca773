use stepstool_core::{Goal, Params, Planner, SkipReason, Solver, Status};

use crate::maps::{cluttered, drawn, finish, goal, plan_for, sampled, site, staircase};

#[test]
fn five_steps_of_16_cm_cost_15_blocks_with_either_solver() {
    for solver in [Solver::Fast, Solver::Paper] {
        let plan = finish(&site(staircase(), Params::default()), &Goal::default(), solver);
        assert_eq!(plan.summary, "15 blocks in 5 structures, proven optimal");
        assert_eq!((plan.status, plan.blocks, plan.lower_bound), (Status::Optimal, Some(15), 15));
    }
}

#[test]
fn between_two_targets_a_short_bridge_beats_two_ramps() {
    let plan = plan_for(
        drawn("220000022 220000022 220000022"),
        &goal(&[[0.04, 0.12], [0.68, 0.12]], None, None),
    );
    assert_eq!((plan.blocks, plan.structures.len()), (Some(6), 2));
    let plan = plan_for(
        drawn("2200022 2200022 2200022"),
        &goal(&[[0.04, 0.12], [0.52, 0.12]], None, None),
    );
    assert_eq!((plan.blocks, plan.structures.len()), (Some(5), 1));
}

#[test]
fn a_lone_target_is_linked_to_the_start() {
    let plan = plan_for(staircase(), &goal(&[[1.2, 0.3]], Some([0.2, 0.3]), None));
    assert_eq!((plan.blocks, plan.targets), (Some(6), Some(vec![[0.2, 0.3], [1.2, 0.3]])));
}

#[test]
fn a_target_that_the_robot_cannot_stand_on_says_why() {
    let map = sampled(1.6, 0.02, |x, y| match (x, y) {
        (..0.2, ..0.2) => f64::NAN,
        (0.4..0.5, ..0.1) => 0.3,
        (1.2.., _) => (x - 1.2) * 1.8,
        _ => 0.0,
    });
    let mut params = Params::default();
    params.min_surface = 0.2;
    let site = site(map, params);
    for (target, why) in [
        ([5.0, 0.5], "not be wholly on the map"),
        ([f64::NAN, 0.5], "not be wholly on the map"),
        ([0.5, 1.59], "not be wholly on the map"),
        ([0.1, 0.1], "unknown"),
        ([0.4, 0.06], "cliff"),
        ([0.45, 0.05], "min_surface"),
        ([1.4, 1.0], "steep"),
    ] {
        let error =
            Planner::new(site.clone(), &goal(&[[0.8, 0.8], target], None, None), Solver::Fast)
                .err()
                .unwrap();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn targets_that_cannot_be_linked_say_why() {
    let plan = plan_for(drawn("000?11"), &goal(&[[0.04, 0.04], [0.4, 0.04]], None, None));
    assert_eq!((plan.status, plan.blocks), (Status::Infeasible, None));
    assert!(plan.summary.contains("no straight edge"), "{}", plan.summary);
    let plan = plan_for(staircase(), &goal(&[[0.2, 0.3], [1.2, 0.3]], None, Some(5)));
    assert_eq!(plan.summary, "No plan links the targets within 5 blocks: it takes 6.");
    let plan = plan_for(staircase(), &goal(&[[0.2, 0.3], [1.2, 0.3]], None, Some(2)));
    assert_eq!(plan.summary, "No plan links the targets within 2 blocks: it takes 6.");
}

#[test]
fn a_budget_that_is_too_small_for_targets_is_told_the_least_that_would_do() {
    let mut refusals = 0;
    for seed in 0..6 {
        let site = site(cluttered(seed), Params::default());
        let targets: Vec<_> =
            site.terrain().surfaces().iter().take(4).map(|top| top.centre).collect();
        let within = |budget| finish(&site, &goal(&targets, None, budget), Solver::Fast);
        let Some(least) = within(None).blocks else { continue };
        let summary = within(Some(least / 2)).summary;
        assert!(summary.ends_with(&format!(": it takes {least}.")), "{summary}");
        refusals += 1;
    }
    assert!(refusals >= 3);
}

#[test]
fn a_budget_buys_the_most_area() {
    let map = || drawn("100000022 000000022 000000022");
    let spent = |budget| plan_for(map(), &goal(&[], None, Some(budget)));
    assert_eq!([0, 1, 2, 3, 4, 99].map(|budget| spent(budget).blocks.unwrap()), [0, 1, 1, 3, 4, 4]);
    assert_eq!(spent(3).unreached[0].reason, SkipReason::OverBudget);
    assert_eq!([spent(3).status, spent(4).status], [Status::Partial, Status::Optimal]);
}

#[test]
fn the_papers_solver_refuses_other_goals_and_explains_a_refusal() {
    let site = site(drawn("0005"), Params::default());
    assert!(Planner::new(site.clone(), &goal(&[], None, Some(3)), Solver::Paper).is_err());
    let plan = finish(&site, &Goal::default(), Solver::Paper);
    assert_eq!((plan.status, plan.unreached[0].reason), (Status::Infeasible, SkipReason::NoRoom));
}

#[test]
fn a_search_that_is_stopped_anywhere_gives_an_honest_plan() {
    let mut unproven = 0;
    for seed in 0..12 {
        let site = site(cluttered(seed), Params::default());
        let goal = goal(&[], None, (seed % 3 == 0).then_some(20));
        let best = finish(&site, &goal, Solver::Fast);
        let mut planner = Planner::new(site, &goal, Solver::Fast).unwrap();
        for slice in [0, 1, 1, 2, 4, 8, 16] {
            let finished = planner.advance(slice, None).finished;
            let plan = planner.plan().unwrap();
            assert_eq!(plan.proven, finished);
            assert!(plan.status != Status::Optimal || finished);
            if plan.skipped == best.skipped {
                assert!(
                    plan.lower_bound <= best.blocks.unwrap() && best.blocks <= plan.blocks,
                    "seed {seed}"
                );
            }
            unproven += u32::from(!finished && !plan.structures.is_empty());
        }
    }
    assert!(unproven > 3);
}

#[test]
fn a_skipped_surface_is_no_goal_but_may_be_passed_over() {
    let skipping = |skip: &[[f64; 2]]| {
        let mut goal = goal(&[], Some([0.2, 0.3]), None);
        goal.skip = skip.to_vec();
        plan_for(staircase(), &goal)
    };
    // The second point is too near the brink for the robot's centre.
    let plan = skipping(&[[2.6, 0.3], [1.93, 0.01]]);
    assert_eq!(
        plan.summary,
        "9 blocks in 3 structures, leaving out 2 surfaces as asked, proven the best"
    );
    assert!(plan.unreached.iter().all(|left| left.reason == SkipReason::LeftOut));
    let plan = skipping(&[[0.7, 0.3]]);
    assert_eq!((plan.status, plan.blocks), (Status::Optimal, Some(15)));
}

#[test]
fn what_cannot_be_skipped_is_refused() {
    let site = site(drawn("00?11"), Params::default());
    for (start, skip, why) in [
        (None, vec![[0.2, 0.04]], "no surface to skip at (0.2, 0.04)"),
        (None, vec![[0.04, 0.04], [0.3, 0.04]], "every surface is skipped"),
        (Some([0.04, 0.04]), vec![[0.1, 0.04]], "on a surface that is skipped"),
    ] {
        let mut goal = goal(&[], start, None);
        goal.skip = skip;
        let error = Planner::new(site.clone(), &goal, Solver::Fast).err().unwrap();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn with_a_floor_the_robot_starts_on_the_part_of_it_that_leads_furthest() {
    let map = || drawn("0000?000111111 0000?000111111");
    let start = |map| plan_for(map, &Goal::default()).start.unwrap()[0];
    assert!(start(map()) > 0.64, "a height map starts on its largest surface");
    assert!((0.4..0.64).contains(&start(map().with_floor(0.01))));
}

#[test]
fn blocks_of_another_shape_and_a_lip_set_the_cost() {
    let mut params = Params::default();
    (params.block, params.block_length, params.block_height) = (0.24, Some(0.12), Some(0.03));
    (params.robot_width, params.min_surface, params.cliff, params.steep) = (0.22, 0.24, 0.02, 0.3);
    // With the lip, the last step up must be taken from a block.
    for (lip, blocks) in [(None, 6), (Some(0.01), 9)] {
        params.lip = lip;
        let map = sampled(2.4, 0.02, |x, _| if x < 0.6 { 0.105 } else { 0.0 });
        assert_eq!(finish(&site(map, params), &Goal::default(), Solver::Fast).blocks, Some(blocks));
    }
}
