use serde::{Deserialize, Serialize};

use super::Point;

/// What the robot must reach. The default is every surface, or as much as can be reached.
///
/// Where a map has several levels, a point's height picks the nearest. With none, the point means
/// the level that [`HeightMap::heights`](crate::HeightMap::heights) shows, if the robot can stand there.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Goal {
    /// Points to link, in place of every surface. A lone target is linked to the start.
    pub targets: Vec<Point>,
    /// Where the robot starts. Without it: the first target, or else the best part of the map's
    /// floor if it has one, or else the largest surface.
    pub start: Option<Point>,
    /// The most blocks that the plan may use.
    pub budget: Option<u32>,
    /// A point on each surface that need not be reached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Point>>", optional))]
    pub skip: Vec<Point>,
    /// The heights of the targets, in their order, as far as any has one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Option<f64>>>", optional))]
    pub target_heights: Vec<Option<f64>>,
    /// The height of the start.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub start_height: Option<f64>,
    /// The heights of the points in `skip`, in their order, as far as any has one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Option<f64>>>", optional))]
    pub skip_heights: Vec<Option<f64>>,
}

/// The search to run. Both are exact over the candidates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Solver {
    /// A branch and bound that learns from each failure. It plans for every goal.
    #[default]
    Fast,
    /// The paper's BB-MST. It plans only for every surface, with no budget.
    Paper,
}
