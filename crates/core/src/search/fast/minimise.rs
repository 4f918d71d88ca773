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
            self.assert_facts(self.cost.too_dear((*limit).into()).collect::<Vec<_>>());
            self.cost.absorb(&self.engine);
            if global {
                // Plans from `limit` up have just been ruled out, so the bound is of those below it.
                self.monitor.prove(self.cost.bound.min((*limit).into()) as u32);
            }
            if self.cost.bound >= u64::from(*limit) {
                return true;
            }
            match self.solve(&self.cost.assumptions()).await {
                Answer::Plan(cost) => {
                    *limit = cost.min(*limit);
                    self.assert_facts([]);
                    let undercharged = self.cost.settle(&mut self.engine);
                    let bound = self.cost.bound;
                    debug_assert!(
                        bound == u64::from(cost) || (undercharged && bound < u64::from(cost)),
                        "a plan that meets the bound of {bound} costs {cost}"
                    );
                }
                Answer::Core(core) => {
                    self.require_one_of(core.iter().map(|variable| variable.yes()).collect());
                    self.cost.relax(&self.engine, core);
                }
                Answer::Impossible => {
                    if global {
                        self.monitor.prove_the_best();
                    }
                    return true;
                }
                Answer::Undecided => return false,
            }
        }
    }

    /// The bound on cost is void once plans may skip nodes that it counted on.
    pub fn waive_bound(&mut self) {
        self.cost.bound = 0;
        self.monitor.aim_at(u64::MAX);
    }

    /// Finds the least area that must be skipped, and then allows only plans that skip no more.
    /// Returns the cost of one such plan, or None if the effort ran out or there is no plan.
    pub async fn minimise_skipped(&mut self, skipped: &mut Objective) -> Option<u32> {
        loop {
            self.assert_facts([]);
            skipped.absorb(&self.engine);
            let assumptions = skipped.assumptions();
            match self.solve(&assumptions).await {
                Answer::Plan(cost) => {
                    self.assert_facts([]);
                    if !skipped.settle(&mut self.engine) {
                        self.assert_facts(assumptions);
                        return Some(cost);
                    }
                }
                Answer::Core(core) => {
                    self.require_one_of(core.iter().map(|variable| variable.yes()).collect());
                    skipped.relax(&self.engine, core);
                    self.waive_bound();
                }
                Answer::Impossible | Answer::Undecided => return None,
            }
        }
    }
}
