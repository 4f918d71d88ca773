use serde::{Deserialize, Serialize};

use super::{Column, Crest, Point};

/// Waterfall's work along one ray, as in the paper's Fig. 3.
///
/// `ground`, `outward`, `narrowed` and `columns` each start at the first column's cell, which
/// spans 0 to one block's length past the origin. A crest moves the cells after it on by its length.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct SideView {
    /// Where the ray starts.
    pub origin: Point,
    /// The ray's unit direction.
    pub direction: Point,
    /// The map under the ray, landings included: `[distance past the origin, height]`, in metres.
    /// Unknown pixels are left out.
    pub profile: Vec<[f64; 2]>,
    /// Likewise the underside of what is overhead, where there is anything.
    #[serde(default)]
    pub overhead: Vec<[f64; 2]>,
    /// The height of each cell that can carry a column, in metres.
    pub ground: Vec<f64>,
    /// Pass 1: the columns that can be reached from the cliff.
    pub outward: Vec<Bounds>,
    /// Pass 2: those from which the far landing can still be met. Empty with no structure.
    pub narrowed: Vec<Bounds>,
    /// Pass 3: the cheapest columns. Empty with no structure.
    pub columns: Vec<Column>,
    /// For a crossing, its crest. The passes run from there to both sides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub crest: Option<Crest>,
    /// Why nothing can be built here, as a sentence.
    pub obstacle: Option<String>,
}

/// The lowest and highest column that a cell could carry, in pieces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct Bounds {
    /// The fewest pieces.
    pub lowest: u32,
    /// The most pieces.
    pub highest: u32,
}
