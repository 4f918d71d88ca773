//! Valid plans, changed at random. With `STEPSTOOL_MUTANTS` set to a file, the verdicts are also
//! written there, for .ci/mutants.py to put to another checker.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::json;
use stepstool_core::{Column, Goal, HeightMap, Params, Plan, Solver, Status, Top, verify};

use crate::maps::{cluttered, finish, goal, point_robot, sampled, site};

const MAPS: u64 = 24;
/// So many more have thin walls, which take crossings.
const WALLED_MAPS: u64 = 16;
const MUTANTS_OF_EACH: usize = 60;

pub fn robot(seed: u64) -> Params {
    let mut params = if seed.is_multiple_of(3) { point_robot() } else { Params::default() };
    if seed % 5 == 1 {
        (params.robot_width, params.min_surface) = (0.05, 0.12);
    }
    if seed % 4 == 2 {
        (params.block_length, params.block_height) = (Some(0.11), Some(0.05));
        params.lip = Some(0.01);
    }
    params
}

/// Clutter with a hill, whose sides are about as steep as the robot can climb, and a few holes.
pub fn world(seed: u64, random: &mut Rng) -> HeightMap {
    let mut heights = cluttered(seed).heights().clone();
    let (top, slope) = ([random.usize(..100), random.usize(..100)], 0.8 + 0.6 * random.f64());
    for ((row, col), height) in heights.indexed_iter_mut() {
        let away = (row.abs_diff(top[0]) as f64).hypot(col.abs_diff(top[1]) as f64) * 0.02;
        *height = if random.u32(..2000) == 0 { f64::NAN } else { height.max((0.3 - away) * slope) };
    }
    HeightMap::new(heights, 0.02).unwrap()
}

/// Two turned walls across a floor. They are frayed, and their tops have holes and notches.
fn walled_world(random: &mut Rng) -> HeightMap {
    let walls: Vec<[f64; 4]> = (0..2).map(|_| std::array::from_fn(|_| random.f64())).collect();
    sampled(2.0, 0.02, |x, y| {
        let holds = |[place, turn, thickness, _]: &&[f64; 4]| {
            let (sin, cos) = (6.0 * turn - 2.0).max(0.0).sin_cos();
            ((x - 1.0) * cos + (y - 1.0) * sin + 0.5 - place).abs() < 0.016 + 0.02 * thickness
        };
        match (walls.iter().find(holds), random.u8(..60)) {
            (None, _) | (_, 0..4) => 0.0,
            (_, 4) => f64::NAN,
            (Some(wall), _) => 0.06 + 0.15 * wall[3],
        }
    })
}

/// Changes a crossing as a whole, so that its two structures mostly stay in line.
fn mutate_crossing(plan: &mut Plan, random: &mut Rng) {
    let crests = plan.structures.iter().enumerate().filter_map(|(at, it)| Some((at, it.crest?)));
    let Some((at, mut crest)) = random.choice(crests.collect::<Vec<_>>()) else { return };
    let Some([first, second]) = plan.structures.get_mut(at..at + 2) else { return };
    let ([x, y], [dx, dy]) = (first.origin, first.direction);
    let step = f64::from(random.i8(-6..=12)) * 0.01;
    match random.u8(..8) {
        0..3 => first.origin = [x - 8.0 * step * dy, y + 8.0 * step * dx],
        3 | 4 => crest += step,
        5 => (first.origin, crest) = ([x - step * dx, y - step * dy], crest + step),
        6 => plan.params.max_crest = Some((crest + step / 4.0).max(0.0)),
        _ => return second.origin[0] += step,
    }
    let length = first.columns.len() as f64 * plan.params.block_length() + crest;
    first.crest = Some(crest);
    second.origin = [0, 1].map(|axis| first.origin[axis] + length * first.direction[axis]);
}

/// A plan with only the keys that the rules speak of.
pub fn bare_plan(map: &HeightMap, seed: u64) -> Plan {
    let site = site(map.clone(), robot(seed));
    let mut plan = finish(&site, &Goal::default(), Solver::Fast);
    if seed % 4 == 3 {
        let surfaces = site.terrain().surfaces().iter().map(|surface| surface.centre);
        let targets: Vec<_> = surfaces.filter(|at| !plan.skipped.contains(at)).take(3).collect();
        let linking = finish(&site, &goal(&targets, None, None), Solver::Fast);
        plan = if linking.blocks.is_some() { linking } else { plan };
    }
    (plan.start, plan.drive, plan.lower_bound) = (None, None, 0);
    plan.structures.iter_mut().for_each(|structure| structure.ground.clear());
    plan
}

pub fn mutate(plan: &mut Plan, random: &mut Rng) {
    let kind = random.u8(..20);
    if kind < 13 && !plan.structures.is_empty() {
        mutate_structure(plan, kind, random);
    } else if kind < 15 {
        mutate_goal(plan, random);
    } else {
        mutate_params(&mut plan.params, random);
    }
    let miscount = u32::from(random.u8(..50) == 0);
    plan.blocks = Some(plan.structures.iter().map(|it| it.blocks()).sum::<u32>() + miscount);
}

