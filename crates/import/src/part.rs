use serde::{Deserialize, Serialize};

/// Which of the maps in a file to read. What is `None` is guessed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Part {
    /// A topic of a ROS bag.
    pub topic: Option<String>,
    /// A layer of a GridMap, or an array of a .npz file.
    pub layer: Option<String>,
    /// Which of the topic's messages are read: `all`, merged, or the `last` alone.
    #[cfg_attr(feature = "schema", ts(optional = nullable))]
    pub messages: Option<String>,
    /// One of the Gazebo worlds in a folder, by its file's name, or in one file, by its own.
    #[cfg_attr(feature = "schema", ts(optional = nullable))]
    pub world: Option<String>,
}

/// What a file offers for a field of [`Part`], and what was taken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Choice {
    /// The field's name.
    #[cfg_attr(feature = "schema", ts(type = "keyof Part"))]
    pub name: String,
    /// The one that was read.
    pub value: String,
    /// All that can be read, likeliest first.
    pub options: Vec<String>,
    /// Whether none was asked for.
    pub guessed: bool,
}
