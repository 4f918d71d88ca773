//! The line between a running search and its caller: reports go out, and leave to go on comes in.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::task::Poll;

use super::problem::Problem;
use crate::{Branch, Conflict, Outcome, Progress, Reason};

/// A valid plan, as edges.
#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub edges: Vec<u32>,
    pub cost: u32,
    pub reached: Vec<u32>,
    pub area: u64,
}

/// How a branch came to be.
#[derive(Debug, Clone)]
pub(super) struct Opening {
    pub parent: Option<u32>,
    pub reason: Reason,
    pub forbidden: Vec<u32>,
    pub forced: Vec<u32>,
}

impl Opening {
    pub fn new(parent: Option<u32>, reason: Reason) -> Self {
        Self { parent, reason, forbidden: Vec::new(), forced: Vec::new() }
    }
}

/// What was found in a branch.
pub(super) struct Finding {
    pub bound: u32,
    pub tree: Vec<u32>,
    pub conflict: Option<Conflict>,
    pub outcome: Outcome,
}

#[derive(Default)]
pub(super) struct Monitor {
    pub progress: Cell<Progress>,
    pub best: RefCell<Option<Solution>>,
    /// How many more branches the search may explore before it pauses.
    pub allowance: Cell<u32>,
    /// Without a listener, what only a listener would read need not be worked out.
    pub listening: Cell<bool>,
    pub reports: RefCell<Vec<Branch>>,
}

impl Monitor {
    pub fn branches(&self) -> u32 {
        self.progress.get().branches
    }

    /// The opening of a branch that owes nothing to the one before it.
    pub fn fresh_start(&self) -> Opening {
        match self.branches() {
            0 => Opening::new(None, Reason::Root),
            _ => Opening::new(Some(0), Reason::Restart),
        }
    }

    /// The area and cost of the best plan.
    pub fn score(&self) -> Option<(u64, u32)> {
        self.best.borrow().as_ref().map(|best| (best.area, best.cost))
    }

    /// Keeps a valid plan if it is within the budget and better than the best: more area first.
    pub fn offer(&self, problem: &Problem, edges: &[u32], wanted: &[u32]) -> bool {
        let (cost, reached) = (problem.cost(edges), problem.rules.reached(edges, wanted));
        let area = problem.area(&reached);
        let old = self.score();
        let better = old.is_none_or(|old| (area, Reverse(cost)) > (old.0, Reverse(old.1)));
        if !better || problem.budget.is_some_and(|budget| cost > budget) {
            return false;
        }
        self.best.replace(Some(Solution { edges: edges.to_vec(), cost, reached, area }));
        self.update(|progress| {
            progress.best = Some(cost);
            progress.improvements += 1;
            progress.lower_bound = progress.lower_bound.min(cost);
        });
        true
    }

    /// Records a bound on the cost of reaching what the best plan reaches.
    pub fn prove(&self, bound: u32) {
        self.update(|progress| progress.lower_bound = bound.min(progress.best.unwrap_or(u32::MAX)));
    }

    pub fn update(&self, change: impl FnOnce(&mut Progress)) {
        let mut progress = self.progress.get();
        change(&mut progress);
        self.progress.set(progress);
    }

    /// Counts a branch and returns its id.
    pub fn report(&self, opening: Opening, finding: Finding) -> u32 {
        let Progress { branches: id, best, lower_bound, .. } = self.progress.get();
        self.update(|progress| progress.branches = id.saturating_add(1));
        self.spend();
        if self.listening.get() {
            let Opening { parent, reason, forbidden, forced } = opening;
            let Finding { bound, tree, conflict, outcome } = finding;
            let branch = Branch {
                id,
                parent,
                reason,
                forbidden,
                forced,
                bound,
                tree,
                conflict,
                outcome,
                best,
                lower_bound,
            };
            self.reports.borrow_mut().push(branch);
        }
        id
    }

    /// Counts work against the allowance, so that the caller is not kept waiting.
    pub fn spend(&self) {
        self.allowance.set(self.allowance.get().saturating_sub(1));
    }

    /// Hands control back to the caller until it allows more branches.
    pub async fn leave_to_go_on(&self) {
        std::future::poll_fn(|_| {
            if self.allowance.get() > 0 { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }
}
