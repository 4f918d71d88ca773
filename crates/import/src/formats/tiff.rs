//! TIFF, and GeoTIFF's tags for placement, units and missing data.

use std::io::Cursor;

use glam::DVec2;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::pixels::Greys;
use super::{Reading, esri, text};
use crate::content::{Content, Grid, Meaning, Measure, Placement};
use crate::error::{Error, Result, fault, require};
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
    let mut grid = pixels(&mut tiff, &mut reading.notes)?;
    if let Ok(metadata) = tiff.get_tag_ascii_string(GDAL_METADATA) {
        apply_scale(&mut grid, &metadata);
    }
    grid.drop_customary_gaps(&mut reading.notes);
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    // After a header of four, each key is its name, where it is stored, a count and its value.
    let key =
        |name| keys.chunks_exact(4).skip(1).find(|key| key[..2] == [name, 0]).map(|key| key[3]);
    if let Some(mut placement) = placement(&mut tiff) {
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
        if let (Meaning::Grey { white }, Ok(ColorType::Gray(_))) = (grid.meaning, tiff.colortype())
        {
            grid.meaning = Meaning::HeightsOrGrey { white };
        }
    }
    Ok(Content::Grid(grid))
}

fn pixels(tiff: &mut Tiff, notes: &mut Vec<String>) -> Result<Grid> {
    let (cols, rows) = tiff.dimensions().map_err(damaged)?;
    let pixels = limits::pixels(rows.into(), cols.into())?;
    let colour = tiff.colortype().map_err(damaged)?;
    let (bits, bands, channels) = match colour {
        ColorType::Gray(bits) => (bits, 1, 1),
        ColorType::GrayA(bits) => (bits, 2, 2),
        ColorType::RGB(bits) => (bits, 3, 3),
        ColorType::RGBA(bits) => (bits, 4, 4),
        ColorType::Multiband { bit_depth, num_samples } => {
            let extra = tiff.get_tag_u16_vec(Tag::ExtraSamples).unwrap_or_default();
            let has_alpha = matches!(extra[..], [1 | 2]);
            if !has_alpha {
                notes.push(format!("The first of {num_samples} bands is read."));
            }
            (bit_depth, usize::from(num_samples), 1 + usize::from(has_alpha))
        }
        other => return Err(fault!("its colours are {other:?}: save it as grey or RGB")),
    };
    require!(
        matches!(bits, 8 | 16 | 32 | 64),
        "it has {bits} bits a sample: save it with 8, 16 or 32"
    );
    let mut data = DecodingResult::U8(Vec::new());
    tiff.read_image_to_buffer(&mut data).map_err(damaged)?;
    let in_planes = tiff.get_tag_u32(Tag::PlanarConfiguration).is_ok_and(|layout| layout == 2);
    let (pixel_stride, band_stride) = if in_planes { (1, pixels) } else { (bands, 1) };
    let meaning = match data {
        DecodingResult::U8(_) => Meaning::Grey { white: u8::MAX.into() },
        DecodingResult::U16(_) => Meaning::Grey { white: u16::MAX.into() },
        _ => Meaning::Heights,
    };
    let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
    let no_data = no_data.and_then(|value| text::number(value.trim_matches(['\0', ' '])));
    // The tag is decimal text, so it may be more or less exact than the pixels that it names.
    let is_single = matches!(data, DecodingResult::F32(_));
    let no_data = no_data.map(|value| if is_single { f64::from(value as f32) } else { value });
    let mut greys =
        Greys::new(pixels, if let Meaning::Grey { white } = meaning { white } else { 1.0 });
    let mut pixel = [0.0; 4];
    for index in 0..pixels {
        for (band, channel) in pixel[..channels].iter_mut().enumerate() {
            *channel = sample(&data, index * pixel_stride + band * band_stride)
                .ok_or_else(|| fault!("the image has fewer samples than its tags say"))?;
        }
        let is_missing = pixel[..channels].iter().all(|channel| Some(*channel) == no_data);
        greys.push(if is_missing { &[] } else { &pixel[..channels] });
    }
    Grid::new(rows as usize, cols as usize, greys.finish(notes), meaning)
}

fn sample(data: &DecodingResult, index: usize) -> Option<f64> {
    Some(match data {
        DecodingResult::U8(values) => (*values.get(index)?).into(),
        DecodingResult::U16(values) => (*values.get(index)?).into(),
        DecodingResult::U32(values) => (*values.get(index)?).into(),
        DecodingResult::U64(values) => *values.get(index)? as f64,
        DecodingResult::I8(values) => (*values.get(index)?).into(),
        DecodingResult::I16(values) => (*values.get(index)?).into(),
        DecodingResult::I32(values) => (*values.get(index)?).into(),
        DecodingResult::I64(values) => *values.get(index)? as f64,
        DecodingResult::F16(values) => (*values.get(index)?).into(),
        DecodingResult::F32(values) => (*values.get(index)?).into(),
        DecodingResult::F64(values) => *values.get(index)?,
    })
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
