use serde::{Deserialize, Serialize};

use super::{InputFrame, Params, Point, Solver, Structure, Tradeoff, Zone};

/// The answer: what to build, and what is known about it. Its JSON is the plan format.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Plan {
    /// The version of the plan format.
    #[serde(default = "first_format")]
    pub format: u32,
    /// How far the goal is met.
    pub status: Status,
    /// Whether the search finished, so that no plan of these candidates is better.
    #[serde(default)]
    pub proven: bool,
    /// One line for a person, such as "15 blocks in 5 structures, proven optimal".
    #[serde(default)]
    pub summary: String,
    /// The number of pieces; null with no plan.
    pub blocks: Option<u32>,
    /// No plan that reaches what this one sets out to reach has fewer blocks.
    #[serde(default)]
    pub lower_bound: u32,
    /// Metres to a pixel of the map that was planned on.
    pub resolution: f64,
    /// The robot and its blocks.
    pub params: Params,
    /// The search that made the plan.
    #[serde(default)]
    pub solver: Solver,
    /// The points that are linked; null when the goal is every surface.
    #[serde(default)]
    pub targets: Option<Vec<Point>>,
    /// The height of each target, on a map with levels.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<f64>>", optional))]
    pub target_heights: Vec<f64>,
    /// Where the robot starts.
    #[serde(default)]
    pub start: Option<Point>,
    /// The height of the start, on a map with levels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub start_height: Option<f64>,
    /// The most blocks that were allowed.
    #[serde(default)]
    pub budget: Option<u32>,
    /// The structure of each pin, in their order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Pinned>>", optional))]
    pub pins: Vec<Pinned>,
    /// The blocks of the best plan without the pins, if there are any and that was proven.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub blocks_without_pins: Option<u32>,
    /// The zones that hold no column.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<Zone>>", optional))]
    pub keep_out: Vec<Zone>,
    /// The centre of a pose on each surface that a partial plan leaves out. Those in `unreached`
    /// come first, and then those that are out of scope.
    #[serde(default)]
    pub skipped: Vec<Point>,
    /// The height of each of those, on a map with levels.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "schema", ts(as = "Option<Vec<f64>>", optional))]
    pub skipped_heights: Vec<f64>,
    /// The surfaces that are no goal, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub out_of_scope: Option<OutOfScope>,
    /// Why each skipped surface that is in scope, or each target that cannot be linked, is out of reach.
    #[serde(default)]
    pub unreached: Vec<SkippedSurface>,
    /// What to build, in an order in which the robot can reach each site from the start.
    pub structures: Vec<Structure>,
    /// A drive from the start to everything that the plan reaches.
    #[serde(default)]
    pub drive: Option<Drive>,
    /// Where the map lies in the input file.
    #[serde(default)]
    pub input_frame: Option<InputFrame>,
    /// Places where the map may mislead.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// What each block buys, if that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub tradeoff: Option<Tradeoff>,
    /// The size of the problem and the work done.
    #[serde(default)]
    pub stats: Stats,
}

fn first_format() -> u32 {
    1
}

impl Plan {
    /// The version of the plan format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Whether the plan reaches all but what the goal leaves out and what is out of scope.
    pub fn meets_goal(&self) -> bool {
        let is_left_out = |surface: &SkippedSurface| surface.reason == SkipReason::LeftOut;
        self.blocks.is_some() && self.unreached.iter().all(is_left_out)
    }
}

/// A structure that a pin has put in a plan.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Pinned {
    /// The point of a cliff that is nearest to the pin.
    pub at: Point,
    /// The structure's index in the plan. For a crossing, that of the first of its two.
    pub structure: u32,
}

/// The surfaces that nobody would expect the robot to reach: tops that are too high for its
/// columns, sealed spaces, and the ground outside a closed building.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct OutOfScope {
    /// How many there are.
    pub surfaces: u32,
    /// Their area, in square metres.
    pub area: f64,
    /// The same as a sentence.
    pub message: String,
}

/// How far a plan meets its goal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The whole goal is met, and no subset of the candidates meets it with fewer blocks.
    Optimal,
    /// The whole goal is met; the search was stopped early.
    Feasible,
    /// The plan is valid but for the skipped surfaces.
    Partial,
    /// No subset of the candidates meets the goal.
    Infeasible,
    /// The search was stopped with no plan.
    Unknown,
}

/// A surface that the plan does not reach.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct SkippedSurface {
    /// The surface's index in the terrain.
    pub surface: u32,
    /// The centre of a pose on it.
    pub at: Point,
    /// Its height there, on a map with levels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub height: Option<f64>,
    /// The kind of obstacle.
    pub reason: SkipReason,
    /// The indices of the plan's structures that stand in the way.
    pub blocked_by: Vec<u32>,
    /// The reason as a sentence. It counts structures from 1.
    pub message: String,
    /// Where to scan again, if unscanned ground is in the way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub scan_at: Option<Point>,
}

/// What keeps a surface out of reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SkipReason {
    /// No cliff of it is straight and level enough to build against.
    NoStraightEdge,
    /// No ramp or bridge fits beside it.
    NoRoom,
    /// Structures lead to it only from surfaces that are themselves out of reach.
    BeyondSkipped,
    /// Each structure to it would collide with another, or cut off or bury a surface.
    Blocked,
    /// Reaching it would exceed the budget.
    OverBudget,
    /// The search was stopped before it got there.
    Stopped,
    /// The goal leaves it out.
    LeftOut,
    /// A ramp would have to stand on ground that the map does not know.
    Unscanned,
    /// The robot cannot climb the wedges, or the steps that they leave.
    TooWeak,
}

/// A drive over the finished structures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Drive {
    /// The route's length seen from above, in metres.
    pub length: f64,
    /// The length before structures were moved to shorten it.
    pub length_before: f64,
    /// The path of the robot's centre, as `[x, y, height]`.
    pub route: Vec<[f64; 3]>,
}

/// A place that deserves a look before the plan is trusted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Warning {
    /// The place.
    pub at: Point,
    /// What may be wrong there.
    pub message: String,
}

/// The size of a problem and the work done on it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Stats {
    /// Surfaces on the map.
    pub surfaces: u32,
    /// Candidate structures.
    pub candidates: u32,
    /// Branches explored.
    pub branches: u32,
    /// Seconds spent after the candidates existed. The core has no clock: its caller fills this in.
    pub search_s: f64,
    /// Seconds spent in all, likewise.
    pub total_s: f64,
}
