//! Drives a session to the fewest blocks, or the least skipped area, by raising a bound core by core.

use super::dive::Answer;
use super::objective::Objective;
use super::session::Session;

impl Session<'_> {
    /// Looks for the cheapest plan below `limit`, which falls as plans are found. `price` comes
    /// first. With `global`, the bound is published as that of the whole search. False if the
    /// effort ran out.
    pub async fn minimise_cost(&mut self, limit: &mut u32, global: bool) -> bool {
        loop {
            self.insist(self.cost.too_dear((*limit).into()).collect::<Vec<_>>());
            self.cost.absorb(&self.engine);
            if global {
                self.monitor.prove(self.cost.bound as u32);
            }
            if self.cost.bound >= u64::from(*limit) {
                return true;
            }
            match self.solve(&self.cost.assumptions()).await {
                Answer::Plan(cost) => {
                    *limit = cost.min(*limit);
                    self.insist([]);
                    self.cost.settle(&mut self.engine);
                }
                Answer::Core(core) => {
                    self.require_one_of(core.iter().map(|variable| variable.yes()).collect());
                    self.cost.relax(&self.engine, core);
                }
                Answer::Impossible => return true,
                Answer::Undecided => return false,
            }
        }
    }

    /// The bound on cost is void once plans may skip nodes that it counted on.
    pub fn waive_bound(&mut self) {
        self.cost.bound = 0;
        self.monitor.prove(0);
    }

    /// Finds the least area that must be skipped, and then allows only plans that skip no more.
    /// Returns the cost of one such plan, or None if the effort ran out.
    pub async fn minimise_skipped(&mut self, skipped: &mut Objective) -> Option<u32> {
        loop {
            self.insist([]);
            skipped.absorb(&self.engine);
            let assumptions = skipped.assumptions();
            match self.solve(&assumptions).await {
                Answer::Plan(cost) => {
                    self.insist([]);
                    if !skipped.settle(&mut self.engine) {
                        self.insist(assumptions);
                        return Some(cost);
                    }
                }
                Answer::Core(core) => {
                    self.require_one_of(core.iter().map(|variable| variable.yes()).collect());
                    skipped.relax(&self.engine, core);
                    self.waive_bound();
                }
                Answer::Impossible => unreachable!("building nothing reaches the root"),
                Answer::Undecided => return None,
            }
        }
    }
}
