//! Runs a solver in slices.
//!
//! Each solver is an `async fn` that pauses between branches. That is all that async is used
//! for: it lets a search be advanced in slices without turning its loops inside out.

use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Waker};

use super::bb_mst::{Branching, bb_mst};
use super::fast;
use super::monitor::Monitor;
use super::problem::{Problem, Solution};
use crate::model::{Branch, Progress, Solver};

/// The most branches that wait for the listener at once.
const BATCH: u32 = 256;

pub(crate) struct Search {
    monitor: Rc<Monitor>,
    task: Option<Pin<Box<dyn Future<Output = ()>>>>,
}

impl Search {
    pub fn new(mut problem: Problem, solver: Solver) -> Self {
        let monitor = Rc::new(Monitor::default());
        if let Some(incumbent) = problem.incumbent.take() {
            monitor.keep_if_better(&problem, incumbent);
        }
        let shared = Rc::clone(&monitor);
        let task = async move {
            match solver {
                Solver::Fast => fast::run(&problem, &shared).await,
                Solver::Paper => {
                    bb_mst(&problem, &shared, Branching::Paper, u64::MAX).await;
                }
            }
        };
        Self { monitor, task: Some(Box::pin(task)) }
    }

    pub fn advance(
        &mut self,
        mut branches: u32,
        mut listener: Option<&mut dyn FnMut(&Branch)>,
    ) -> Progress {
        self.monitor.listening.set(listener.is_some());
        while let Some(task) = self.task.as_mut().filter(|_| branches > 0) {
            self.monitor.allowance.set(branches.min(BATCH));
            branches -= branches.min(BATCH);
            if task.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
                self.task = None;
                self.monitor.finish();
            }
            if let Some(listener) = &mut listener {
                self.monitor.reports.borrow_mut().drain(..).for_each(|branch| listener(&branch));
            }
        }
        self.progress()
    }

    pub fn progress(&self) -> Progress {
        self.monitor.progress.get()
    }

    /// No plan that reaches so much area has fewer blocks.
    pub fn bound_for(&self, area: u64) -> u32 {
        self.monitor.bound_for(area)
    }

    /// The cost of the cheapest plan that was met, and that only the budget ruled out.
    pub fn over_budget(&self) -> Option<u32> {
        self.monitor.over_budget.get()
    }

    pub fn best(&self) -> Option<Solution> {
        self.monitor.best.borrow().clone()
    }
}
