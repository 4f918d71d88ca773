//! Finds the fewest blocks that let a small robot reach every surface of a height map.

mod branch;
mod candidates;
mod cells;
mod drive;
mod error;
mod flaws;
mod geometry;
mod goal;
mod graph;
mod index;
mod layout;
mod map;
mod necks;
mod order;
mod params;
mod pieces;
mod plan;
mod planner;
mod search;
mod side_view;
mod site;
mod structure;
mod task;
mod terrain;
mod unreached;
mod verify;
mod waterfall;
mod wording;

pub use branch::{Branch, Conflict, Outcome, Progress, Reason};
pub use candidates::Candidate;
pub use error::Error;
pub use goal::{Goal, Solver};
pub use graph::spanning_tree_with_conflicts;
pub use map::{HeightMap, InputFrame};
pub use ndarray;
pub use params::Params;
pub use plan::{Drive, Plan, SkipReason, SkippedSurface, Stats, Status, Warning};
pub use planner::{Planner, solve};
pub use side_view::{Bounds, SideView};
pub use site::Site;
pub use structure::{Column, InputPose, Structure, Top};
pub use terrain::{Surface, Terrain};
pub use verify::verify;

/// A position in metres: x along the columns, y down the rows, from the map's top-left corner.
pub type Point = [f64; 2];

/// The slack that every comparison of lengths allows, in metres.
pub(crate) const EPS: f64 = 1e-6;
