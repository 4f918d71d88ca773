//! NumPy's .npy: a Python dictionary that describes the array, then its bytes.

use glam::DVec3;
use ndarray::{Array2, ShapeBuilder};

use super::pixels::Pixels;
use super::scalar::{Endian, Scalar, u32_at};
use super::{Reading, columns};
use crate::content::{Cloud, Content, Grid, Meaning};
use crate::error::{Result, fault, quoted, require};
use crate::limits;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// With more than x, y and z, an array must be so many times longer than wide to be points.
const LEAST_LENGTH_OF_WIDE_CLOUD: usize = 16;

/// A number in an element: its place, and how it is stored.
type Field = (usize, Scalar, Endian);

pub(super) struct Array<'a> {
    /// Without the axes of length 1, if there are more than two.
    shape: Vec<usize>,
    is_fortran: bool,
    element_size: usize,
    /// The element itself, or the x, y and z of a record.
    fields: Vec<Field>,
    data: &'a [u8],
    /// What follows it in the file.
    rest: &'a [u8],
}

impl<'a> Array<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        require!(bytes.starts_with(MAGIC), "this is not a NumPy .npy file");
        let (header, data) = split(bytes).ok_or_else(|| fault!("the header is cut short"))?;
        let header = String::from_utf8_lossy(header).replace('"', "'");
        let field = |name: &str| {
            let value =
                header.split_once(&format!("'{name}'")).and_then(|(_, rest)| rest.split_once(':'));
            value
                .map(|(_, value)| value.trim_start())
                .ok_or_else(|| fault!("the header has no {name}"))
        };
        let (element_size, fields) = element(field("descr")?)?;
        let shape = shape(field("shape")?)?;
        let needed =
            shape.iter().fold(element_size as u64, |size, side| size.saturating_mul(*side));
        if let ([rows, cols], true) = (&shape[..], needed == 0 || needed > limits::MAX_BYTES as u64)
        {
            limits::pixels(*rows, *cols)?;
        }
        require!(
            needed > 0 && needed <= data.len() as u64,
            "the file is empty or cut short: its values need {needed} bytes, and it has {}",
            data.len()
        );
        let shape = shape.into_iter().map(|side| side as usize).collect();
        let is_fortran = field("fortran_order")?.starts_with("True");
        let (data, rest) = data.split_at(needed as usize);
        Ok(Self { shape, is_fortran, element_size, fields, data, rest })
    }

    /// The bytes of another array, if one follows this in its file.
    pub fn next_array(&self) -> Option<&'a [u8]> {
        self.rest.starts_with(MAGIC).then_some(self.rest)
    }

    pub fn size(&self) -> usize {
        self.shape.iter().product()
    }

    #[cfg(feature = "large-readers")]
    pub fn may_be_map(&self) -> bool {
        self.fields.len() > 1 || (matches!(self.shape.len(), 2 | 3) && self.size() > 1)
    }

    #[cfg(feature = "large-readers")]
    pub fn single(&self) -> Option<f64> {
        (self.size() == 1).then(|| self.number(0, self.fields[0]))
    }

    fn number(&self, element: usize, (offset, scalar, endian): Field) -> f64 {
        scalar.read(self.data, element * self.element_size + offset, endian).unwrap_or(f64::NAN)
    }

    fn at(&self, index: &[usize]) -> f64 {
        let axes = index.iter().zip(&self.shape);
        let step = |element, (index, side): (&usize, &usize)| element * side + index;
        let element = if self.is_fortran { axes.rev().fold(0, step) } else { axes.fold(0, step) };
        self.number(element, self.fields[0])
    }

    pub fn matrix(&self) -> Result<Array2<f64>> {
        let (&[rows, cols], &[field]) = (&self.shape[..], &self.fields[..]) else {
            return Err(fault!(
                "the array's shape is {:?}, and a height map has two axes of numbers",
                self.shape
            ));
        };
        let count = limits::pixels(rows as u64, cols as u64)?;
        // NumPy's default type is worth a loop of its own, which is a plain copy.
        let values = match field {
            (_, Scalar::F64, Endian::Little) if self.element_size == 8 => {
                self.data.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
            }
            _ => (0..count).map(|at| self.number(at, field)).collect(),
        };
        Array2::from_shape_vec((rows, cols).set_f(self.is_fortran), values)
            .map_err(|error| fault!("{error}"))
    }

    pub fn content(&self, reading: &mut Reading) -> Result<Content> {
        if self.next_array().is_some() {
            reading.doubts.push(
                "Only the first of its arrays is read. If the second holds a prepared map's levels, \
                 plan on the original or on a scene file to keep them."
                    .into(),
            );
        }
        let scalar = self.fields[0].1;
        let mut cloud = |count: usize, how: &str, coordinate: &dyn Fn(usize, usize) -> f64| {
            reading.notes.push(format!("Each {how} is read as a point: x, y, z."));
            let points = (0..limits::points(count as u64)?)
                .map(|point| DVec3::from([0, 1, 2].map(|axis| coordinate(point, axis))));
            Cloud::of(points.collect()).map(Content::Cloud)
        };
        let (by_row, by_column) =
            (|row, col| self.at(&[row, col]), |col, row| self.at(&[row, col]));
        match self.shape[..] {
            _ if self.fields.len() > 1 => {
                cloud(self.size(), "record", &|point, axis| self.number(point, self.fields[axis]))
            }
            [rows, cols] if are_points(rows, cols, &by_row) => cloud(rows, "row", &by_row),
            [rows @ 3..=4, cols] if cols >= 100 && are_points(cols, rows, &by_column) => {
                cloud(cols, "column", &by_column)
            }
            [rows, cols, count @ 3..=4] if scalar == Scalar::U8 => {
                let size = limits::pixels(rows as u64, cols as u64)? * count;
                let bytes = (0..size)
                    .map(|at| self.at(&[at / count / cols, at / count % cols, at % count]) as u8);
                Pixels::grid_of_bytes([rows, cols], &bytes.collect::<Vec<_>>(), false, reading)
                    .map(Content::Grid)
            }
            [rows, cols, 3..=columns::MOST_COLUMNS] => {
                cloud(rows * cols, "pixel", &|point, axis| {
                    self.at(&[point / cols, point % cols, axis])
                })
            }
            _ => {
                let meaning = match scalar {
                    Scalar::U8 => Meaning::HeightsOrGrey { white: u8::MAX.into() },
                    Scalar::U16 => Meaning::HeightsOrGrey { white: u16::MAX.into() },
                    _ => Meaning::Heights,
                };
                let mut grid = Grid::of(self.matrix()?, meaning);
                grid.drop_customary_gaps(&mut reading.notes);
                Ok(Content::Grid(grid))
            }
        }
    }
}

