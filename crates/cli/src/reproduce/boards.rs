//! The random boards of the paper's section VI-B.

use std::time::Duration;

use anyhow::Result;
use stepstool_core::Params;

use super::table::Table;
use super::trial::{Run, SOLVERS, Trial};
use crate::terminal::ProgressLine;

pub const IN_THE_PAPER: u32 = 1118;

pub fn run(count: u32, params: Params, limit: Duration) -> Result<Vec<Trial>> {
    let mut line = ProgressLine::new();
    let trial = |seed| {
        line.update(|| format!("board {seed} of {count}"));
        Trial::run(&stepstool_scene::checkerboard(seed), params, limit)
    };
    (0..count).map(trial).collect()
}

pub fn report(trials: &[Trial]) -> String {
    let both_decided = trials.iter().filter(|trial| trial.runs.iter().all(|run| run.plan.proven));
    let agree = |trial: &&Trial| trial.runs[0].whole_cost() == trial.runs[1].whole_cost();
    format!(
        "## Random boards\n\n{}\nThe solvers agree on {} of the {} boards that both decided.\n\n{}",
        outcomes(trials).render(),
        both_decided.clone().filter(agree).count(),
        both_decided.count(),
        means(trials).render()
    )
}

fn outcomes(trials: &[Trial]) -> Table {
    let mut table = Table::new(&["Boards", "published", SOLVERS[0].1, SOLVERS[1].1]);
    let mut count = |label: &str, published: u32, counts: &dyn Fn(&Trial, &Run) -> bool| {
        let ours =
            |solver| trials.iter().filter(|trial| counts(trial, &trial.runs[solver])).count();
        table.row(label, [published as usize, ours(0), ours(1)]);
    };
    let solved = |run: &Run| run.whole_cost().is_some();
    count("Decided", IN_THE_PAPER, &|_, run| run.plan.proven);
    count("With a plan", 981, &|_, run| run.plan.proven && solved(run));
    count("With a plan, at the first try", 834, &|_, run| {
        run.plan.proven && solved(run) && run.plan.stats.branches <= 1
    });
    count("With no plan", 137, &|_, run| run.plan.proven && !solved(run));
    count("With no plan, at the first try", 16, &|trial, _| !trial.linked);
    count("Timed out with a plan", 6, &|_, run| !run.plan.proven && solved(run));
    count("Timed out with none", 11, &|_, run| !run.plan.proven && !solved(run));
    table
}

fn means(trials: &[Trial]) -> Table {
    let mean = |of: fn(&Trial) -> f64| trials.iter().map(of).sum::<f64>() / trials.len() as f64;
    let mut table = Table::new(&["Mean of a board", "published", "ours"]);
    table.row("Surfaces", ["", &format!("{:.1}", mean(|trial| trial.surfaces as f64))]);
    table.row("Structures", [363.0, mean(|trial| trial.candidates as f64).round()]);
    table.row("Conflicts", [10184.0, mean(|trial| trial.conflicts as f64).round()]);
    table.row("CPF", [7.83, mean(Trial::conflict_percentage)].map(|value| format!("{value:.2}%")));
    table
}
