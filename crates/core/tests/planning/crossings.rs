//! Rules 14 and 15: over sills and thin walls.

use std::sync::Arc;

use fastrand::Rng;
use stepstool_core::ndarray::Array2;
use stepstool_core::{
    Column, Goal, HeightMap, InputFrame, Level, Levels, Params, Plan, SiteBuilder, Solver, Status,
    Structure, Top, verify,
};

use crate::maps::{finish, goal, plan_for, sampled, site};

/// A corridor that is one block wide. Each stretch is a number of pixels and a height.
fn corridor(stretches: &[(usize, f64)]) -> HeightMap {
    let row: Vec<f64> = stretches.iter().flat_map(|&(pixels, z)| vec![z; pixels]).collect();
    HeightMap::new(Array2::from_shape_fn((4, row.len()), |(_, col)| row[col]), 0.02).unwrap()
}

fn sill() -> HeightMap {
    corridor(&[(24, 0.0), (2, 0.06), (20, 0.0)])
}

fn with_max_crest(metres: f64) -> Params {
    let mut params = Params::default();
    params.max_crest = Some(metres);
    params
}

#[test]
fn a_sill_takes_a_wedge_on_each_side_and_the_route_goes_straight_over() {
    let plan = plan_for(sill(), &Goal::default());
    assert_eq!(plan.summary, "2 blocks in 2 structures, proven optimal");
    let [up, down] = &plan.structures[..] else { panic!("{plan:?}") };
    assert_eq!((up.crest, down.crest), (Some(0.04), None));
    assert_eq!([up.columns[0].top, down.columns[0].top], [Top::WedgeUp, Top::WedgeDown]);
    let route = &plan.drive.as_ref().unwrap().route;
    assert!(route.windows(2).all(|leg| leg[0][0] <= leg[1][0] && leg[0][1] == leg[1][1]));
    assert!(route.last().unwrap()[0] > 0.6, "{route:?}");
}

#[test]
fn the_side_that_the_robot_comes_to_is_built_first() {
    for (start, direction) in [(0.04, 1.0), (0.88, -1.0)] {
        let plan = plan_for(sill(), &goal(&[], Some([start, 0.04]), None));
        assert_eq!(plan.structures[0].direction, [direction, 0.0]);
    }
}

#[test]
fn no_crest_is_longer_than_max_crest() {
    for (max_crest, status) in
        [(0.0, Status::Partial), (0.03, Status::Partial), (0.04, Status::Optimal)]
    {
        let plan = finish(&site(sill(), with_max_crest(max_crest)), &Goal::default(), Solver::Fast);
        assert_eq!(plan.status, status, "{max_crest}");
    }
}

#[test]
fn a_thin_wall_is_crossed_square_on_however_it_is_turned() {
    for (resolution, thickness) in [(0.01, 0.02), (0.01, 0.05), (0.02, 0.03), (0.02, 0.06)] {
        for degrees in (0..90).step_by(7) {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let is_wall =
                |x: f64, y: f64| ((x - 0.6) * cos + (y - 0.6) * sin).abs() < thickness / 2.0;
            let map = sampled(1.2, resolution, |x, y| if is_wall(x, y) { 0.16 } else { 0.0 });
            let plan = plan_for(map, &Goal::default());
            let case = format!("{thickness} m at {degrees} degrees, {resolution} m a pixel");
            assert_eq!((plan.status, plan.blocks), (Status::Optimal, Some(6)), "{case}");
            let [dx, dy] = plan.structures[0].direction;
            assert!((dx * cos + dy * sin).abs() > 8_f64.to_radians().cos(), "{case}: {dx}, {dy}");
        }
    }
}

#[test]
fn a_wall_that_is_very_thin_and_jagged_is_crossed() {
    let tile = |metres: f64| (metres / 0.01) as u32;
    let map = sampled(0.8, 0.005, |x, y| if tile(x) == tile(y) { 0.08 } else { 0.0 });
    assert_eq!(plan_for(map, &Goal::default()).summary, "2 blocks in 2 structures, proven optimal");
}

