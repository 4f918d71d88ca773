use serde::{Deserialize, Serialize};

use crate::{EPS, Error};

/// The robot and its blocks. Lengths are metres.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Params {
    /// Side of a block or wedge. Above 0.
    pub block: f64,
    /// Tallest step that the robot drives over. 0 or more.
    pub cliff: f64,
    /// Steepest slope, rise over run. Below 1 the robot cannot use wedges.
    pub steep: f64,
    /// Side of the window that slope is averaged in. 0 or more.
    pub window: f64,
    /// Ground under a column stays within this share of a block of its median. 0 or more.
    pub flatness: f64,
    /// Side of the robot's square, from 0 (a point) to `block`.
    pub robot_width: f64,
    /// Side of the smallest square that is worth reaching. 0 or more.
    pub min_surface: f64,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            block: 0.08,
            cliff: 0.04,
            steep: 1.0,
            window: 0.08,
            flatness: 0.4,
            robot_width: 0.08,
            min_surface: 0.08,
        }
    }
}

impl Params {
    /// Checks that each parameter is in its range.
    pub fn validate(&self) -> Result<(), Error> {
        let refuse = |name, value, expected: &str| {
            let expected = expected.to_owned();
            Err(Error::Parameter { name, value, expected })
        };
        if !(self.block.is_finite() && self.block > 0.0) {
            return refuse("block", self.block, "above 0");
        }
        for (name, value) in [
            ("cliff", self.cliff),
            ("steep", self.steep),
            ("window", self.window),
            ("flatness", self.flatness),
            ("robot_width", self.robot_width),
            ("min_surface", self.min_surface),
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
