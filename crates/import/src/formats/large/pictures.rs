//! JPEG, BMP and WebP.

use std::fmt::Display;
use std::io::Cursor;

use image::ImageDecoder;
use image::codecs::bmp::BmpDecoder;
use image_webp::WebPDecoder;
use ndarray::Axis;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::content::Grid;
use crate::error::{Error, Result, fault, require};
use crate::formats::Reading;
use crate::formats::pixels::Pixels;
use crate::formats::scalar::{Endian, Scalar, u32_at};
use crate::limits::{self, MAX_PIXELS};

const EXIF_ORIENTATION: f64 = 274.0;

pub(super) fn jpeg(bytes: &[u8], reading: &mut Reading) -> Result<Grid> {
    // Strict, or else what is missing from a damaged file is filled in as level grey.
    let options = DecoderOptions::default().set_strict_mode(true);
    let options = options.set_max_width(MAX_PIXELS).set_max_height(MAX_PIXELS);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let size = checked(decoder.dimensions())?;
    require!(has_end(bytes), "the file is cut short");
    let data = decoder.decode().map_err(damaged)?;
    let grid = Pixels::grid_of_bytes(size, &data, true, reading)?;
    Ok(as_shown(grid, decoder.exif()))
}

/// Whether the markers lead to the image's end. Segments are passed over whole, since a thumbnail in
/// one has an end too. Phones put a video or a depth map after the end, so that is not looked at.
fn has_end(mut rest: &[u8]) -> bool {
    while let Some(at) = rest.iter().position(|byte| *byte == 0xff) {
        let skipped = match rest[at + 1..] {
            [0xd9, ..] => return true,
            // Padding, an escaped byte of a scan, or a marker that has no segment.
            [0xff | 0x00 | 0x01 | 0xd0..=0xd8, ..] => 1,
            [_, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => return false,
        };
        rest = rest.get(at + skipped..).unwrap_or_default();
    }
    false
}

pub(super) fn bmp(bytes: &[u8], reading: &mut Reading) -> Result<Grid> {
    require!(
        u32_at(bytes, 2).is_some_and(|size| size as usize <= bytes.len()),
        "the file is cut short"
    );
    let decoder = BmpDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    let (cols, rows) = decoder.dimensions();
    let size = checked(Some((cols as usize, rows as usize)))?;
    let mut data = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut data).map_err(damaged)?;
    // The fourth byte is often padding, and all zero.
    if data.len() == 4 * size[0] * size[1] && data.chunks_exact(4).all(|pixel| pixel[3] == 0) {
        data.chunks_exact_mut(4).for_each(|pixel| pixel[3] = u8::MAX);
    }
    Pixels::grid_of_bytes(size, &data, false, reading)
}

pub(super) fn webp(bytes: &[u8], reading: &mut Reading) -> Result<Grid> {
    let declared = u32_at(bytes, 4).map(|size| u64::from(size) + 8);
    require!(declared <= Some(bytes.len() as u64), "the file is cut short");
    let mut decoder = WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    decoder.set_memory_limit(bytes.len().max(4 * MAX_PIXELS));
    let (cols, rows) = decoder.dimensions();
    let size = checked(Some((cols as usize, rows as usize)))?;
    let mut data = vec![0; decoder.output_buffer_size().unwrap_or_default()];
    decoder.read_image(&mut data).map_err(damaged)?;
    if decoder.is_animated() {
        reading.notes.push("The first frame of the animation is read.".into());
    }
    let grid = Pixels::grid_of_bytes(size, &data, decoder.is_lossy(), reading)?;
    Ok(as_shown(grid, decoder.exif_metadata().ok().flatten().as_ref()))
}

/// Rows and columns, from a width and a height that are within the limit.
fn checked(size: Option<(usize, usize)>) -> Result<[usize; 2]> {
    let (cols, rows) = size.unwrap_or_default();
    limits::pixels(rows as u64, cols as u64).map(|_| [rows, cols])
}

/// Turns and mirrors an image as its EXIF data tell a viewer to.
fn as_shown(mut grid: Grid, exif: Option<&Vec<u8>>) -> Grid {
    let orientation = exif.and_then(|exif| orientation(exif)).unwrap_or(1);
    if matches!(orientation, 5..=8) {
        grid.values.swap_axes(0, 1);
    }
    if matches!(orientation, 2 | 3 | 6 | 7) {
        grid.values.invert_axis(Axis(1));
    }
    if matches!(orientation, 3 | 4 | 7 | 8) {
        grid.values.invert_axis(Axis(0));
    }
    grid
}

/// EXIF is a TIFF directory: a count, then entries of 12 bytes that end in their value.
fn orientation(exif: &[u8]) -> Option<u8> {
    let exif = exif.strip_prefix(b"Exif\0\0").unwrap_or(exif);
    let endian = if exif.starts_with(b"MM") { Endian::Big } else { Endian::Little };
    let directory = exif.get(Scalar::U32.read(exif, 4, endian)? as usize..)?;
    let short = |at| Scalar::U16.read(directory, at, endian);
    let mut entries = (0..short(0)? as usize).map(|index| 2 + 12 * index);
    Some(short(entries.find(|at| short(*at) == Some(EXIF_ORIENTATION))? + 8)? as u8)
}

fn damaged(error: impl Display) -> Error {
    let cause = error.to_string();
    fault!("the image is damaged, or of a rare kind ({}): save it as PNG", cause.trim())
}