fn mutate_structure(plan: &mut Plan, kind: u8, random: &mut Rng) {
    let index = random.usize(..plan.structures.len());
    if kind < 2 {
        plan.structures.push(plan.structures[index].clone());
    }
    let structure = &mut plan.structures[index];
    let ([x, y], [dx, dy]) = (structure.origin, structure.direction);
    // Whole and half pixels put pixels' centres on the borders of cells.
    let step = if random.bool() {
        f64::from(random.i8(-12..=12)) * 0.01
    } else {
        random.f64() * 0.3 - 0.15
    };
    let column = random.usize(..structure.columns.len());
    let top = [Top::Block, Top::WedgeUp, Top::WedgeDown][random.usize(..3)];
    match kind {
        0..=4 => structure.origin = [x - step * dy, y + step * dx],
        5 | 6 => structure.origin = [x + step / 3.0 * dx, y + step / 3.0 * dy],
        7 => {
            let (sin, cos) = (3.0 * step).sin_cos();
            structure.direction = [dx * cos - dy * sin, dx * sin + dy * cos];
        }
        8 => structure.columns[column].top = top,
        9 => structure.columns[column].height += 1,
        10 => structure.columns.insert(column, Column { top, ..structure.columns[column] }),
        11 if structure.columns.len() > 1 => structure.columns.truncate(column.max(1)),
        _ => drop(plan.structures.remove(index)),
    }
}

fn mutate_goal(plan: &mut Plan, random: &mut Rng) {
    let point = [2.1 * random.f64(), 2.1 * random.f64()];
    match &mut plan.targets {
        Some(targets) => targets.push(point),
        None if random.bool() => plan.skipped.push(point),
        None => drop(plan.skipped.pop()),
    }
    plan.status = if plan.skipped.is_empty() { Status::Feasible } else { Status::Partial };
}

fn mutate_params(params: &mut Params, random: &mut Rng) {
    let (kind, share) = (random.u8(..9), random.f64());
    match kind {
        0 => params.block_length = Some(params.block_length() * (1.0 + 0.3 * share)),
        1 => params.block_height = Some(params.block_height() * (1.02 - 0.2 * share)),
        2 => params.lip = Some(1.2 * share * params.cliff),
        3 => params.cliff *= 0.6 + 0.8 * share,
        4 => params.steep *= 0.9 + 0.4 * share,
        5 => params.window = 0.2 * share,
        6 => params.flatness = 0.2 * share,
        7 => params.robot_width = params.block * share,
        _ => params.min_surface *= 2.5 * share,
    }
}

/// The rules treat x and y alike.
pub fn transposed(plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    let placements = plan.structures.iter_mut().flat_map(|it| [&mut it.origin, &mut it.direction]);
    let places = plan.skipped.iter_mut().chain(plan.targets.iter_mut().flatten());
    placements.chain(places).for_each(|point| point.reverse());
    plan
}

#[test]
fn mutants_break_every_rule_and_fare_the_same_with_x_and_y_swapped() {
    let (mut verdicts, mut record) = (BTreeSet::new(), Vec::new());
    for seed in 0..MAPS + WALLED_MAPS {
        let mut random = Rng::with_seed(seed);
        let map = if seed < MAPS { world(seed, &mut random) } else { walled_world(&mut random) };
        let swapped = HeightMap::new(map.heights().t().to_owned(), map.resolution()).unwrap();
        let (valid, mut mutants) = (bare_plan(&map, seed), Vec::new());
        assert_eq!(verify(&map, &valid).ok(), valid.blocks, "seed {seed}");
        for _ in 0..MUTANTS_OF_EACH {
            let mut plan = valid.clone();
            for _ in 0..random.u8(1..=2) {
                let is_of_a_crossing = seed >= MAPS && random.u8(..4) > 0;
                (if is_of_a_crossing { mutate_crossing } else { mutate })(&mut plan, &mut random);
            }
            let verdict = verify(&map, &plan);
            let other = verify(&swapped, &transposed(&plan));
            assert_eq!(verdict.is_ok(), other.is_ok(), "seed {seed}: {verdict:?} and {other:?}");
            let verdict = verdict.map_or_else(|why| why.to_string(), |_| "valid".into());
            mutants.push(json!({"plan": plan, "verdict": verdict}));
            verdicts.insert(verdict);
        }
        let rows: Vec<_> = map.heights().rows().into_iter().map(|row| row.to_vec()).collect();
        record.push(json!({"heights": rows, "mutants": mutants}));
    }
    if let Some(path) = std::env::var_os("STEPSTOOL_MUTANTS") {
        std::fs::write(path, json!(record).to_string()).unwrap();
    }
    for cause in [
        "valid",
        "off the map",
        "unknown ground",
        "not flat enough",
        "three quarters",
        "an obstacle",
        "too tall a step",
        "above `lip`",
        "wedge is too steep",
        "onto no surface",
        "collide",
        "states",
        "unconnected",
        "built over",
        "longer than `max_crest`",
        "followed by a structure",
        "does not go on from",
        "partly unknown",
        "is low over",
        "does not reach across",
        "onto its crest",
    ] {
        assert!(verdicts.iter().any(|verdict| verdict.contains(cause)), "none says {cause:?}");
    }
}