fn are_points(count: usize, width: usize, value: &dyn Fn(usize, usize) -> f64) -> bool {
    let is_long = width == 3 || count >= LEAST_LENGTH_OF_WIDE_CLOUD.saturating_mul(width);
    if !(is_long && (3..=columns::MOST_COLUMNS).contains(&width)) {
        return false;
    }
    let stride = count.div_ceil(columns::SAMPLES);
    let sample =
        Array2::from_shape_fn((count / stride, width), |(point, axis)| value(point * stride, axis));
    columns::look_like_points(sample.view())
}

fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, start) = match bytes.get(6)? {
        1 => (u32_at(bytes, 8)? & 0xffff, 10),
        _ => (u32_at(bytes, 8)?, 12),
    };
    bytes[start..].split_at_checked(length as usize)
}

/// An element's size, and its fields: from `'<f4'`, or a record's `[('x', '<f4'), ('n', '<f4', (3,))]`.
fn element(description: &str) -> Result<(usize, Vec<Field>)> {
    let Some(record) = description.strip_prefix('[') else {
        let (scalar, endian) = number_type(description.split('\'').nth(1).unwrap_or_default())?;
        return Ok((scalar.size(), vec![(0, scalar, endian)]));
    };
    let no_points = || {
        fault!(
            "the array holds records, but not plain ones with x, y and z: save an array of numbers"
        )
    };
    let (mut size, mut axes) = (0_usize, [None; 3]);
    for part in record.split(']').next().unwrap_or_default().split("('").skip(1) {
        let [name, _, kind, rest] = part.split('\'').collect::<Vec<_>>()[..] else {
            return Err(no_points());
        };
        if let Some(axis) = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name))
        {
            axes[axis] = Some(number_type(kind).map(|(scalar, endian)| (size, scalar, endian))?);
        }
        let sizes = kind
            .get(2..)
            .into_iter()
            .chain(rest.split(|mark: char| !mark.is_ascii_digit()).filter(|side| !side.is_empty()));
        // Text has four bytes to a character.
        let unit = if kind.contains('U') { 4_usize } else { 1 };
        let bytes =
            sizes.into_iter().try_fold(unit, |bytes, side| bytes.checked_mul(side.parse().ok()?));
        size = bytes
            .filter(|_| kind.len() > 2)
            .and_then(|bytes| size.checked_add(bytes))
            .ok_or_else(no_points)?;
    }
    Ok((size, axes.into_iter().collect::<Option<_>>().ok_or_else(no_points)?))
}

fn number_type(name: &str) -> Result<(Scalar, Endian)> {
    let mut code = name.trim_start_matches(['<', '>', '|', '=']).chars();
    let letter = code.next().filter(char::is_ascii_lowercase);
    let scalar = letter.and_then(|letter| Scalar::from_code(letter, code.as_str().parse().ok()?));
    let scalar = scalar.ok_or_else(|| {
        fault!("the array's type is {}: save integers or floats of up to 64 bits", quoted(name))
    })?;
    Ok((scalar, if name.starts_with('>') { Endian::Big } else { Endian::Little }))
}

fn shape(field: &str) -> Result<Vec<u64>> {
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
    Ok(sides)
}
