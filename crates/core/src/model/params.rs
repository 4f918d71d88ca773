use serde::{Deserialize, Serialize};

use super::{EPS, Error, LONGEST, SHORTEST};

const DEFAULT_ROBOT_HEIGHT: f64 = 0.08;
/// A robot counts as this much taller than its cliff at least. No level is then joined to two on
/// one side.
const LEAST_OVER_CLIFF: f64 = 1e-4;

/// The robot and its blocks. Lengths are metres.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Params {
    /// Width of a block or wedge, and side of a landing. Above 0.
    pub block: f64,
    /// Length of a block or wedge, along its structure. Left out, it is `block`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub block_length: Option<f64>,
    /// Height of a block or wedge. Left out, it is `block`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub block_height: Option<f64>,
    /// Tallest step that the robot drives over. 0 or more.
    pub cliff: f64,
    /// Tallest step up from a wedge's high end. Left out, or above `cliff`, it is `cliff`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub lip: Option<f64>,
    /// Steepest slope, rise over run. Below a wedge's slope the robot cannot use wedges.
    pub steep: f64,
    /// Side of the window that slope is averaged in. 0 or more.
    pub window: f64,
    /// Ground under a column stays within this share of a block's height of its median. 0 or more.
    pub flatness: f64,
    /// Side of the robot's square, from 0 (a point) to `block`. For a robot that turns on the
    /// spot, the diameter of the circle that it sweeps.
    pub robot_width: f64,
    /// Side of the smallest square that is worth reaching. 0 or more.
    pub min_surface: f64,
    /// The headroom that the robot needs. Left out, it is 0.08. It counts as more than `cliff`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub robot_height: Option<f64>,
    /// The most pieces in a column, 1 or more. Left out, there is no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub max_stack: Option<u32>,
    /// The widest sill or wall that is crossed with no landing on it. 0 allows no crossing. Left
    /// out, it is three times `block`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub max_crest: Option<f64>,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            block: 0.08,
            block_length: None,
            block_height: None,
            cliff: 0.04,
            lip: None,
            steep: 1.0,
            window: 0.08,
            flatness: 0.4,
            robot_width: 0.08,
            min_surface: 0.08,
            robot_height: None,
            max_stack: None,
            max_crest: None,
        }
    }
}

impl Params {
    /// The length of a block that is in effect.
    pub fn block_length(&self) -> f64 {
        self.block_length.unwrap_or(self.block)
    }

    /// The height of a block that is in effect.
    pub fn block_height(&self) -> f64 {
        self.block_height.unwrap_or(self.block)
    }

    /// The lip that is in effect.
    pub fn lip(&self) -> f64 {
        self.lip.map_or(self.cliff, |lip| lip.min(self.cliff))
    }

    /// The headroom that is in effect.
    pub fn robot_height(&self) -> f64 {
        self.robot_height.unwrap_or(DEFAULT_ROBOT_HEIGHT).max(self.cliff + LEAST_OVER_CLIFF)
    }

    /// The longest crest that is in effect.
    pub fn max_crest(&self) -> f64 {
        self.max_crest.unwrap_or(3.0 * self.block)
    }

    /// The lesser of a block's width and length. A map needs 4 pixels to it.
    pub fn shortest_side(&self) -> f64 {
        self.block.min(self.block_length())
    }

    /// Whether the robot can drive up a wedge.
    pub fn climbs_wedges(&self) -> bool {
        self.steep >= self.block_height() / self.block_length() - EPS
    }

    /// Checks that each parameter is in its range.
    pub fn validate(&self) -> Result<(), Error> {
        let refuse = |name, value, expected: &str| {
            let expected = expected.to_owned();
            Err(Error::Parameter { name, value, expected })
        };
        for (name, value) in [
            ("block", self.block),
            ("block_length", self.block_length()),
            ("block_height", self.block_height()),
            ("robot_height", self.robot_height.unwrap_or(DEFAULT_ROBOT_HEIGHT)),
            ("max_stack", self.max_stack.unwrap_or(1).into()),
        ] {
            if !(value.is_finite() && value > 0.0) {
                return refuse(name, value, "above 0");
            } else if name != "max_stack" {
                check_size(name, value)?;
            }
        }
        for (name, value) in [
            ("cliff", self.cliff),
            ("lip", self.lip.unwrap_or(0.0)),
            ("steep", self.steep),
            ("window", self.window),
            ("flatness", self.flatness),
            ("robot_width", self.robot_width),
            ("min_surface", self.min_surface),
            ("max_crest", self.max_crest.unwrap_or(0.0)),
        ] {
            if !(value.is_finite() && value >= 0.0) {
                return refuse(name, value, "0 or more");
            }
        }
        if self.robot_width > self.block + EPS {
            let expected = format!("at most the side of a block, {} m", self.block);
            return refuse("robot_width", self.robot_width, &expected);
        }
        Ok(())
    }
}

/// Refuses a side that is out of the range that the planner's arithmetic is sound in.
pub(super) fn check_size(name: &'static str, value: f64) -> Result<(), Error> {
    if (SHORTEST..=LONGEST).contains(&value) {
        return Ok(());
    }
    Err(Error::Parameter { name, value, expected: format!("from {SHORTEST:e} to {LONGEST:e} m") })
}
