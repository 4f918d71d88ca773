use super::*;
use crate::model::{Column, EPS, Params, Top};
use crate::placement::Landing;
use crate::terrain::Footing;

/// Every valid row of columns over `ground`, by trying all heights and tops. With `from_high_end`
/// the robot comes off the top of a wedge.
fn all_structures(
    params: &Params,
    (from, from_high_end): (f64, bool),
    ground: &[Footing],
    to: f64,
) -> Vec<Vec<Column>> {
    let limit = |high_end: bool| EPS + if high_end { params.lip() } else { params.cliff };
    let can_step =
        |to: f64, to_high_end| to - from <= limit(from_high_end) && from - to <= limit(to_high_end);
    let Some((&here, rest)) = ground.split_first() else {
        return if can_step(to, false) { vec![Vec::new()] } else { Vec::new() };
    };
    let tops: &[Top] = if params.steep < params.block_height() / params.block_length() {
        &[Top::Block]
    } else {
        &[Top::Block, Top::WedgeUp, Top::WedgeDown]
    };
    let mut found = Vec::new();
    for column in
        (1..=here.tallest).flat_map(|height| tops.iter().map(move |&top| Column { height, top }))
    {
        let [enter, leave] =
            column.levels().map(|level| here.ground + f64::from(level) * params.block_height());
        if can_step(enter, enter > leave) {
            for mut columns in all_structures(params, (leave, leave > enter), rest, to) {
                columns.insert(0, column);
                found.push(columns);
            }
        }
    }
    found
}

fn cheapest(params: &Params, from: f64, ground: &[Footing], to: f64) -> Option<Vec<Column>> {
    let mut waterfall = Waterfall::new(params);
    waterfall.begin(Landing::flat(from, params));
    // In two goes, as a march does when it passes a landing on the way.
    let reached =
        waterfall.extend(&ground[..ground.len() / 2], from) && waterfall.extend(ground, to);
    reached.then(|| waterfall.columns(Landing::flat(to, params)))?
}

#[test]
fn equals_exhaustive_search_on_random_ground() {
    let mut random = fastrand::Rng::with_seed(1);
    let cost = |columns: &Vec<Column>| columns.iter().map(|column| column.height).sum::<u32>();
    let mut solvable = 0;
    for _ in 0..18_000 {
        let cliff = [0.0, 0.01, 0.025, 0.04, 0.06, 0.09][random.usize(..6)];
        let params = Params {
            cliff,
            lip: [None, Some(0.0), Some(0.01), Some(0.03)][random.usize(..4)],
            block_height: [None, Some(0.05), Some(0.1)][random.usize(..3)],
            block_length: random.bool().then_some(0.12),
            steep: if random.u8(..5) == 0 { 0.5 } else { 1.0 },
            ..Params::default()
        };
        let grain = [0.005, 0.02, 0.08][random.usize(..3)];
        let length = random.usize(1..=5);
        let limits: Vec<u32> =
            (0..length).map(|_| [1, 2, 3, 30, 30, 30][random.usize(..6)]).collect();
        let mut height = |most: f64| (random.f64() * most / grain).round() * grain;
        let (from, to) = (height(0.4), height(0.3));
        let ground: Vec<_> =
            limits.iter().map(|&tallest| Footing { ground: height(0.16), tallest }).collect();
        let all = all_structures(&params, (from, false), &ground, to);
        let found = cheapest(&params, from, &ground, to);
        let case = format!("{params:?} from {from} over {ground:?} to {to}");
        assert_eq!(found.as_ref().map(cost), all.iter().map(cost).min(), "{case}");
        let Some(found) = found else { continue };
        solvable += 1;
        assert!(all.contains(&found), "{case}");
        let near = Landing::flat(from, &params);
        let outward = outward_bounds(&params, near, &ground);
        let narrowed = narrowed_bounds(&params, near, &ground, Landing::flat(to, &params));
        assert_eq!(narrowed.len(), ground.len(), "{case}");
        for (cell, bounds) in narrowed.iter().enumerate() {
            let heights = || all.iter().map(|columns| columns[cell].height);
            assert_eq!(
                (Some(bounds.lowest), Some(bounds.highest)),
                (heights().min(), heights().max()),
                "{case}"
            );
            assert!(
                outward[cell].lowest <= bounds.lowest && bounds.highest <= outward[cell].highest,
                "{case}"
            );
        }
    }
    assert!(solvable > 3000, "only {solvable} profiles had a structure");
}

#[test]
fn a_level_bridge_is_all_blocks() {
    let columns =
        cheapest(&Params::default(), 0.08, &[Footing { ground: 0.0, tallest: 1 }; 4], 0.08)
            .unwrap();
    assert_eq!(columns, [Column { height: 1, top: Top::Block }; 4]);
}
