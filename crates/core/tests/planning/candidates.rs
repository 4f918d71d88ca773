use stepstool_core::{Goal, InputFrame, Params, Solver, Status, Top};

use crate::maps::{cluttered, drawn, finish, in_turned_box, plan_for, sampled, site};

#[test]
fn a_24_cm_box_costs_6_blocks_however_it_is_turned() {
    for resolution in [0.01, 0.0125, 0.015, 0.02] {
        for degrees in (0..=45).step_by(5) {
            for half_side in [0.12, 0.2] {
                let on_box =
                    |x, y| in_turned_box([x, y], [0.6, 0.6], half_side, f64::from(degrees));
                let plan = plan_for(
                    sampled(1.2, resolution, |x, y| if on_box(x, y) { 0.24 } else { 0.0 }),
                    &Goal::default(),
                );
                let case =
                    format!("{degrees} degrees, {resolution} m a pixel, half side {half_side}");
                assert_eq!((plan.status, plan.blocks), (Status::Optimal, Some(6)), "{case}");
            }
        }
    }
}

#[test]
fn a_ramp_on_a_slanted_cliff_faces_it() {
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    let map =
        sampled(1.2, 0.01, |x, y| if (x - 0.6) * cos + (y - 0.6) * sin < 0.0 { 0.16 } else { 0.0 });
    let [dx, dy] = plan_for(map, &Goal::default()).structures[0].direction;
    assert!(dx * cos + dy * sin > 5_f64.to_radians().cos(), "({dx}, {dy})");
}

#[test]
fn a_shadow_at_the_foot_of_a_cliff_is_bridged_by_the_landing() {
    let map = sampled(0.8, 0.02, |x, _| {
        if x < 0.3 {
            0.16
        } else if x < 0.32 {
            f64::NAN
        } else {
            0.0
        }
    });
    assert_eq!(plan_for(map, &Goal::default()).blocks, Some(3));
}

#[test]
fn a_ray_reaches_past_the_nearest_surface() {
    let site = site(drawn("11000111"), Params::default());
    let mut found: Vec<_> =
        site.candidates().iter().map(|candidate| (candidate.surfaces, candidate.cost)).collect();
    found.sort_unstable();
    assert_eq!(found, [([0, 1], 1), ([2, 0], 3), ([2, 1], 1)]);
}

#[test]
fn a_robot_that_cannot_climb_a_wedge_gets_blocks_alone() {
    let mut params = Params::default();
    params.steep = 0.5;
    let plan = finish(&site(drawn("1110111 1110111"), params), &Goal::default(), Solver::Fast);
    assert_eq!((plan.status, plan.structures[0].columns[0].top), (Status::Partial, Top::Block));
}

#[test]
fn collisions_from_the_index_are_mutual_and_complete() {
    let site = site(cluttered(2), Params::default());
    let mut plan = finish(&site, &Goal::default(), Solver::Fast);
    let ids = || (0..site.candidates().len() as u32).step_by(7);
    let mut colliding = 0;
    for (a, b) in ids().flat_map(|a| ids().filter(move |b| *b < a).map(move |b| (a, b))).step_by(5)
    {
        plan.structures = [site.structures(a), site.structures(b)].concat();
        let verdict = stepstool_core::verify(site.terrain().map(), &plan).unwrap_err().to_string();
        assert_eq!(
            [site.collisions(a).contains(&b), site.collisions(b).contains(&a)],
            [verdict.contains("collide"); 2]
        );
        colliding += u32::from(verdict.contains("collide"));
    }
    assert!(colliding > 5);
}

#[test]
fn poses_are_given_in_the_input_frame_too() {
    let frame = InputFrame {
        origin: [500.0, 900.0, 30.0],
        x_axis: [1000.0, 0.0, 0.0],
        y_axis: [0.0, -1000.0, 0.0],
        z_axis: [0.0, 0.0, 1000.0],
        units: "mm".into(),
    };
    let pose = plan_for(drawn("2 1 1 1").with_frame(frame), &Goal::default()).structures[0]
        .input_pose
        .unwrap();
    assert_eq!(
        (pose.position, pose.direction, pose.up),
        ([540.0, 820.0, 110.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0])
    );
}

#[test]
fn a_probe_shows_the_passes_or_the_obstacle() {
    let site = site(drawn("3300000 3300000 ??????? 3300??? 3300???"), Params::default());
    let ramp = site.probe([0.17, 0.08]).unwrap();
    assert_eq!(ramp.columns.iter().map(|column| column.height).collect::<Vec<_>>(), [3, 2, 1]);
    let bounds = |bounds: &[stepstool_core::Bounds]| {
        bounds.iter().map(|b| (b.lowest, b.highest)).collect::<Vec<_>>()
    };
    assert_eq!(bounds(&ramp.outward), [(3, 4), (2, 5), (1, 6)]);
    assert_eq!(bounds(&ramp.narrowed), [(3, 3), (2, 2), (1, 1)]);
    let cramped = site.probe([0.16, 0.33]).unwrap();
    assert!(
        cramped.obstacle.as_ref().unwrap().starts_with("Column 3 lies on unknown ground"),
        "{cramped:?}"
    );
    assert!(cramped.columns.is_empty() && cramped.outward.len() == 2);
    assert_eq!(site.probe([9.0, 9.0]), None);
}

#[test]
fn a_ramp_across_a_slope_gets_a_warning() {
    let warnings = |slope: f64| {
        let map = sampled(0.8, 0.02, |x, y| slope * y + if x < 0.3 { 0.16 } else { 0.0 });
        let plan = plan_for(map, &Goal::default());
        assert_eq!(plan.blocks, Some(3));
        plan.warnings.into_iter().map(|warning| warning.message).collect::<Vec<_>>().concat()
    };
    assert!(warnings(0.9).starts_with("The ground under structure 1 slopes by 90% here."));
    assert_eq!(warnings(0.15), "");
}
