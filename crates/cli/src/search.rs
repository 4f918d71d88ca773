//! Runs the core's search against the clock.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use stepstool_core::{Goal, Plan, Planner, Progress, Site, Solver};

use crate::terminal::ProgressLine;

/// Branches between two looks at the clock.
const SLICE: u32 = 8;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C stops the search and keeps its best plan. A second one ends the program.
pub fn catch_interrupt() {
    // If no handler can be set, Ctrl-C still ends the program.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// The best plan within the time limit, with `stats.search_s` filled in.
pub fn search(site: &Arc<Site>, goal: &Goal, solver: Solver, limit: Duration) -> Result<Plan> {
    let started = Instant::now();
    let mut line = ProgressLine::new();
    let mut planner = Planner::new(Arc::clone(site), goal, solver)?;
    loop {
        let progress = planner.advance(SLICE, None);
        if progress.finished || started.elapsed() >= limit || was_interrupted() {
            break;
        }
        line.update(|| describe(&progress, started.elapsed()));
    }
    let mut plan = planner.plan()?;
    plan.stats.search_s = started.elapsed().as_secs_f64();
    Ok(plan)
}

fn describe(progress: &Progress, elapsed: Duration) -> String {
    let best = progress.best.map_or("no plan yet".into(), |blocks| format!("best {blocks} blocks"));
    format!(
        "{:.1} s, {} branches, {best}, bound {}. Ctrl-C stops",
        elapsed.as_secs_f64(),
        progress.branches,
        progress.lower_bound
    )
}
