//! PNG, at its full depth.

use std::io::Cursor;

use png::{BitDepth, Decoder, Limits, Transformations};

use super::Reading;
use super::pixels::Pixels;
use crate::content::{Content, Grid, Meaning};
use crate::error::{Error, Result, fault, require};
use crate::limits;

pub(super) const MAGIC: &[u8] = b"\x89PNG";
/// Deflate packs no tighter than this.
const GREATEST_COMPRESSION: usize = 1100;

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let limits = Limits { bytes: 8 * limits::MAX_PIXELS };
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), limits);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (cols, rows) = decoder.read_header_info().map_err(damaged)?.size();
    let pixels = limits::pixels(rows.into(), cols.into())?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    require!(
        reader.info().raw_bytes() / GREATEST_COMPRESSION <= bytes.len(),
        "the file is cut short: it is too small for {cols} by {rows} pixels"
    );
    let mut data = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut data).map_err(damaged)?;
    let (size, white) =
        if frame.bit_depth == BitDepth::Sixteen { (2, 65535.0) } else { (1, 255.0) };
    let count = frame.color_type.samples();
    let (mut image, mut levels) = (Pixels::new(white), Vec::with_capacity(pixels));
    let mut channels = [0; 4];
    levels.extend(data[..frame.buffer_size()].chunks_exact(size * count).map(|pixel| {
        if size == 1 {
            return image.value(pixel);
        }
        for (channel, sample) in channels.iter_mut().zip(pixel.as_chunks().0) {
            *channel = u16::from_be_bytes(*sample);
        }
        image.value(&channels[..count])
    }));
    let grid = Grid::new(rows as usize, cols as usize, levels, Meaning::Grey { white })?;
    Ok(Content::Grid(image.finish(grid, reading)))
}

fn damaged(error: png::DecodingError) -> Error {
    match error {
        png::DecodingError::IoError(_) => fault!("the file is cut short"),
        other => fault!("the image is damaged: {other}"),
    }
}
