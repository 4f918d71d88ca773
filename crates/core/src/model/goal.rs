use serde::{Deserialize, Serialize};

use super::{EPS, LONGEST, Params, Point};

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
    /// Places to build at, whether or not that is needed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Pin>>", optional))]
    pub pins: Vec<Pin>,
    /// Places where no column may stand.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Zone>>", optional))]
    pub keep_out: Vec<Zone>,
}

/// Puts into the plan the cheapest structure from the cliff that is nearest to a point.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pin {
    /// The point.
    pub at: Point,
    /// The height of the cliff's top or foot. Left out, the cliff is one of the lowest storey.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub height: Option<f64>,
}

impl Pin {
    /// A pin at a point, and perhaps at a height.
    pub fn new(at: Point, height: Option<f64>) -> Self {
        Self { at, height }
    }
}

/// A rectangle with no columns in it. The robot may still drive there.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Zone {
    /// The least x and y, and then the greatest.
    pub area: [f64; 4],
    /// With a height, it holds only for columns that come within the robot's own height of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub height: Option<f64>,
}

impl Zone {
    /// A zone on every level, or on that at a height.
    pub fn new(area: [f64; 4], height: Option<f64>) -> Self {
        Self { area, height }
    }

    /// Whether it holds for a column of so many pieces on this ground.
    pub(crate) fn is_at_the_height_of(&self, ground: f64, pieces: u32, params: &Params) -> bool {
        let top = ground + f64::from(pieces) * params.block_height();
        self.height
            .is_none_or(|height| (ground - height).max(height - top) < params.robot_height() - EPS)
    }

    pub(crate) fn is_a_rectangle(&self) -> bool {
        let [left, top, right, bottom] = self.area;
        let mut numbers = self.area.iter().chain(&self.height);
        numbers.all(|number| number.abs() <= LONGEST) && left < right && top < bottom
    }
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
