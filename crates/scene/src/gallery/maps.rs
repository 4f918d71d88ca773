//! The ground of each entry.

use stepstool_core::HeightMap;

use super::canvas::{Canvas, PIXEL};
use super::random::Random;

pub(super) fn floor(columns: usize, rows: usize) -> HeightMap {
    Canvas::with_pixels(columns, rows).finish()
}

/// A random board of the paper's section VI-B: 3 by 3 squares, each 6 blocks wide and from 0 to 3
/// blocks high in steps of one pixel. It has 72 by 72 pixels of 2 cm.
pub fn checkerboard(seed: u32) -> HeightMap {
    let mut random = Random::new(seed);
    let mut canvas = Canvas::with_pixels(72, 72);
    for top in [0.0, 0.48, 0.96] {
        for left in [0.0, 0.48, 0.96] {
            canvas.rectangle([left, top], [0.48; 2], f64::from(random.between(0, 12)) * PIXEL);
        }
    }
    canvas.finish()
}

pub(super) fn staircase() -> HeightMap {
    let mut canvas = Canvas::with_pixels(115, 115);
    for step in (1..=5).map(f64::from) {
        canvas.rectangle([0.04 + 0.36 * step, 0.0], [2.30, 2.30], 0.16 * step);
    }
    canvas.finish()
}

/// Terraces round a yard, parted by walls that are too thin to stand on.
pub(super) fn courtyard(seed: u32) -> HeightMap {
    const WALL: f64 = 0.48;
    let mut random = Random::new(seed);
    let mut canvas = Canvas::with_pixels(64, 64);
    canvas.heights.fill(f64::NAN);
    canvas.rectangle([0.22, 0.22], [0.84, 0.84], WALL);
    canvas.rectangle([0.24, 0.24], [0.80, 0.80], 0.0);
    for along in [0.24, 0.52, 0.80] {
        for across in [0.0, 1.04] {
            for corner in [[along, across], [across, along]] {
                canvas.rectangle(corner, [0.24; 2], f64::from(random.between(1, 3)) * 0.08);
            }
        }
    }
    canvas.finish()
}

/// Crates as a depth camera above the top-left corner might see them.
pub(super) fn simulated_scan(seed: u32) -> HeightMap {
    const CRATES: [([f64; 2], [f64; 2], f64); 4] = [
        ([0.95, 0.90], [0.80, 0.64], 0.16),
        ([2.25, 0.85], [0.56, 0.56], 0.24),
        ([1.00, 1.85], [0.56, 0.40], 0.08),
        ([2.20, 1.80], [0.72, 0.44], 0.16),
    ];
    let mut random = Random::new(seed);
    let mut truth = Canvas::with_pixels(160, 125);
    for ([x, y], size, height) in CRATES {
        let angle = f64::from(random.between(-25, 25));
        truth.turned([x + height / 4.0, y + height / 4.0], size, angle, f64::NAN);
        truth.turned([x, y], size, angle, height);
    }
    let mut scan = Canvas::with_pixels(160, 125);
    for ((row, column), height) in scan.heights.indexed_iter_mut() {
        // One reading in six lands on a neighbouring pixel, which frays the edges.
        let source = match random.between(0, 11) {
            0 => [row.saturating_sub(1), column],
            1 => [row, column.saturating_sub(1)],
            _ => [row, column],
        };
        let noise = f64::from(random.between(-3, 3) + random.between(-3, 3)) / 1000.0;
        let lost = random.between(0, 999) == 0;
        *height = if lost { f64::NAN } else { truth.heights[source] + noise };
    }
    scan.finish()
}
