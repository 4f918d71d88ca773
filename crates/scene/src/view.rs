use serde::{Deserialize, Serialize};
use stepstool_core::Point;

/// What the page shows. It never changes the plan, so a reader ignores what it does not know.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct View {
    /// The stage of the method that is drawn, such as `surfaces`. Null: the plan.
    pub stage: Option<String>,
    /// The panel that is open, such as `search`.
    pub panel: Option<String>,
    /// Whether the map is shown in 3D.
    pub three_d: bool,
    /// The 2D camera: the centre's x and y in metres, then the zoom, where 1 fits the map.
    pub camera: Option<[f64; 3]>,
    /// The 3D camera: the eye's position, then the point that it looks at, in metres.
    pub orbit: Option<[f64; 6]>,
    /// The index of the chosen structure in the plan.
    pub structure: Option<u32>,
    /// The chosen point of a cliff.
    pub probe: Option<Point>,
    /// The id of the chosen branch of the search.
    pub branch: Option<u32>,
    /// How many of Waterfall's three passes the side view shows. Left out: all.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub pass: Option<u32>,
    /// The index of the storey that is shown, from the lowest up. Left out: the start's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", ts(optional))]
    pub storey: Option<u32>,
}

impl View {
    /// Rounds the cameras to a thousandth: their last digits would double the length of a link.
    pub(crate) fn round_cameras(&mut self) {
        fn rounded<const N: usize>(camera: [f64; N]) -> Option<[f64; N]> {
            let camera = camera.map(|value| (value * 1000.0).round() / 1000.0);
            camera.iter().all(|value| value.is_finite()).then_some(camera)
        }
        self.camera = self.camera.and_then(rounded);
        self.orbit = self.orbit.and_then(rounded);
    }
}
