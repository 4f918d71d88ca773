//! Runs the stages for a goal, in slices, so that the caller keeps the clock.

mod pins;
mod plans;
mod tradeoff;

#[cfg(test)]
pub(crate) use pins::task_with_pins;
pub use plans::{Planner, solve};
pub use tradeoff::TradeoffSearch;
