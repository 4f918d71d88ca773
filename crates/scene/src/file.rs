//! A scene as a JSON file, which people may also write by hand.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::scene::NEWEST_FORMAT;
use crate::{Error, Scene};

const MAX_BYTES: usize = 500_000_000;

/// A Stepstool scene file.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
struct SceneFile {
    /// The version of the scene format.
    stepstool_scene: u32,
    scene: Scene,
}

/// The one key that every version of the format has.
#[derive(Deserialize)]
struct Header {
    stepstool_scene: u32,
}

/// Whether the bytes are meant as a scene file, whole or not.
pub fn is_scene_file(bytes: &[u8]) -> bool {
    const KEY: &[u8] = b"\"stepstool_scene\"";
    // A tool that sorts keys moves this one to the end.
    let ends = [&bytes[..bytes.len().min(512)], &bytes[bytes.len().saturating_sub(512)..]];
    ends.iter().any(|end| {
        // This leaves the ASCII of UTF-8 and UTF-16 alike.
        let letters: Vec<u8> = end.iter().copied().filter(u8::is_ascii_graphic).collect();
        letters.windows(KEY.len()).any(|key| key == KEY)
    })
}

impl Scene {
    /// The text of a scene file. By custom its name ends in `.stepstool.json`.
    pub fn to_file(&self) -> Result<String, Error> {
        let (scene, format) = self.for_storage()?;
        let file = SceneFile { stepstool_scene: format, scene };
        let text = serde_json::to_string(&file).expect("a scene is plain data") + "\n";
        check_size(text.len())?;
        Ok(text)
    }

    /// Reads a scene file, in UTF-8 or, with a byte-order mark, in UTF-16.
    pub fn from_file(bytes: &[u8]) -> Result<Self, Error> {
        check_size(bytes.len())?;
        let text = decode(bytes).ok_or_else(|| {
            Error::Damaged("this scene file is not valid UTF-8: save it in that encoding".into())
        })?;
        let Header { stepstool_scene: version } =
            serde_json::from_slice(text.as_bytes()).map_err(unreadable)?;
        if version > NEWEST_FORMAT {
            return Err(Error::Newer(format!(
                "this scene file needs a newer version of Stepstool: it has format {version}, \
                 and this version reads up to {NEWEST_FORMAT}"
            )));
        }
        serde_json::from_slice::<SceneFile>(text.as_bytes())
            .map_err(unreadable)?
            .scene
            .checked(version)
    }

    /// The JSON Schema of a scene file.
    #[cfg(feature = "schema")]
    pub fn file_schema() -> schemars::Schema {
        schemars::schema_for!(SceneFile)
    }
}

fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    Err(Error::TooLarge(format!("the scene file has {bytes} bytes, and the limit is {MAX_BYTES}")))
}

fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (text, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xff, 0xfe, text @ ..] => (text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] => (text, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => return str::from_utf8(text).ok().map(Cow::from),
    };
    let units: Vec<u16> = text.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16(&units).ok().map(Cow::from)
}

fn unreadable(error: serde_json::Error) -> Error {
    if error.is_eof() {
        Error::CutOff("this scene file is cut off: its end is missing".into())
    } else {
        Error::Damaged(format!("this scene file cannot be read: {error}"))
    }
}
