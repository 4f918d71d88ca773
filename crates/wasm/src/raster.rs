//! A map's heights at a size that suits a screen.

use std::ops::Range;

use js_sys::Float32Array;
use serde::Serialize;
use serde_wasm_bindgen::preserve;
use stepstool_core::HeightMap;

/// A larger map is drawn from every nth pixel.
const MAX_SIDE: usize = 1200;

/// A map's heights, row by row.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct Raster {
    rows: usize,
    cols: usize,
    /// Metres to a pixel of this raster.
    cell: f64,
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    heights: Float32Array,
}

impl Raster {
    pub(crate) fn new(map: &HeightMap, sampling: &Sampling) -> Self {
        let heights = sampling.collect(|row, col| map.heights()[[row, col]] as f32);
        Self {
            rows: sampling.rows.len(),
            cols: sampling.cols.len(),
            cell: map.resolution() * sampling.step as f64,
            heights: heights[..].into(),
        }
    }
}

/// A rectangle of the pixels that are drawn, which are every `step`th of the map's.
pub(crate) struct Sampling {
    pub(crate) rows: Range<usize>,
    pub(crate) cols: Range<usize>,
    pub(crate) step: usize,
}

impl Sampling {
    pub(crate) fn whole(map: &HeightMap) -> Self {
        let (rows, cols) = map.heights().dim();
        let step = rows.max(cols).div_ceil(MAX_SIDE);
        Self { rows: 0..rows.div_ceil(step), cols: 0..cols.div_ceil(step), step }
    }

    /// The smallest rectangle outside which two maps of one size are drawn alike.
    pub(crate) fn changed(before: &HeightMap, after: &HeightMap) -> Self {
        let Self { rows, step, .. } = Self::whole(after);
        let mut bounds: Option<[usize; 4]> = None;
        for row in rows {
            let [old, new] = [before, after].map(|map| {
                map.heights().row(row * step).to_slice().expect("a map is in standard layout")
            });
            let bits = |(old, new): (&f64, &f64)| old.to_bits() ^ new.to_bits();
            let differs = |pair| bits(pair) != 0;
            let pairs = || old.iter().zip(new);
            // Most rows are the same, which is quicker to see without stopping at each pixel.
            if pairs().fold(0, |any, pair| any | bits(pair)) != 0
                && let Some(first) = pairs().position(differs)
            {
                let last = pairs().rposition(differs).unwrap_or(first);
                let [top, _, left, right] = bounds.unwrap_or([row, row, first, last]);
                bounds = Some([top, row + 1, left.min(first), right.max(last + 1)]);
            }
        }
        let [top, bottom, left, right] = bounds.unwrap_or_default();
        Self { rows: top..bottom, cols: left.div_ceil(step)..right.div_ceil(step), step }
    }

    pub(crate) fn collect<T>(&self, value: impl Fn(usize, usize) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.rows.len() * self.cols.len());
        for row in self.rows.clone() {
            values.extend(self.cols.clone().map(|col| value(row * self.step, col * self.step)));
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use stepstool_core::ndarray::Array2;

    use super::*;

    fn changed(cols: usize, raised: &[[usize; 2]]) -> [Range<usize>; 2] {
        let mut heights = Array2::zeros((20, cols));
        heights[[0, 0]] = f64::NAN;
        let before = HeightMap::new(heights.clone(), 0.02).unwrap();
        raised.iter().for_each(|&pixel| heights[pixel] = 1.0);
        let found = Sampling::changed(&before, &HeightMap::new(heights, 0.02).unwrap());
        [found.rows, found.cols]
    }

    #[test]
    fn the_changed_rectangle_holds_each_drawn_pixel_that_differs() {
        assert_eq!(changed(30, &[]), [0..0, 0..0]);
        assert_eq!(changed(30, &[[3, 9], [7, 4]]), [3..8, 4..10]);
        assert_eq!(changed(2 * MAX_SIDE, &[[4, 8], [6, 3], [19, 0]]), [2..4, 2..5]);
    }
}
