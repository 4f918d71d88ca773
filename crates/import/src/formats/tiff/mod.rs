//! TIFF, and GeoTIFF's tags for placement, units and missing data.

mod chunks;

use std::io::Cursor;

use glam::DVec2;
use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::{Reading, esri};
use crate::content::{Content, Grid, Meaning, Measure, Placement};
use crate::error::{Error, Result, fault};
use crate::{Units, limits};

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const LINEAR_UNITS: u16 = 3076;
const VERTICAL_UNITS: u16 = 4099;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

pub(super) fn matches(bytes: &[u8]) -> bool {
    matches!(bytes, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = 8 * limits::MAX_PIXELS;
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut tiff = Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits);
    let placement = placement(&mut tiff);
    let mut grid = chunks::read(&mut tiff, placement.is_some(), reading)?;
    if let Ok(metadata) = tiff.get_tag_ascii_string(GDAL_METADATA) {
        apply_scale(&mut grid, &metadata);
    }
    grid.drop_customary_gaps(&mut reading.notes);
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    // After a header of four, each key is its name, where it is stored, a count and its value.
    let key =
        |name| keys.chunks_exact(4).skip(1).find(|key| key[..2] == [name, 0]).map(|key| key[3]);
    if let Some(mut placement) = placement {
        if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) {
            placement.corner -= (placement.across + placement.down) / 2.0;
        }
        placement.measure = match (key(MODEL_TYPE), key(LINEAR_UNITS).and_then(units_of)) {
            (Some(GEOGRAPHIC), _) => Measure::Degrees,
            (_, Some(units)) => Measure::Length(units),
            (Some(_), None) => Measure::AsHeights,
            (None, None) => {
                let pixel = placement.across.length();
                esri::unstated_measure(placement.corner, pixel, &grid, &mut reading.notes)
            }
        };
        grid.placement = Some(placement);
        grid.units = key(VERTICAL_UNITS).and_then(units_of);
    }
    Ok(Content::Grid(grid))
}

/// GDAL stores a band's scale and offset as `<Item … role="scale">0.01</Item>`.
fn apply_scale(grid: &mut Grid, metadata: &str) {
    let item = |role: &str| {
        let (_, rest) = metadata.split_once(&format!("role=\"{role}\""))?;
        rest.split_once('>')?.1.split_once('<')?.0.trim().parse::<f64>().ok()
    };
    let (scale, offset) = (item("scale").unwrap_or(1.0), item("offset").unwrap_or(0.0));
    if (scale, offset) != (1.0, 0.0) {
        grid.values.mapv_inplace(|value| value * scale + offset);
        grid.meaning = Meaning::Heights;
    }
}

fn placement(tiff: &mut Tiff) -> Option<Placement> {
    let mut numbers = |tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
    if let [a, b, _, x, c, d, _, y, ..] = numbers(Tag::ModelTransformationTag)[..] {
        let [corner, across, down] = [[x, y], [a, c], [b, d]].map(DVec2::from);
        return Some(Placement { corner, across, down, measure: Measure::AsHeights });
    }
    let [width, height, ..] = numbers(Tag::ModelPixelScaleTag)[..] else { return None };
    let corner = match numbers(Tag::ModelTiepointTag)[..] {
        [col, row, _, x, y, ..] => DVec2::new(x - col * width, y + row * height),
        _ => DVec2::ZERO,
    };
    Some(Placement::north_up(corner, [width, height], Measure::AsHeights))
}

/// By EPSG code. The US survey foot is two parts in a million longer than the foot.
fn units_of(code: u16) -> Option<Units> {
    match code {
        9001 => Some(Units::Metres),
        9002 | 9003 => Some(Units::Feet),
        1033 => Some(Units::Centimetres),
        1025 => Some(Units::Millimetres),
        _ => None,
    }
}

fn damaged(error: TiffError) -> Error {
    match error {
        TiffError::UnsupportedError(what) => {
            fault!("{what}: save it as grey, uncompressed or with LZW, Deflate or PackBits")
        }
        TiffError::IoError(_) => fault!("the file is damaged or cut short"),
        TiffError::LimitsExceeded => fault!("the image declares more data than the limits allow"),
        other => fault!("the image is damaged: {other}"),
    }
}
