use stepstool_core::ndarray::Array2;
use stepstool_core::{HeightMap, Point};

use crate::Edit;

/// Metres to a pixel of a canvas: 4 pixels to a block, as in the paper's boards.
pub(super) const PIXEL: f64 = 0.02;

/// A floor at height 0 to put things on. Lengths are metres.
pub(super) struct Canvas {
    pub(super) heights: Array2<f64>,
}

impl Canvas {
    pub(super) fn with_pixels(columns: usize, rows: usize) -> Self {
        Self { heights: Array2::zeros((rows, columns)) }
    }

    pub(super) fn rectangle(&mut self, [left, top]: Point, size: [f64; 2], height: f64) {
        self.turned([left + size[0] / 2.0, top + size[1] / 2.0], size, 0.0, height);
    }

    pub(super) fn turned(&mut self, centre: Point, size: [f64; 2], angle: f64, height: f64) {
        let (shape, heights) = (Edit::Box { centre, size, angle, height }, &mut self.heights);
        shape.for_each_pixel(heights.dim(), PIXEL, &mut |row, col| heights[[row, col]] = height);
    }

    pub(super) fn finish(self) -> HeightMap {
        HeightMap::new(self.heights, PIXEL).expect("a canvas is neither empty nor huge")
    }
}
