//! A prepared map as a .npy file: its heights, and then its levels as a second array if it has any.
//!
//! Each row of the second array is one level of some pixels side by side: their row, their first
//! column and the one after their last, the ground, the ceiling, and 1 if it is marked or else 0.
//! The levels of the same pixels follow each other, from the lowest up.

use stepstool_core::{HeightMap, Level, Levels};

use super::npy::{Array, MAGIC};
use crate::error::{Result, require};

const FIELDS: usize = 6;

/// Reads a .npy file of heights in metres exactly as it is stored: nothing is guessed or resampled.
/// Levels that [`write_npy`] put after the heights are read too.
pub fn read_npy(bytes: &[u8], resolution: f64) -> Result<HeightMap> {
    let first = Array::parse(bytes)?;
    let heights = first.matrix()?;
    let Some(second) = first.next_array() else { return Ok(HeightMap::new(heights, resolution)?) };
    let (table, (rows, cols)) = (Array::parse(second)?.matrix()?, heights.dim());
    require!(
        table.ncols() == FIELDS,
        "the second array is no table of levels: it needs {FIELDS} columns"
    );
    let table = table.as_standard_layout();
    let records = table.as_slice().expect("the layout is standard").as_chunks::<FIELDS>().0;
    let mut levels = Levels::new(rows, cols);
    for stack in records.chunk_by(|one, other| one[..3] == other[..3]) {
        let [row, start, end] = [0, 1, 2].map(|field| stack[0][field] as usize);
        require!(
            row < rows
                && start < end
                && end <= cols
                && stack[0][..3] == [row, start, end].map(|at| at as f64),
            "the table of levels names pixels that are not on the map"
        );
        let level = |&[.., ground, ceiling, mark]: &[f64; FIELDS]| {
            let mut level = Level::new(ground, ceiling);
            level.is_marked = mark != 0.0;
            level
        };
        levels.set(row, start..end, &stack.iter().map(level).collect::<Vec<_>>());
    }
    Ok(HeightMap::from_levels(levels, resolution)?)
}

/// A map's heights as a .npy file of 64-bit floats. Its levels, if it has any, follow as a second array.
pub fn write_npy(map: &HeightMap) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_array(map.heights().dim(), map.heights().iter(), &mut bytes);
    let Some(levels) = map.levels() else { return bytes };
    let mut table: Vec<[f64; FIELDS]> = Vec::new();
    for row in 0..levels.dim().0 {
        for (cols, stack) in levels.stretches(row) {
            let [row, start, end] = [row, cols.start, cols.end].map(|at| at as f64);
            table.extend(stack.iter().map(|level| {
                [row, start, end, level.ground, level.ceiling, u8::from(level.is_marked).into()]
            }));
        }
    }
    write_array((table.len(), FIELDS), table.as_flattened().iter(), &mut bytes);
    bytes
}

fn write_array<'a>(
    (rows, cols): (usize, usize),
    values: impl Iterator<Item = &'a f64>,
    bytes: &mut Vec<u8>,
) {
    let fields = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {cols}), }}");
    // The data start at a multiple of 64 bytes.
    let header = format!("{fields:117}\n");
    bytes.extend([MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes()].concat());
    bytes.reserve(8 * rows * cols);
    values.for_each(|value| bytes.extend(value.to_le_bytes()));
}