/// Every row of columns that has so many pieces.
fn rows_of(pieces: u32) -> Vec<Vec<Column>> {
    let mut rows = vec![Vec::new(); usize::from(pieces == 0)];
    for height in 1..=pieces {
        for rest in rows_of(pieces - height) {
            for top in [Top::Block, Top::WedgeUp, Top::WedgeDown] {
                rows.push([&[Column { height, top }], &rest[..]].concat());
            }
        }
    }
    rows
}

/// Whether the verifier passes any crossing of so many pieces that has its crest at `wall`.
fn some_crossing_is_valid(map: &HeightMap, like: &Plan, wall: [f64; 2], pieces: u32) -> bool {
    let structure = |x: f64, columns: &[Column], crest: Option<f64>| -> Structure {
        let json = serde_json::json!({
            "origin": [x, 0.04], "direction": [1, 0], "columns": columns, "crest": crest
        });
        serde_json::from_value(json).unwrap()
    };
    let mut plan = like.clone();
    (plan.status, plan.blocks) = (Status::Feasible, Some(pieces));
    (plan.lower_bound, plan.start, plan.drive) = (0, None, None);
    rows_of(pieces).iter().any(|row| {
        (1..row.len()).any(|before| {
            let origin = wall[0] - before as f64 * plan.params.block_length();
            plan.structures = vec![
                structure(origin, &row[..before], Some(wall[1] - wall[0])),
                structure(wall[1], &row[before..], None),
            ];
            verify(map, &plan).is_ok()
        })
    })
}

#[test]
fn waterfall_finds_the_crossing_that_exhaustive_search_finds() {
    const MOST_PIECES: u32 = 6;
    let (mut random, mut costs) = (Rng::with_seed(0), Vec::new());
    for _ in 0..120 {
        let mut params = Params::default();
        params.cliff = [0.025, 0.04][random.usize(..2)];
        params.lip = [None, Some(0.0), Some(0.015)][random.usize(..3)];
        params.block_height = [None, Some(0.05)][random.usize(..2)];
        params.max_stack = (random.u8(..5) == 0).then_some(1);
        // Each side is one surface, with small steps between its cells.
        let mut side = || {
            let floor = f64::from(random.u8(..8)) * 0.01;
            [0; 7].map(|_| (4, floor + f64::from(random.u8(..3)) * 0.01))
        };
        let (left, right) = (side(), side());
        let wall = (random.usize(1..=3), 0.135 + f64::from(random.u8(..6)) * 0.01);
        let map = corridor(&[&left[..], &[wall], &right[..]].concat());
        let ends = [[0.04, 0.04], [1.08 + wall.0 as f64 * 0.02, 0.04]];
        let plan = finish(&site(map.clone(), params), &goal(&ends, None, None), Solver::Fast);
        let crest = [0.56, 0.56 + wall.0 as f64 * 0.02];
        let cheapest =
            (2..=MOST_PIECES).find(|pieces| some_crossing_is_valid(&map, &plan, crest, *pieces));
        let found = plan.blocks.filter(|blocks| *blocks <= MOST_PIECES);
        assert_eq!(found, cheapest, "{params:?}: {left:?}, {wall:?}, {right:?}");
        costs.push(cheapest);
    }
    for (cost, least) in [(Some(2), 3), (Some(4), 5), (Some(6), 3), (None, 10)] {
        assert!(costs.iter().filter(|found| **found == cost).count() >= least, "{costs:?}");
    }
}

#[test]
fn a_crossing_is_built_in_one_go_and_blocks_as_both_its_structures() {
    // The middle room has space for the ramp from the sill, or for that to the ledge.
    let map = corridor(&[(30, 0.0), (2, 0.08), (12, 0.0), (8, 0.16)]);
    let plan = plan_for(map, &Goal::default());
    assert_eq!((plan.structures.len(), plan.unreached.len()), (2, 1), "{plan:?}");
    assert_eq!(plan.unreached[0].blocked_by, [0, 1]);
}

