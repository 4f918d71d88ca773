//! Changes a map's resolution, and keeps its cliffs sharp.

mod shrink;
mod stretch;
pub(crate) mod thin_walls;

use ndarray::Array2;
use stepstool_core::{HeightMap, Params};

use crate::Settings;
use crate::error::{Error, Result};
use crate::limits::MAX_PIXELS;
use crate::settings::short;

/// The slack of the rules' comparisons.
pub(crate) const EPS: f64 = 1e-6;

/// Brings a map to a resolution that can be planned on.
///
/// With no `cell`, a map that has 4 to 8 pixels to a block is returned as it is. With one, the map
/// is brought to that resolution first, and then to 4 pixels to a block if it has fewer. The
/// top-left corner stays where it is, and the far sides move by at most half a pixel.
pub fn resample(map: HeightMap, params: &Params, cell: Option<f64>) -> Result<HeightMap> {
    params.validate()?;
    Settings { cell, ..Settings::default() }.validate()?;
    let pitch = [map.resolution(); 2];
    let cell = cell.unwrap_or_else(|| suitable_cell(map.heights().dim(), pitch, params));
    if cell == map.resolution() && plannable(cell, params) == cell {
        return Ok(map);
    }
    let (resampled, _) = to_cell(map.heights().clone(), pitch, cell, params)?;
    Ok(match map.frame() {
        Some(frame) => resampled.with_frame(frame.clone()),
        None => resampled,
    })
}

/// The resolution to plan at, for pixels that are `pitch` metres wide and high.
pub(crate) fn suitable_cell((rows, cols): (usize, usize), pitch: [f64; 2], params: &Params) -> f64 {
    const QUICK_PIXELS: f64 = 4e6;
    let finest = params.block / 8.0;
    let own = pitch[0].min(pitch[1]);
    if params.block / own <= 8.0 + EPS {
        return plannable(own, params);
    }
    let area = cols as f64 * pitch[0] * rows as f64 * pitch[1];
    if area / (finest * finest) <= QUICK_PIXELS { finest } else { params.block / 4.0 }
}

/// The cell itself, or a quarter of a block if it is too coarse to plan on.
pub(crate) fn plannable(cell: f64, params: &Params) -> f64 {
    if params.block / cell < 4.0 - EPS { params.block / 4.0 } else { cell }
}

/// Refuses a map of this width and height in metres that would have too many pixels.
pub(crate) fn check_size([width, height]: [f64; 2], cell: f64, params: &Params) -> Result<()> {
    let pixels = |cell: f64| (width / cell).round().max(1.0) * (height / cell).round().max(1.0);
    let resolution = plannable(cell, params);
    if pixels(resolution) <= MAX_PIXELS as f64 {
        return Ok(());
    }
    let size = format!(
        "the map is {} by {} m, which at {} m a pixel is over the limit of {MAX_PIXELS} pixels",
        short((width * 100.0).round() / 100.0),
        short((height * 100.0).round() / 100.0),
        short(resolution)
    );
    if pixels(params.block / 4.0) <= MAX_PIXELS as f64 {
        let advice = format!("{size}: set a cell of {} m", short(params.block / 4.0));
        return Err(Error::settings(advice, &["cell"]));
    }
    let side = short((MAX_PIXELS as f64).sqrt() * params.block / 4.0);
    let block = short((400.0 * (width * height / MAX_PIXELS as f64).sqrt()).ceil() / 100.0);
    let advice = format!(
        "{size}: set a crop of at most {side} by {side} m, or a block of at least {block} m, \
         or other units if that size is wrong"
    );
    Err(Error::settings(advice, &["crop", "block", "units"]))
}

/// Resamples to `cell`, and on to a quarter of a block if that is coarser. Also counts the steps
/// higher than a cliff that were taken for parts of slopes.
pub(crate) fn to_cell(
    mut heights: Array2<f64>,
    mut pitch: [f64; 2],
    cell: f64,
    params: &Params,
) -> Result<(HeightMap, usize)> {
    let (rows, cols) = heights.dim();
    check_size([cols as f64 * pitch[0], rows as f64 * pitch[1]], cell, params)?;
    let differs = |scale: f64| scale > 1.0 + 1e-9;
    let scale = pitch.map(|pitch| (cell / pitch).max(1.0));
    if scale.into_iter().any(differs) {
        heights = shrink::shrink(&heights, scale, params.cliff + EPS);
        pitch = pitch.map(|pitch| pitch.max(cell));
    }
    let resolution = plannable(cell, params);
    let mut smoothed = 0;
    for (axis, pitch) in [(1, pitch[0]), (0, pitch[1])] {
        if differs(pitch / resolution) {
            let axis = ndarray::Axis(axis);
            let length = scaled(heights.len_of(axis), resolution / pitch);
            let (rows, cols) = heights.dim();
            crate::limits::pixels((rows * cols / heights.len_of(axis)) as u64, length as u64)?;
            heights = stretch::stretch(&heights, axis, [pitch, resolution], params, &mut smoothed);
        }
    }
    Ok((HeightMap::new(heights, resolution)?, smoothed))
}

/// How many pixels cover `count` old ones, when each is `scale` old ones wide.
fn scaled(count: usize, scale: f64) -> usize {
    ((count as f64 / scale).round() as usize).max(1)
}
