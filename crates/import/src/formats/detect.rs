//! Tells a file's format by its content.

use super::paths::{InputFile, has_extension};
use super::{esri, foreign, gltf, npy, obj, octomap, pcd, pgm, ply, png, ptx, ros_yaml};
use super::{stl, text, tiff};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Png,
    Pgm,
    Tiff,
    Npy,
    Esri,
    Table,
    Stl,
    Obj,
    Ply,
    Gltf,
    Pcd,
    Ptx,
    OctoMap,
    RosYaml,
    Gzip,
    Large(Large),
    Unknown,
}

/// The formats of the feature `large-readers`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Large {
    Jpeg,
    Bmp,
    WebP,
    Las,
    Bag,
    Mcap,
    Sqlite,
    Collada,
    Sdf,
    Npz,
    Zip,
    Zstd,
}

pub(super) const ZSTD_MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";

/// So many bytes tell a format.
const START: usize = 16_384;

pub(super) fn detect(file: &InputFile) -> Format {
    let bytes = file.bytes;
    let start = text::to_utf8(&bytes[..bytes.len().min(START)]);
    let words = text::decode(&start);
    let large = large_format(file, &words);
    match () {
        () if bytes.starts_with(png::MAGIC) => Format::Png,
        () if bytes.starts_with(npy::MAGIC) => Format::Npy,
        () if stl::is_whole_binary(bytes) => Format::Stl,
        () if bytes.starts_with(b"\x1f\x8b\x08") => Format::Gzip,
        () if foreign::is_known(file, &start) => Format::Unknown,
        () if large.is_some() => large.map_or(Format::Unknown, Format::Large),
        () if tiff::matches(bytes) => Format::Tiff,
        () if pgm::matches(&start) => Format::Pgm,
        () if ply::matches(&words) => Format::Ply,
        () if octomap::matches(&words) => Format::OctoMap,
        () if gltf::matches(&words, file.name) => Format::Gltf,
        () if pcd::matches(&words) => Format::Pcd,
        () if ros_yaml::matches(&words) => Format::RosYaml,
        () if esri::matches(&words) => Format::Esri,
        () if stl::is_text(&words) => Format::Stl,
        () if obj::matches(&words) => Format::Obj,
        () if ptx::matches(&words) => Format::Ptx,
        () if has_extension(file.name, &["sdf", "world"]) => Format::Large(Large::Sdf),
        () if has_extension(file.name, &["dae"]) => Format::Large(Large::Collada),
        () if bytes.is_empty() || foreign::is_suspected(file, &start) => Format::Unknown,
        // These have no signature that survives damage.
        () if has_extension(file.name, &["stl"]) => Format::Stl,
        () if has_extension(file.name, &["obj"]) => Format::Obj,
        () if has_extension(file.name, &["ptx"]) => Format::Ptx,
        () if has_extension(file.name, &["yaml", "yml"]) => Format::RosYaml,
        () if words.is_empty() || words.contains('\0') => Format::Unknown,
        () => Format::Table,
    }
}

fn large_format(file: &InputFile, words: &str) -> Option<Large> {
    let bytes = file.bytes;
    let has = |at: usize, magic: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(magic));
    let root = text::xml_root(words).map(|(_, name)| name);
    Some(match () {
        () if has(0, b"\xff\xd8\xff") => Large::Jpeg,
        // The second header's length is small, which tells it from text that starts with "BM".
        () if has(0, b"BM") && has(15, &[0; 3]) => Large::Bmp,
        () if has(0, b"RIFF") && has(8, b"WEBP") => Large::WebP,
        () if has(0, b"LASF") => Large::Las,
        () if has(0, b"#ROSBAG") => Large::Bag,
        () if has(0, b"\x89MCAP") => Large::Mcap,
        () if has(0, b"SQLite format 3\0") && is_bag_database(file) => Large::Sqlite,
        () if has(0, ZSTD_MAGIC) => Large::Zstd,
        () if has(0, b"PK\x03\x04") && first_member(bytes).ends_with(b".npy") => Large::Npz,
        () if has(0, b"PK\x03\x04") => Large::Zip,
        () if root == Some("COLLADA") => Large::Collada,
        () if root == Some("sdf") || root == Some("gazebo") => Large::Sdf,
        () => return None,
    })
}

/// Other programs keep maps in SQLite too. The first pages name the tables' columns.
fn is_bag_database(file: &InputFile) -> bool {
    const COLUMN: &[u8] = b"serialization_format";
    let start = &file.bytes[..file.bytes.len().min(START)];
    has_extension(file.name, &["db3"]) || start.windows(COLUMN.len()).any(|word| word == COLUMN)
}

fn first_member(zip: &[u8]) -> &[u8] {
    let length = super::scalar::u32_at(zip, 26).unwrap_or(0) & 0xffff;
    zip.get(30..30 + length as usize).unwrap_or_default()
}