#[test]
fn a_side_view_shows_the_whole_crossing_or_why_there_is_none() {
    let site = site(corridor(&[(24, 0.0), (2, 0.16), (20, 0.08)]), Params::default());
    let plan = finish(&site, &Goal::default(), Solver::Fast);
    let view = site.side_view_among(&plan.structures, 0).unwrap();
    let crest = view.crest.unwrap();
    assert_eq!((crest.columns, crest.length, crest.height), (2, 0.04, 0.16));
    assert_eq!(view.ground, [0.0, 0.0, 0.08]);
    let outward: Vec<_> = view.outward.iter().map(|it| (it.lowest, it.highest)).collect();
    assert_eq!(outward, [(1, 4), (2, 3), (1, 2)]);
    assert_eq!(site.side_view_among(&plan.structures, 1).as_ref(), Some(&view));
    assert_eq!(site.side_view_among(&plan.structures, 2), None);
    assert_eq!(site.probe([0.53, 0.04]).unwrap().crest.unwrap().length, 0.04);

    let walled = sampled(0.68, 0.02, |x, _| if (0.48..0.52).contains(&x) { 0.16 } else { 0.0 });
    let cramped = crate::maps::site(walled, Params::default());
    let obstacle = cramped.probe([0.47, 0.3]).unwrap().obstacle.unwrap();
    assert!(obstacle.ends_with("no ramp fits on its other side."), "{obstacle}");
}

/// Two storeys of a corridor with a sill. The lower sill lies under a lintel.
fn doorways(lintel: f64) -> HeightMap {
    let mut levels = Levels::new(4, 46);
    for row in 0..4 {
        for (cols, rise, ceiling) in [(0..24, 0.0, 0.5), (24..26, 0.07, lintel), (26..46, 0.0, 0.5)]
        {
            let stack = [Level::new(rise, ceiling), Level::new(0.6 + rise, f64::INFINITY)];
            levels.set(row, cols, &stack);
        }
    }
    HeightMap::from_levels(levels, 0.02).unwrap()
}

fn across(height: f64) -> Goal {
    let mut goal = goal(&[[0.04, 0.04], [0.88, 0.04]], None, None);
    goal.target_heights = vec![Some(height); 2];
    goal
}

#[test]
fn a_crest_needs_headroom_and_keeps_to_its_storey() {
    let plan = plan_for(doorways(0.15), &across(0.0));
    let landings: Vec<_> = plan.structures.iter().map(|it| it.landings.unwrap()).collect();
    assert_eq!(landings, [[0.0, 0.07], [0.07, 0.0]]);
    let refusal = verify(&doorways(0.14), &plan).unwrap_err().to_string();
    assert!(refusal.contains("structure 1: its crest has too little headroom"), "{refusal}");
    assert_eq!(plan_for(doorways(0.14), &across(0.0)).status, Status::Infeasible);
    assert_eq!(plan_for(doorways(0.14), &across(0.6)).blocks, Some(2));

    let site = site(doorways(0.15), Params::default());
    assert_eq!(site.candidates().len(), 2);
    assert!(site.collisions(0).is_empty());
}

#[test]
fn an_edit_far_behind_a_crest_changes_its_crossings() {
    // The ramps are 12 columns long, so their feet lie in other sectors than the wall.
    let map = |post: Option<f64>| {
        sampled(5.0, 0.02, |x, y| {
            let is_post = post.is_some_and(|at| (x - at).abs().max((y - 2.5).abs()) < 0.03);
            if (2.0..2.04).contains(&x) { 0.96 } else { f64::from(u8::from(is_post)) * 2.0 }
        })
    };
    let bare = site(map(None), Params::default());
    for post in [1.1, 2.95] {
        let mut builder = SiteBuilder::edited(&bare, map(Some(post))).unwrap();
        while builder.advance() < 1.0 {}
        let (edited, fresh) =
            (Arc::new(builder.finish()), site(map(Some(post)), Params::default()));
        assert!(fresh.candidates().len() < bare.candidates().len());
        assert!(edited.candidates() == fresh.candidates(), "{post}");
    }
}

#[test]
fn a_sampled_sill_gets_room_to_be_wider_than_its_pixels() {
    let frame = InputFrame {
        origin: [0.0; 3],
        x_axis: [1.0, 0.0, 0.0],
        y_axis: [0.0, -1.0, 0.0],
        z_axis: [0.0, 0.0, 1.0],
        units: "m".into(),
    };
    let crest = |max_crest: f64| {
        let site = site(sill().with_frame(frame.clone()), with_max_crest(max_crest));
        finish(&site, &Goal::default(), Solver::Fast).structures[0].crest
    };
    assert_eq!([crest(0.24), crest(0.05)], [Some(0.058), Some(0.04)]);
}
