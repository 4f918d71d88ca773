//! Drives a session to the fewest blocks, or the least skipped area, by raising a bound core by core.

use super::objective::Objective;
use super::session::{Answer, Session};

/// Whether a job was done before its effort ran out.
pub(super) type Finished = bool;

impl Session<'_> {
    /// Looks for the cheapest plan below `limit`, which falls as plans are found. `price` comes
    /// first. With `global`, the bound is published as that of the whole search.
    pub async fn minimise_cost(&mut self, limit: &mut u32, global: bool) -> Finished {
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

    /// Finds the least area that must be skipped, and then allows only plans that skip no more.
    pub async fn minimise_skipped(&mut self, skipped: &mut Objective) -> Finished {
        loop {
            self.insist([]);
            skipped.absorb(&self.engine);
            let assumptions = skipped.assumptions();
            match self.solve(&assumptions).await {
                Answer::Plan(_) => {
                    self.insist([]);
                    if !skipped.settle(&mut self.engine) {
                        self.insist(assumptions);
                        return true;
                    }
                }
                Answer::Core(core) => {
                    self.require_one_of(core.iter().map(|variable| variable.yes()).collect());
                    skipped.relax(&self.engine, core);
                }
                Answer::Impossible => unreachable!("building nothing reaches the root"),
                Answer::Undecided => return false,
            }
        }
    }
}
