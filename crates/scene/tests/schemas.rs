//! The JSON Schemas in the repository are those of today's types.
#![cfg(feature = "schema")]

use std::path::Path;
use std::{env, fs};

use stepstool_core::Plan;
use stepstool_scene::Scene;

#[test]
fn the_schemas_are_current() {
    for (name, schema) in [("plan", schemars::schema_for!(Plan)), ("scene", Scene::file_schema())] {
        let path = format!("../../schemas/{name}.schema.json");
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let text = serde_json::to_string_pretty(&schema).unwrap() + "\n";
        if env::var_os("UPDATE_SCHEMAS").is_some() {
            fs::write(&path, &text).unwrap();
        }
        let stored: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        assert!(stored == *schema.as_value(), "{name} is stale: run again with UPDATE_SCHEMAS=1");
    }
}
