//! A record of a search that stays small however long the search runs.
//!
//! It keeps the first branches, their later children and each new best plan. Every other branch is
//! only counted, on its nearest kept ancestor.

use serde::Serialize;
use stepstool_core::{Branch, Outcome};

/// So many branches are kept unconditionally.
const FIRST: usize = 2000;
/// Their children are kept until the record has this size.
const WITH_CHILDREN: usize = 3000;
/// New best plans are kept until it has this size.
const WITH_BEST: usize = 3500;
/// The most runs of `BranchLog::owners`. A depth-first search needs few.
const MAX_RUNS: usize = 1 << 16;
const MAX_SAMPLES: usize = 512;

/// A branch that the record keeps in full.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct KeptBranch {
    branch: Branch,
    /// The index of the nearest kept ancestor among the kept branches.
    above: Option<u32>,
}

/// The bounds from one branch on, until the next sample.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct BoundSample {
    branch: u32,
    best: Option<u32>,
    lower_bound: u32,
}

/// What the record gained since it was last read.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct LogUpdate {
    /// The newly kept branches.
    kept: Vec<KeptBranch>,
    /// `[index of a kept branch, branches that are only counted below it]`, for all that have any.
    summarised: Vec<[u32; 2]>,
    samples: Vec<BoundSample>,
}

#[derive(Default)]
pub(crate) struct BranchLog {
    unread: Vec<KeptBranch>,
    /// For each kept branch: its id, and how many branches are counted on it.
    kept: Vec<(u32, u32)>,
    /// Runs of ids that share a nearest kept ancestor-or-self: `(first id, index in kept)`.
    owners: Vec<(u32, u32)>,
    samples: Vec<BoundSample>,
}

impl BranchLog {
    pub(crate) fn record(&mut self, branch: &Branch) {
        self.sample(branch);
        let above = branch.parent.map(|parent| self.owner(parent));
        let owner = match above {
            Some(above) if !self.should_keep(branch, above as usize) => {
                self.kept[above as usize].1 += 1;
                above
            }
            _ => {
                self.unread.push(KeptBranch { branch: branch.clone(), above });
                self.kept.push((branch.id, 0));
                self.kept.len() as u32 - 1
            }
        };
        // Out of room, one last run hands all later branches to the root.
        let owner = if self.owners.len() + 1 >= MAX_RUNS { 0 } else { owner };
        if self.owners.last().is_none_or(|&(_, last)| last != owner) {
            self.owners.push((branch.id, owner));
        }
    }

    pub(crate) fn read(&mut self) -> LogUpdate {
        let counts = (0..).zip(&self.kept).map(|(index, &(_, count))| [index, count]);
        LogUpdate {
            kept: std::mem::take(&mut self.unread),
            summarised: counts.filter(|&[_, count]| count > 0).collect(),
            samples: self.samples.clone(),
        }
    }

    fn owner(&self, id: u32) -> u32 {
        let runs_before = self.owners.partition_point(|&(first, _)| first <= id);
        self.owners[runs_before - 1].1
    }

    fn should_keep(&self, branch: &Branch, above: usize) -> bool {
        let limit = if branch.outcome == Outcome::NewBest {
            WITH_BEST
        } else if above < FIRST && branch.parent == Some(self.kept[above].0) {
            WITH_CHILDREN
        } else {
            FIRST
        };
        self.kept.len() < limit
    }

    fn sample(&mut self, branch: &Branch) {
        let (best, lower_bound) = (branch.best, branch.lower_bound);
        if self
            .samples
            .last()
            .is_some_and(|last| (last.best, last.lower_bound) == (best, lower_bound))
        {
            return;
        }
        if self.samples.len() == MAX_SAMPLES {
            self.samples = self.samples.iter().copied().step_by(2).collect();
        }
        self.samples.push(BoundSample { branch: branch.id, best, lower_bound });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Records `count` branches below a root; `parent` gives each one's parent.
    fn log_of(count: u32, parent: impl Fn(u32) -> u32, best_at: u32) -> BranchLog {
        let mut branch: Branch = serde_json::from_str(
            r#"{"id": 0, "parent": null, "reason": "root", "forbidden": [], "forced": [], "bound": 0,
                "tree": [], "conflict": null, "outcome": "branched", "best": null, "lower_bound": 0}"#,
        )
        .unwrap();
        let mut log = BranchLog::default();
        log.record(&branch);
        for id in 1..count {
            branch.id = id;
            branch.parent = Some(parent(id));
            branch.lower_bound = id / 100;
            branch.outcome = if id == best_at { Outcome::NewBest } else { Outcome::Branched };
            log.record(&branch);
        }
        log
    }

    #[test]
    fn a_small_search_is_kept_whole_and_read_once() {
        let mut log = log_of(7, |id| (id - 1) / 2, 6);
        let update = log.read();
        let above: Vec<_> = update.kept.iter().map(|kept| kept.above).collect();
        assert_eq!(above, [None, Some(0), Some(0), Some(1), Some(1), Some(2), Some(2)]);
        assert!(update.summarised.is_empty());
        assert!(log.read().kept.is_empty());
    }

    #[test]
    fn a_million_branches_are_all_accounted_for_in_bounded_space() {
        let chain: fn(u32) -> u32 = |id| id - 1;
        let scattered: fn(u32) -> u32 = |id| id.wrapping_mul(2_654_435_761) % id;
        for parent in [chain, scattered] {
            let mut log = log_of(1_000_000, parent, 900_000);
            assert!(log.owners.len() <= MAX_RUNS);
            let update = log.read();
            assert!(update.kept.len() <= WITH_BEST && update.samples.len() <= MAX_SAMPLES);
            let summarised: u32 = update.summarised.iter().map(|[_, count]| count).sum();
            assert_eq!(update.kept.len() as u32 + summarised, 1_000_000);
            assert_eq!(update.kept.last().unwrap().branch.id, 900_000);
            assert_eq!(update.samples.last().unwrap().lower_bound, 9_999);
        }
    }

    #[test]
    fn a_late_best_plan_hangs_under_its_nearest_kept_ancestor() {
        let update = log_of(5000, |id| id - 1, 4000).read();
        let best = update.kept.last().unwrap();
        assert_eq!((best.branch.id, best.above), (4000, Some(FIRST as u32)));
        assert_eq!(update.summarised, [[FIRST as u32, 1999], [FIRST as u32 + 1, 999]]);
    }
}
