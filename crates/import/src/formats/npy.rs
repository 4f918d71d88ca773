//! NumPy's .npy: a Python dictionary that describes the array, then its bytes.

use glam::DVec3;
use ndarray::{Array2, ShapeBuilder};
use stepstool_core::HeightMap;

use super::scalar::{Endian, Scalar, u32_at};
use super::{Reading, columns};
use crate::content::{Cloud, Content, Grid, Meaning};
use crate::error::{Result, fault, quoted, require};
use crate::limits;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let (values, scalar) = array(bytes)?;
    if values.ncols() == 3 && columns::look_like_points(values.view()) {
        reading.notes.push("The three columns are read as the x, y and z of points.".into());
        let mut cloud = Cloud::default();
        for row in values.rows() {
            cloud.push(DVec3::new(row[0], row[1], row[2]))?;
        }
        return Ok(Content::Cloud(cloud));
    }
    let meaning = match scalar {
        Scalar::U8 => Meaning::HeightsOrGrey { white: u8::MAX.into() },
        Scalar::U16 => Meaning::HeightsOrGrey { white: u16::MAX.into() },
        _ => Meaning::Heights,
    };
    let mut grid = Grid::of(values, meaning);
    grid.drop_customary_gaps(&mut reading.notes);
    Ok(Content::Grid(grid))
}

/// Reads a .npy file of heights in metres exactly as it is stored: nothing is guessed or resampled.
pub fn read_npy(bytes: &[u8], resolution: f64) -> Result<HeightMap> {
    require!(bytes.starts_with(MAGIC), "this is not a NumPy .npy file");
    Ok(HeightMap::new(array(bytes)?.0, resolution)?)
}

/// A map's heights as a .npy file of 64-bit floats.
pub fn write_npy(map: &HeightMap) -> Vec<u8> {
    let (rows, cols) = map.heights().dim();
    let fields = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {cols}), }}");
    // The data start at a multiple of 64 bytes.
    let header = format!("{fields:117}\n");
    let mut bytes = [MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes()].concat();
    bytes.reserve(8 * rows * cols);
    map.heights().iter().for_each(|height| bytes.extend(height.to_le_bytes()));
    bytes
}

fn array(bytes: &[u8]) -> Result<(Array2<f64>, Scalar)> {
    let (header, data) = split(bytes).ok_or_else(|| fault!("the header is cut short"))?;
    let header = String::from_utf8_lossy(header).replace('"', "'");
    let field = |name: &str| {
        let value =
            header.split_once(&format!("'{name}'")).and_then(|(_, rest)| rest.split_once(':'));
        value.map(|(_, value)| value.trim_start()).ok_or_else(|| fault!("the header has no {name}"))
    };
    let (scalar, endian) = number_type(field("descr")?)?;
    let [rows, cols] = shape(field("shape")?)?;
    let needed = limits::pixels(rows, cols)? * scalar.size();
    require!(
        data.len() >= needed,
        "the file is cut short: {cols} by {rows} values need {needed} bytes, and it has {}",
        data.len()
    );
    let values = data[..needed].chunks_exact(scalar.size());
    let values = values.map(|value| scalar.read(value, 0, endian).unwrap_or(f64::NAN)).collect();
    let shape = (rows as usize, cols as usize).set_f(field("fortran_order")?.starts_with("True"));
    let values = Array2::from_shape_vec(shape, values).map_err(|error| fault!("{error}"))?;
    Ok((values, scalar))
}

fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, start) = match bytes.get(6)? {
        1 => (u32_at(bytes, 8)? & 0xffff, 10),
        _ => (u32_at(bytes, 8)?, 12),
    };
    bytes[start..].split_at_checked(length as usize)
}

fn number_type(field: &str) -> Result<(Scalar, Endian)> {
    let name = field.strip_prefix('\'').and_then(|rest| rest.split('\'').next());
    let name =
        name.ok_or_else(|| fault!("the array holds records, and heights must be numbers"))?;
    let mut code = name.trim_start_matches(['<', '>', '|', '=']).chars();
    let letter = code.next().filter(char::is_ascii_lowercase);
    let scalar = letter.and_then(|letter| Scalar::from_code(letter, code.as_str().parse().ok()?));
    let scalar = scalar.ok_or_else(|| {
        fault!("the array's type is {}: save integers or floats of up to 64 bits", quoted(name))
    })?;
    Ok((scalar, if name.starts_with('>') { Endian::Big } else { Endian::Little }))
}

fn shape(field: &str) -> Result<[u64; 2]> {
    let inner = field.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let (inner, _) = inner.ok_or_else(|| fault!("the header's shape is damaged"))?;
    // Python 2 wrote long integers with an L.
    let sides = inner.split(',').map(|side| side.trim().trim_end_matches('L'));
    let sides: Option<Vec<u64>> =
        sides.filter(|side| !side.is_empty()).map(|side| side.parse().ok()).collect();
    let mut sides = sides.ok_or_else(|| fault!("the header's shape is damaged"))?;
    if sides.len() > 2 {
        sides.retain(|side| *side != 1);
    }
    sides.try_into().map_err(|_| {
        fault!("the array's shape is {}, and a height map has two axes", quoted(inner))
    })
}
