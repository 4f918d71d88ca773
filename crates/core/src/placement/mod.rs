//! What the ground allows under a cell, and what is left to drive on once structures stand.

mod cells;
mod footprint;
mod layout;
mod patch;
mod track;

pub(crate) use cells::{Anchor, Cells, Landing, Tip, Unfit};
pub(crate) use footprint::{Footprint, carve, carve_within};
pub(crate) use layout::{ComponentOf, Layout};
pub(crate) use track::{Stretch, Track};
