//! A scene in a URL's fragment: `s1.LENGTH.DATA`.
//!
//! 1 is the format. DATA is LENGTH characters of base64url, holding the scene's JSON as the rest
//! of a zlib stream that began with that format's dictionary. The length tells a link that was cut off from
//! one that is damaged, which zlib's checksum finds.

mod dictionary;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::core::{
    CompressionStrategy, CompressorOxide, TDEFLFlush, compress_to_output,
    create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use self::dictionary::dictionary;
use crate::scene::NEWEST_FORMAT;
use crate::{Error, Scene};

/// The longest URL that common chat programs pass on whole.
pub const CHAT_LINK_LENGTH: usize = 2_000;

/// About what every browser accepts in its address bar.
const MAX_LENGTH: usize = 1_000_000;
const MAX_JSON_BYTES: usize = 8_000_000;

impl Scene {
    /// The fragment of a share link, without its `#`.
    pub fn to_link(&self) -> Result<String, Error> {
        let (scene, format) = self.for_storage()?;
        let json = serde_json::to_vec(&scene).expect("a scene is plain data");
        (json.len() <= MAX_JSON_BYTES)
            .then(|| encode(&json, format))
            .filter(|link| link.len() <= MAX_LENGTH)
            .ok_or_else(|| {
                Error::TooLarge("this scene is too large for a link: share a scene file".into())
            })
    }

    /// Reads a share link: the whole URL, or its fragment with or without the `#`.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
        let (json, format) = decode(fragment)?;
        let scene: Self = serde_json::from_slice(&json).map_err(|error| {
            // The checksum held, so this is what the writer meant.
            Error::Newer(format!("this link needs a newer version of Stepstool: {error}"))
        })?;
        scene.checked(format)
    }
}

fn encode(json: &[u8], format: u32) -> String {
    // For a short text, a table of codes costs more than it saves.
    let [tailored, fixed] = [CompressionStrategy::Default, CompressionStrategy::Fixed]
        .map(|strategy| compress(json, &dictionary(format), strategy));
    let mut bytes = if fixed.len() < tailored.len() { fixed } else { tailored };
    // Keeps the last character from being `-` or `_`, which chat programs take for punctuation.
    if bytes.len().is_multiple_of(3) {
        bytes.push(0);
    }
    let data = URL_SAFE_NO_PAD.encode(bytes);
    format!("s{format}.{}.{data}", data.len())
}

fn compress(json: &[u8], dictionary: &str, strategy: CompressionStrategy) -> Vec<u8> {
    let flags = create_comp_flags_from_zip_params(9, 15, strategy as i32);
    let mut compressor = CompressorOxide::new(flags);
    compress_to_output(&mut compressor, dictionary.as_bytes(), TDEFLFlush::Sync, |_| true);
    let mut bytes = Vec::new();
    compress_to_output(&mut compressor, json, TDEFLFlush::Finish, |chunk| {
        bytes.extend_from_slice(chunk);
        true
    });
    bytes
}

/// The scene's JSON, and the link's format.
fn decode(fragment: &str) -> Result<(Vec<u8>, u32), Error> {
    if fragment.len() > 2 * MAX_LENGTH {
        return Err(too_large());
    }
    // Mail programs wrap long lines, and browsers then escape the breaks.
    let mut fragment: String = fragment.split_ascii_whitespace().collect();
    for escaped_space in ["%20", "%0A", "%0D"] {
        fragment = fragment.replace(escaped_space, "");
    }
    let (format, data) = parts_of(&fragment)?;
    let compressed = URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
    let dictionary = dictionary(format);

    // A zlib header, and the dictionary as a stored block.
    let mut stream = vec![0x78, 0xda, 0];
    stream.extend((dictionary.len() as u16).to_le_bytes());
    stream.extend((!(dictionary.len() as u16)).to_le_bytes());
    stream.extend(dictionary.as_bytes());
    stream.extend(compressed);
    match decompress_to_vec_zlib_with_limit(&stream, dictionary.len() + MAX_JSON_BYTES) {
        Ok(mut text) => Ok((text.split_off(dictionary.len()), format)),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(too_large()),
        Err(_) => Err(damaged()),
    }
}

/// The format and the data. What follows the data, such as a full stop, is ignored.
fn parts_of(fragment: &str) -> Result<(u32, &[u8]), Error> {
    let mut parts = fragment.splitn(3, '.');
    let format = match parts.next().and_then(|part| part.strip_prefix('s')?.parse::<u32>().ok()) {
        Some(format @ 1..=NEWEST_FORMAT) => format,
        Some(version) if version > NEWEST_FORMAT => {
            return Err(Error::Newer(format!(
                "this link needs a newer version of Stepstool: it has format {version}, \
                 and this version reads up to {NEWEST_FORMAT}"
            )));
        }
        _ => return Err(Error::Damaged("this link is damaged, or is no Stepstool link".into())),
    };
    let cut_off = |detail: &str| {
        Error::CutOff(format!("this link is cut off{detail}: ask for all of it, or a scene file"))
    };
    let (Some(length), Some(data)) = (parts.next(), parts.next()) else {
        return Err(cut_off(""));
    };
    let length: usize = length.parse().map_err(|_| damaged())?;
    if length > MAX_LENGTH {
        return Err(too_large());
    }
    let cut_off = || cut_off(&format!(" after {} of its {length} characters", data.len()));
    Ok((format, data.as_bytes().get(..length).ok_or_else(cut_off)?))
}

fn damaged() -> Error {
    Error::Damaged("this link is damaged: copy it again, or ask for a scene file".into())
}

fn too_large() -> Error {
    Error::TooLarge("this link holds more than a link may: ask for a scene file".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_link_cannot_unpack_to_a_huge_text() {
        let link = encode(&vec![b' '; MAX_JSON_BYTES + 1], 1);
        assert!(link.len() < 20_000);
        assert_eq!(Scene::from_link(&link), Err(too_large()));
    }

    #[test]
    fn an_unknown_view_is_ignored_but_an_unknown_edit_is_not() {
        let read = |rest: &str| {
            let json = format!(r#"{{"ground":{{"kind":"gallery","name":"bridge"}},{rest}}}"#);
            Scene::from_link(&encode(json.as_bytes(), 1))
        };
        assert!(read(r#""view":{"three_d":true,"fog":[1]}"#).unwrap().view.three_d);
        assert!(matches!(read(r#""edits":[{"kind":"cone"}]"#), Err(Error::Newer(_))));
        assert!(matches!(read(r#""gravity":1.6"#), Err(Error::Newer(_))));
    }
}
