use serde::{Deserialize, Serialize};

use super::Point;

/// A straight row of columns: a ramp, a bridge, or one side of a crossing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Structure {
    /// The middle of the first column's near side.
    pub origin: Point,
    /// The unit vector along which the columns follow each other.
    pub direction: Point,
    /// The columns, from the origin outward.
    pub columns: Vec<Column>,
    /// On the first structure of a crossing, the length of the bare crest that follows it, in
    /// metres. The next structure of the list starts where that ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub crest: Option<f64>,
    /// The height of the ground under each column, in metres.
    #[serde(default)]
    pub ground: Vec<f64>,
    /// The heights of its first and last landing, on a map with levels. A crest counts as one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub landings: Option<[f64; 2]>,
    /// The same placement in the input file's frame, if the map knows that frame.
    #[serde(default)]
    pub input_pose: Option<InputPose>,
    /// How far it could be misplaced to either side, in metres, with the plan still valid. It is
    /// measured up to a block's width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub margin: Option<f64>,
}

/// The top of a sill or a thin wall, which the two structures of a crossing lead over.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Crest {
    /// The number of columns before it.
    pub columns: u32,
    /// In metres, along the structures.
    pub length: f64,
    /// The height of its highest pixel.
    pub height: f64,
}

/// A stack of pieces on one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
pub struct Column {
    /// The number of pieces, the top one included. It is also the column's cost.
    pub height: u32,
    /// The top piece. All pieces below it are blocks.
    pub top: Top,
}

/// The top piece of a column, as met along the structure's direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Top {
    /// A cube.
    Block,
    /// A wedge that rises by one block.
    WedgeUp,
    /// A wedge that falls by one block.
    WedgeDown,
}

/// A structure's placement in the input file's own frame and units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputPose {
    /// The origin, at the height of the ground under the first column.
    pub position: [f64; 3],
    /// The unit vector along the columns.
    pub direction: [f64; 3],
    /// The unit vector along which pieces are stacked.
    pub up: [f64; 3],
}

impl Structure {
    /// Splits a plan's structures into what the robot crosses in one go: each structure alone, or
    /// with the next if a crest joins them.
    pub fn links(structures: &[Self]) -> impl Iterator<Item = &[Self]> {
        structures.chunk_by(|structure, _| structure.has_crest())
    }

    pub(crate) fn has_crest(&self) -> bool {
        self.crest.is_some_and(|length| length != 0.0)
    }

    /// The number of pieces, blocks and wedges together.
    pub fn blocks(&self) -> u32 {
        self.columns.iter().fold(0, |sum, column| sum.saturating_add(column.height))
    }
}

impl Column {
    /// How far above its ground the robot enters and leaves the column, in blocks.
    pub fn levels(self) -> [u32; 2] {
        let base = self.height.saturating_sub(1);
        match self.top {
            Top::Block => [self.height, self.height],
            Top::WedgeUp => [base, self.height],
            Top::WedgeDown => [self.height, base],
        }
    }
}
