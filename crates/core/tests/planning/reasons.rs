use stepstool_core::{Goal, Params, Plan, Planner, SkipReason, Solver, Status};

use crate::maps::{drawn, finish, goal, plan_for, sampled, site, staircase};

fn reasons(plan: &Plan) -> Vec<SkipReason> {
    plan.unreached.iter().map(|surface| surface.reason).collect()
}

fn from_the_left(text: &str, params: Params) -> Plan {
    let plan =
        finish(&site(drawn(text), params), &goal(&[], Some([0.04, 0.04]), None), Solver::Fast);
    assert!(plan.status == Status::Partial && plan.proven, "{}", plan.summary);
    plan
}

#[test]
fn each_skipped_surface_has_its_reason() {
    let reasons = |text| reasons(&from_the_left(text, Params::default()));
    assert_eq!(reasons("0005"), [SkipReason::NoRoom]);
    assert_eq!(reasons("000?112 000?112"), [SkipReason::Unscanned, SkipReason::BeyondSkipped]);
    let plan = from_the_left("000?? 00011 ??1??", Params::default());
    assert_eq!(
        (plan.unreached[0].reason, &plan.unreached[0].blocked_by),
        (SkipReason::Blocked, &vec![0])
    );
}

#[test]
fn a_top_amid_steep_slopes_has_no_straight_edge() {
    let map = sampled(1.2, 0.02, |x, _| (1.8 * (x - 0.6)).clamp(0.0, 0.5));
    let plan =
        finish(&site(map, Params::default()), &goal(&[], Some([0.2, 0.6]), None), Solver::Fast);
    assert_eq!(reasons(&plan), [SkipReason::NoStraightEdge]);
}

#[test]
fn unknown_ground_in_a_ramps_way_is_pointed_out() {
    let plan = from_the_left("00000?033 00000?033", Params::default());
    let top = plan.unreached.iter().find(|left| left.at[0] > 0.56).unwrap();
    let [x, _] = top.scan_at.unwrap();
    assert!(top.reason == SkipReason::Unscanned && (0.4..0.48).contains(&x), "{top:?}");
}

#[test]
fn a_robot_that_is_too_weak_is_told_what_to_change() {
    let mut weak = Params::default();
    weak.steep = 0.84;
    let plan = finish(&site(staircase(), weak), &goal(&[], None, None), Solver::Fast);
    assert_eq!(reasons(&plan), [SkipReason::TooWeak; 5]);
    assert!(plan.unreached[0].message.contains("slope is 1.00, and its steep is 0.84"));

    let mut low = Params::default();
    low.cliff = 0.015;
    let map = sampled(1.2, 0.02, |x, _| if x < 0.3 { 0.12 } else { 0.0 });
    let plan = finish(&site(map, low), &goal(&[], None, None), Solver::Fast);
    assert_eq!(reasons(&plan), [SkipReason::TooWeak]);
    assert!(plan.unreached[0].message.contains("cliff + lip, 0.030 m"));
}

#[test]
fn a_search_that_was_stopped_blames_nothing_else() {
    let site = site(drawn("000?? 00011 ??1??"), Params::default());
    let planner = Planner::new(site, &goal(&[], Some([0.04, 0.04]), None), Solver::Fast).unwrap();
    assert_eq!(reasons(&planner.plan().unwrap()), [SkipReason::Stopped]);
}

#[test]
fn a_plan_of_nothing_gives_its_main_reason_and_what_to_try() {
    let summary = |text| from_the_left(text, Params::default()).summary;
    assert_eq!(
        summary("0005"),
        "0 blocks: there is no room for a ramp to the other surface. Try lower heights or a wider floor."
    );
    assert!(summary("0009 0005").contains("no room for a ramp to any of the 2 other surfaces"));
    assert!(summary("000?112 000?112").contains("no known ground for a ramp to 1 of the 2 other"));

    let plan =
        |map, budget| finish(&site(map, Params::default()), &goal(&[], None, budget), Solver::Fast);
    assert!(
        plan(drawn("000002"), Some(1)).summary.starts_with("0 blocks: the budget buys no way to")
    );
    assert!(plan(drawn("000"), None).summary.ends_with("cut it into terraces."));
}

#[test]
fn a_thin_diagonal_top_gets_no_ramp_to_each_of_its_poses() {
    for (degrees, thickness) in [(45.0_f64, 0.1), (20.0, 0.085)] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let map = sampled(2.0, 0.02, |x, y| {
            let (across, along) =
                ((x - 1.0) * cos + (y - 1.0) * sin, (y - 1.0) * cos - (x - 1.0) * sin);
            let is_wall = across.abs() < thickness / 2.0 && along.abs() < 0.6;
            if is_wall || x.max(y) < 0.3 { 0.08 } else { 0.0 }
        });
        let plan = plan_for(map, &Goal::default());
        assert_eq!(plan.summary, "1 block in 1 structure, proven optimal", "{degrees}");
        assert!(plan.out_of_scope.unwrap().surfaces > 8, "{degrees}");
    }
}
