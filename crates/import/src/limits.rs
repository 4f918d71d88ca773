//! How much is read. The largest file must still fit in WebAssembly's 4 GiB.

use stepstool_core::HeightMap;

use crate::error::{Result, require};

pub(crate) const MAX_BYTES: usize = 1_000_000_000;
pub(crate) const MAX_POINTS: usize = 30_000_000;
pub(crate) const MAX_TRIANGLES: usize = 20_000_000;
pub(crate) const MAX_PIXELS: usize = HeightMap::MAX_PIXELS;
/// Larger coordinates are damage, and would overflow when they are squared.
pub(crate) const MAX_COORDINATE: f64 = 1e12;

/// Refuses a file that has too many bytes. A caller can ask before it loads the file.
pub fn check_size(bytes: u64) -> Result<()> {
    require!(
        bytes <= MAX_BYTES as u64,
        "the file is over the limit of {} MB: thin it out, or save a part of it",
        MAX_BYTES / 1_000_000
    );
    Ok(())
}

/// The number of pixels of a grid, if it is within the limit.
pub(crate) fn pixels(rows: u64, cols: u64) -> Result<usize> {
    require!(rows > 0 && cols > 0, "the grid is {cols} by {rows} pixels, so it is empty");
    require!(
        rows.saturating_mul(cols) <= MAX_PIXELS as u64,
        "the grid is {cols} by {rows} pixels, and the limit is {MAX_PIXELS} in all: save a part of it"
    );
    Ok((rows * cols) as usize)
}

pub(crate) fn points(count: u64) -> Result<usize> {
    require!(
        count <= MAX_POINTS as u64,
        "the file has more than the limit of {MAX_POINTS} points: thin it out, or save a part of it"
    );
    Ok(count as usize)
}

pub(crate) fn triangles(count: u64) -> Result<usize> {
    require!(
        count <= MAX_TRIANGLES as u64,
        "the file has more than the limit of {MAX_TRIANGLES} triangles: simplify it, or save a part of it"
    );
    Ok(count as usize)
}
