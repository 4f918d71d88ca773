//! The readers that need large libraries, or that few visitors of the page need.

mod bag;
mod collada;
mod cursor;
mod las;
mod laz;
mod pictures;
mod sdf;
mod xml;
mod zip;
mod zstd;

pub(super) use sdf::{choose_world, companions, missing_companions};

use super::detect::Large;
use super::{InputFile, Reading};
use crate::content::Content;
use crate::error::{Result, fault};

pub(super) fn parse(
    file: &InputFile,
    format: Large,
    files: &[InputFile],
    reading: &mut Reading,
) -> Result<(&'static str, Content)> {
    let bytes = file.bytes;
    Ok(match format {
        Large::Jpeg => ("JPEG", Content::Grid(pictures::jpeg(bytes, reading)?)),
        Large::Bmp => ("BMP", Content::Grid(pictures::bmp(bytes, reading)?)),
        Large::WebP => ("WebP", Content::Grid(pictures::webp(bytes, reading)?)),
        Large::Las => las::read(bytes, reading)?,
        Large::Bag => ("ROS 1 bag", bag::read(format, files, reading)?),
        Large::Mcap => ("MCAP", bag::read(format, files, reading)?),
        Large::Sqlite => ("ROS 2 bag in SQLite", bag::read(format, files, reading)?),
        Large::Collada => ("COLLADA", Content::Mesh(collada::read(bytes, reading)?)),
        Large::Sdf => ("SDF", Content::Mesh(sdf::read(file, files, reading)?)),
        Large::Npz => ("NumPy archive", zip::read_npz(bytes, reading)?),
        Large::Zip | Large::Zstd => return Err(fault!("it is packed twice: unpack it first")),
    })
}

/// The names and bytes of the files that a ZIP or Zstandard file holds.
pub(super) fn unpack(
    file: &InputFile,
    format: Large,
    reading: &mut Reading,
) -> Result<Vec<(String, Vec<u8>)>> {
    if format == Large::Zstd {
        return Ok(vec![(
            file.name.to_owned(),
            reading.unpack(zstd::Zstd::new(file.bytes), None)?,
        )]);
    }
    let members = zip::members(file.bytes, reading)?.into_iter();
    Ok(members.map(|(name, bytes)| (format!("{}/{name}", file.name), bytes)).collect())
}
