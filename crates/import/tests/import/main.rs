//! Tests of reading and preparing, on files that they generate.

mod damage;
mod grids;
mod meshes;
mod poses;
mod real;
mod resampling;
mod samples;
mod scans;
mod tables;

use stepstool_core::{HeightMap, Params, Terrain};
use stepstool_import::{Error, InputFile, Prepared, Settings, read};

/// Settings as JSON, as the page sends them.
fn settings(json: &str) -> Settings {
    serde_json::from_str(json).unwrap()
}

fn prepare(name: &str, bytes: impl AsRef<[u8]>, json: &str) -> Result<Prepared, Error> {
    let file = InputFile { name, bytes: bytes.as_ref() };
    read(&[file], |_| {})?.prepare(&settings(json), &Params::default())
}

#[track_caller]
fn assert_refused(result: Result<Prepared, Error>, words: &str) {
    let message = result.map(|prepared| prepared.report).unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

/// The heights of the surfaces in whole centimetres, in order.
fn levels(map: &HeightMap, params: Params) -> Vec<i32> {
    let terrain = Terrain::new(map.clone(), params).unwrap();
    let mut levels: Vec<_> =
        terrain.surfaces().iter().map(|surface| (surface.height * 100.0).round() as i32).collect();
    levels.sort_unstable();
    levels
}

/// The heights as text, so that unknown ones compare equal.
fn rows(prepared: &Prepared) -> String {
    let row = |row: ndarray::ArrayView1<f64>| {
        row.iter().map(|z| ((z * 1e6).round() / 1e6).to_string()).collect::<Vec<_>>().join(" ")
    };
    prepared.map.heights().rows().into_iter().map(row).collect::<Vec<_>>().join(" / ")
}
