//! Waterfall (the paper's Algorithm 1): the cheapest valid columns and tops along a ray.
//!
//! Heights and tops are chosen together, by dynamic programming over the *level* at which the
//! robot leaves each column: a whole number of blocks above that column's ground. A column's
//! highest level is also its number of pieces, so a limit on levels keeps to `max_stack` and to the
//! headroom.

mod bounds;
mod cheapest;
#[cfg(test)]
mod tests;

pub(crate) use bounds::{narrowed_bounds, outward_bounds};
pub(crate) use cheapest::Waterfall;
