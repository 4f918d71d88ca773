//! The paper's Table I.

use std::time::Duration;

use anyhow::Result;
use stepstool_core::Params;

use super::table::Table;
use super::trial::{Run, SOLVERS, Trial, conflict_percentage};
use crate::summary::duration;

/// Our versions of environments A to E, by their names in the gallery.
const MAPS: [&str; 5] =
    ["table-and-chair", "chair-pushed-in", "checkerboard", "office", "staircase"];

const PUBLISHED_STRUCTURES: [usize; 5] = [634, 148, 474, 3302, 1275];
const PUBLISHED_CONFLICTS: [usize; 5] = [16196, 476, 12974, 33908, 18206];

pub fn report(params: Params, limit: Duration) -> Result<String> {
    let gallery = stepstool_scene::gallery();
    let trial = |name: &&str| {
        let entry = gallery.iter().find(|entry| entry.name == *name).expect("a gallery entry");
        Trial::run(&entry.scene.height_map()?, params, limit)
    };
    let trials = MAPS.iter().map(trial).collect::<Result<Vec<_>>>()?;
    let mut table = Table::new(&["", "A", "B", "C", "D", "E"]);
    add_problem_rows(&mut table, &trials);
    add_search_rows(&mut table, &trials);
    Ok(format!(
        "## Table I\n\nA to E are these maps of the gallery: {}.\n\n{}\n\
         CPF, the conflict pair fraction, is conflicts / (n (n - 1) / 2) for n structures.\n\
         Our search times include shortening the drive and verifying the plan.\n",
        MAPS.join(", "),
        table.render()
    ))
}

fn add_problem_rows(table: &mut Table, trials: &[Trial]) {
    let mut compare = |label: &str, published: [usize; 5], ours: fn(&Trial) -> usize| {
        table.row(&format!("{label}, published"), published);
        table.row(&format!("{label}, ours"), trials.iter().map(ours));
    };
    compare("Side in pixels", [151, 151, 72, 240, 115], |trial| trial.side);
    compare("Surfaces", [4, 4, 9, 5, 6], |trial| trial.surfaces);
    compare("Structures", PUBLISHED_STRUCTURES, |trial| trial.candidates);
    compare("Conflicts", PUBLISHED_CONFLICTS, |trial| trial.conflicts);

    let percent = |value: f64| format!("{value:.1}%");
    let recomputed =
        |i: usize| conflict_percentage(PUBLISHED_STRUCTURES[i], PUBLISHED_CONFLICTS[i]);
    table.row("CPF, published", [14.0, 16.3, 7.6, 3.3, 4.7].map(percent));
    table.row("CPF, from the published counts", (0..5).map(recomputed).map(percent));
    table.row("CPF, ours", trials.iter().map(Trial::conflict_percentage).map(percent));
}

fn add_search_rows(table: &mut Table, trials: &[Trial]) {
    let names = SOLVERS.map(|(_, name)| name);
    let mut compare = |label, published: [String; 5], names: &[&str], ours: fn(&Run) -> String| {
        table.row(&format!("{label}, published"), published);
        for (index, name) in names.iter().enumerate() {
            let cells = trials.iter().map(|trial| ours(&trial.runs[index]));
            table.row(&format!("{label}, {name}"), cells);
        }
    };
    let counts = |counts: [u32; 5]| counts.map(|count| count.to_string());
    compare("Blocks", counts([17, 46, 40, 13, 15]), &names, blocks);
    compare("Branches", counts([33, 1, 13, 1, 1]), &names, |run| {
        run.plan.stats.branches.to_string()
    });

    let structure = [9.834, 2.25, 3.188, 61.824, 9.507];
    let search = [6.642, 0.024, 9.588, 0.552, 0.14];
    let total = [20.604, 6.329, 13.828, 86.848, 15.708];
    // The paper gives no time for this stage: it is what the others leave of the total.
    let terrain = [0, 1, 2, 3, 4].map(|i| total[i] - structure[i] - search[i]);
    compare("Terrain time", terrain.map(duration), &["ours"], |run| duration(run.terrain_seconds));
    compare("Structure time", structure.map(duration), &["ours"], |run| {
        duration(run.candidate_seconds)
    });
    compare("Search time", search.map(duration), &names, |run| duration(run.plan.stats.search_s));
    compare("Total time", total.map(duration), &names, |run| duration(run.plan.stats.total_s));
}

fn blocks(run: &Run) -> String {
    match (run.whole_cost(), run.plan.proven) {
        (Some(blocks), true) => blocks.to_string(),
        (Some(blocks), false) => format!("at most {blocks}"),
        (None, true) => "no plan".into(),
        (None, false) => "timed out".into(),
    }
}
