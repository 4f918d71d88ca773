//! Tests of reading and preparing, on files that they generate.

mod bags;
mod buildings;
mod damage;
mod gazebo;
mod grids;
mod meshes;
mod misreads;
mod pictures;
mod poses;
mod public;
mod real;
mod recordings;
mod resampling;
mod rooms;
mod samples;
mod scans;
mod stated;
mod tables;
mod worlds;

use std::io::Write;
use std::path::{Path, PathBuf};

use stepstool_core::{HeightMap, Params, Terrain};
use stepstool_import::{Error, InputFile, Prepared, Settings, read};

/// Settings as JSON, as the page sends them.
fn settings(json: &str) -> Settings {
    serde_json::from_str(json).unwrap()
}

fn prepare(name: &str, bytes: impl AsRef<[u8]>, json: &str) -> Result<Prepared, Error> {
    prepare_all(&[(name, bytes)], json)
}

fn prepare_all(files: &[(&str, impl AsRef<[u8]>)], json: &str) -> Result<Prepared, Error> {
    let files: Vec<_> =
        files.iter().map(|(name, bytes)| InputFile { name, bytes: bytes.as_ref() }).collect();
    read(&files, |_| {})?.prepare(&settings(json), &Params::default())
}

/// A folder in ../shared, beside the repository. If it is not there, that is said.
fn shared(name: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(name);
    if !folder.is_dir() {
        // Not eprintln!, which the test runner would hide.
        let line = format!("skipped: ../shared/{name} is not there\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    folder.is_dir().then_some(folder)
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
