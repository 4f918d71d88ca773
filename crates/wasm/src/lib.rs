//! Stepstool for JavaScript.
//!
//! `solve` and `verify` are the npm package's API. The other exports serve the page alone, and the
//! package does not expose them.

mod branch_log;
mod convert;
mod examples;
mod label_points;
mod raster;
mod search;
mod site_layers;
mod site_picture;
#[cfg(feature = "package")]
mod solve;
mod stack_table;
mod workbench;

use wasm_bindgen::prelude::*;

#[cfg(feature = "schema")]
pub use {
    search::SearchUpdate,
    site_layers::SiteLayers,
    site_picture::SitePicture,
    stack_table::StackTable,
    stepstool_core::{Plan, SideView},
    stepstool_scene::{GalleryEntry, Robot},
};

/// It is smaller and quicker than the standard library's.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type * as Data from "./types.js";"#;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}
