//! A site and a goal, put as the search's questions.

mod carving;
mod culprits;
mod enclosure;
mod greedy;
mod indoors;
mod pruning;
mod scope;
mod setting;
mod site_rules;
mod slivers;
mod spots;
mod stands;
mod start;
mod task;
mod tree;
mod walls;
mod worksite;

pub(crate) use pruning::Pruning;
pub(crate) use site_rules::SiteRules;
pub(crate) use spots::Spot;
pub(crate) use task::Task;
pub(crate) use tree::{Link, Tree};
pub(crate) use worksite::Worksite;
