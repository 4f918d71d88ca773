//! Pins and zones, for every goal and both solvers.

use std::sync::Arc;

use fastrand::Rng;

use super::judge::Judge;
use super::worlds::worlds;
use super::{Tally, plan, random_poses};
use crate::planner::task_with_pins;
use crate::{Goal, Pin, Planner, Site, Solver, Status, Zone};

/// Up to two pins, each at the origin of a candidate, and up to two zones.
fn wishes(site: &Site, random: &mut Rng) -> Goal {
    let mut goal = Goal::default();
    for _ in 0..random.usize(..3) {
        let candidate = &site.candidates()[random.usize(..site.candidates().len())];
        goal.pins.push(Pin::new(candidate.origin, Some(candidate.landings[0])));
    }
    for _ in 0..random.usize(..3) {
        let [x, y] =
            site.terrain().ground.size().map(|side| (side * random.f64() * 50.0).round() / 50.0);
        let height = random.bool().then(|| f64::from(random.u8(..4)) * 0.08);
        goal.keep_out.push(Zone::new([x, y, x + 0.1, y + 0.06], height));
    }
    goal
}

#[test]
fn pins_and_zones_give_the_best_plan_that_obeys_them() {
    let (mut tally, mut dearer, mut refuted) = (Tally::default(), 0, 0);
    for (seed, site, mut random) in worlds(6000) {
        let (mut goal, ground) = (wishes(&site, &mut random), &site.terrain().ground);
        goal.budget = (seed % 3 == 0).then(|| random.u32(2..10));
        if seed % 4 == 1 {
            let targets = random_poses(site.terrain(), 2, &mut random);
            goal.targets = targets.iter().map(|pose| ground.centre(*pose)).collect();
            goal.target_heights = targets.iter().map(|pose| ground.stated_height(*pose)).collect();
        }
        let Ok(task) = task_with_pins(&site, &goal, Solver::Fast) else { continue };
        // The verifier holds the greedy plan to the pins and zones.
        Planner::new(Arc::clone(&site), &goal, Solver::Fast).unwrap().plan().unwrap();
        let found = plan(&site, &goal, Solver::Fast);
        let mut judge = Judge::new(&site, &found);
        judge.pinned = task.pinned();
        let cheapest = || judge.cheapest(&task.out_of_scope).map(|subset| site.blocks(&subset));
        if !goal.targets.is_empty() {
            assert_eq!(found.blocks, cheapest(), "seed {seed}");
        } else {
            let missed = found
                .unreached
                .iter()
                .map(|left| site.terrain().surfaces()[left.surface as usize].poses);
            let area =
                found.blocks.map_or(0, |_| task.whole_area(&site) as u32 - missed.sum::<u32>());
            let best = judge.most_area(task.start.surface, &[]);
            assert_eq!((area, found.blocks.unwrap_or(0)), best, "seed {seed}");
            if goal.budget.is_none() {
                let whole = found.blocks.filter(|_| found.meets_goal());
                assert_eq!(plan(&site, &goal, Solver::Paper).blocks, whole, "seed {seed}");
            }
        }
        assert!(found.proven && found.blocks.is_none_or(|blocks| blocks == found.lower_bound));
        tally.add(&site, &found);
        dearer +=
            u32::from(found.blocks_without_pins.is_some_and(|free| Some(free) < found.blocks));
        refuted += u32::from(goal.targets.is_empty() && found.status == Status::Infeasible);
    }
    tally.assert_each_kind_was_met();
    assert!(dearer > 100 && refuted > 20, "{dearer} dearer, {refuted} refuted");
}
