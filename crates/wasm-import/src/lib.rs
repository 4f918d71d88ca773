//! The file readers for JavaScript. They are a module of their own, which the page loads only when
//! a file is dropped. The crate wasm-import-large builds this file again with the large readers.

use std::io::{self, Read, Seek, SeekFrom};

use js_sys::{Function, Uint8Array};
use serde::Serialize;
use serde_wasm_bindgen::{Serializer, from_value};
use stepstool_core::Params;
use stepstool_import::{Error, InputFile, Report, Source};
use stepstool_scene::Ground;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type * as Data from "./types.js";

export interface PreparedMap {
  /** The map as a scene stores it, with its levels. */
  ground: Data.Ground;
  /** The robot's, with what was guessed for this map. */
  params: Data.Params;
  report: Data.Report;
}

/** A ROS bag, which is fetched piece by piece. */
export interface Recording {
  name: string;
  size: number;
  slice(start: number, end: number): Uint8Array;
}"#;

#[wasm_bindgen]
extern "C" {
    /// A ROS bag, which is fetched piece by piece.
    #[wasm_bindgen(typescript_type = "Recording")]
    pub type Recording;
    #[wasm_bindgen(method, getter)]
    fn name(this: &Recording) -> String;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Recording) -> f64;
    #[wasm_bindgen(method, catch)]
    fn slice(this: &Recording, start: f64, end: f64) -> Result<Uint8Array, JsValue>;
}

struct Stream {
    recording: Recording,
    position: u64,
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let start = self.position as f64;
        let bytes = self.recording.slice(start, start + out.len() as f64);
        let bytes = bytes.map_err(|_| io::Error::other("it was changed or moved"))?;
        let count = bytes.length() as usize;
        bytes.copy_to(&mut out[..count]);
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Stream {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(offset) => (self.recording.size() as u64).saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

#[derive(Serialize)]
struct PreparedMap<'a> {
    ground: Ground,
    params: Params,
    report: &'a Report,
}

/// Throws if files of this many bytes are too large, so that they need not be loaded to find out.
#[wasm_bindgen(js_name = checkSize)]
pub fn check_size(bytes: f64) -> Result<(), JsError> {
    Ok(stepstool_import::check_size(bytes as u64)?)
}

/// Whether a file is a ROS bag, by its first 16 KiB.
#[wasm_bindgen(js_name = isRecording)]
pub fn is_recording(name: &str, start: &[u8]) -> bool {
    stepstool_import::is_recording(&InputFile { name, bytes: start })
}

/// A file that has been read, from which maps can be prepared.
#[wasm_bindgen]
pub struct ImportedFile(Source);

#[wasm_bindgen]
impl ImportedFile {
    /// Reads a map and the files that go with it. Returns nothing if that needs the large readers.
    /// Of each of the `recordings`, `files` has only the start.
    pub fn read(
        names: Vec<String>,
        files: Vec<Uint8Array>,
        recordings: Vec<Recording>,
        #[wasm_bindgen(unchecked_param_type = "Partial<Data.Part>")] part: JsValue,
        #[wasm_bindgen(unchecked_param_type = "(share: number) => void")] on_progress: &Function,
    ) -> Result<Option<ImportedFile>, JsError> {
        console_error_panic_hook::set_once();
        check_size(files.iter().map(|file| f64::from(file.length())).sum())?;
        let contents: Vec<Vec<u8>> = files.iter().map(Uint8Array::to_vec).collect();
        let files: Vec<_> =
            names.iter().zip(&contents).map(|(name, bytes)| InputFile { name, bytes }).collect();
        // A listener that throws loses only its own display.
        let progress = |share: f64| drop(on_progress.call1(&JsValue::NULL, &share.into()));
        let stream = |recording: Recording| (recording.name(), Stream { recording, position: 0 });
        let streams = recordings.into_iter().map(stream).collect();
        match stepstool_import::read_streaming(&files, streams, &from_value(part)?, progress) {
            Err(Error::NeedsLargeReaders) => Ok(None),
            source => Ok(Some(Self(source?))),
        }
    }

    /// What was read and guessed, even where `prepare` throws.
    #[wasm_bindgen(unchecked_return_type = "Data.Report")]
    pub fn inspect(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Partial<Data.Settings>")] settings: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Data.Params")] params: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.0.inspect(&from_value(settings)?, &from_value(params)?))
    }

    /// Makes the map for a robot.
    #[wasm_bindgen(unchecked_return_type = "PreparedMap")]
    pub fn prepare(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Partial<Data.Settings>")] settings: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Data.Params")] params: JsValue,
    ) -> Result<JsValue, JsError> {
        let prepared = self.0.prepare(&from_value(settings)?, &from_value(params)?)?;
        let ground = Ground::from_map(&prepared.map, &prepared.params);
        to_js(&PreparedMap { ground, params: prepared.params, report: &prepared.report })
    }
}

fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&Serializer::json_compatible())?)
}
