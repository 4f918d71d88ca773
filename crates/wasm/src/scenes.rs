//! The gallery, links and scene files.

use serde::{Serialize, de::DeserializeOwned};
use stepstool_core::{InputFrame, Params};
use stepstool_scene::Scene;
use wasm_bindgen::prelude::*;

use crate::convert::{Result, height_map, to_js};
use crate::site_picture::Raster;

// Scenes cross as JSON because links need that code anyway, which keeps the module small.
pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> Result<T> {
    Ok(serde_json::from_slice(json.as_bytes())?)
}

fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)?)
}

/// The JSON of the examples, in the order in which to show them.
#[wasm_bindgen]
pub fn gallery() -> Result<String> {
    json(&stepstool_scene::gallery())
}

/// A scene's heights, for its thumbnail.
#[wasm_bindgen(unchecked_return_type = "Data.Raster")]
pub fn raster(scene_json: &str) -> Result<JsValue> {
    to_js(&Raster::new(&parse::<Scene>(scene_json)?.height_map()?))
}

/// The JSON of an example.
#[wasm_bindgen(js_name = sceneFromGallery)]
pub fn scene_from_gallery(name: &str, seed: u32) -> Result<String> {
    json(&Scene::from_gallery(name, seed)?)
}

/// The JSON of a scene on a prepared map.
#[wasm_bindgen(js_name = sceneFromMap)]
pub fn scene_from_map(
    heights: Vec<f64>,
    rows: usize,
    cols: usize,
    resolution: f64,
    frame_json: &str,
    params_json: &str,
) -> Result<String> {
    let mut map = height_map(heights, rows, cols, resolution)?;
    if let Some(frame) = parse::<Option<InputFrame>>(frame_json)? {
        map = map.with_frame(frame);
    }
    json(&Scene::from_map("", &map, &parse::<Params>(params_json)?))
}

/// The JSON of the scene in a link.
#[wasm_bindgen(js_name = sceneFromLink)]
pub fn scene_from_link(link: &str) -> Result<String> {
    json(&Scene::from_link(link)?)
}

/// A link's fragment.
#[wasm_bindgen(js_name = sceneToLink)]
pub fn scene_to_link(scene_json: &str) -> Result<String> {
    Ok(parse::<Scene>(scene_json)?.to_link()?)
}

/// The longest URL that chat programs pass on whole.
#[wasm_bindgen(js_name = chatLinkLength)]
pub fn chat_link_length() -> usize {
    stepstool_scene::CHAT_LINK_LENGTH
}

/// Whether bytes are meant as a scene file. The file's first and last kilobyte are enough.
#[wasm_bindgen(js_name = isSceneFile)]
pub fn is_scene_file(bytes: &[u8]) -> bool {
    stepstool_scene::is_scene_file(bytes)
}

/// The JSON of the scene in a scene file.
#[wasm_bindgen(js_name = sceneFromFile)]
pub fn scene_from_file(bytes: &[u8]) -> Result<String> {
    json(&Scene::from_file(bytes)?)
}

/// The text of a scene file.
#[wasm_bindgen(js_name = sceneToFile)]
pub fn scene_to_file(scene_json: &str) -> Result<String> {
    Ok(parse::<Scene>(scene_json)?.to_file()?)
}
