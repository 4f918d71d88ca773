//! Links, scene files, new floors and kits, for the page. The first plan needs none of them, so they
//! are a module of their own. Scenes cross as JSON, which links need anyway.

use serde::{Serialize, de::DeserializeOwned};
use stepstool_core::{HeightMap, Params, ndarray::Array2};
use stepstool_scene::{Body, Robot, Scene};
use wasm_bindgen::prelude::*;

type Result<T> = std::result::Result<T, JsError>;

fn parse<T: DeserializeOwned>(json: &str) -> Result<T> {
    Ok(serde_json::from_slice(json.as_bytes())?)
}

fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)?)
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// The JSON of a scene on a level floor of so many pixels.
#[wasm_bindgen(js_name = emptyFloor)]
pub fn empty_floor(rows: usize, cols: usize, resolution: f64, params_json: &str) -> Result<String> {
    let map = HeightMap::new(Array2::zeros((rows, cols)), resolution)?;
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

/// The JSON of a robot with these measures, and a kit that suits it.
#[wasm_bindgen(js_name = ownRobot)]
pub fn own_robot(length: f64, width: f64, step: f64, slope: f64) -> Result<String> {
    json(&Robot::own(length, width, step, slope)?)
}

/// Which numbers to change, if a kit cannot serve its robot.
#[wasm_bindgen(js_name = kitAdvice)]
pub fn kit_advice(params_json: &str, body_json: &str) -> Result<Vec<String>> {
    let body: Option<Body> = parse(body_json)?;
    Ok(stepstool_scene::kit_advice(&parse::<Params>(params_json)?, body.as_ref()))
}
