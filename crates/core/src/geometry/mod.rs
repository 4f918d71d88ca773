//! Points, rays and the grid. Only exactly rounded operations are used, so that native and wasm
//! builds agree to the bit.

mod buckets;
mod grid;
mod plane;
mod rounding;

pub(crate) use buckets::{Buckets, Extent};
pub(crate) use grid::{Pose, Run, Window, around, nearest};
pub(crate) use plane::{Ray, Strip, cross, difference, distance, dot};
pub(crate) use rounding::{ceil, floor, floor_within, round};
