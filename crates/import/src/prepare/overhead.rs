//! Guesses a ceiling: the height that parts the ground from what hangs over it.

use glam::DVec3;
use ndarray::Array2;

use super::quantile;
use super::upright::{Bounds, Cells};

/// Something this far above the floor, with a gap below, is no furniture.
const ABOVE_FURNITURE: f64 = 1.5;
/// The least gap that parts two things in one column.
const GAP: f64 = 0.3;
/// Lamps, beams and noise hang below a ceiling.
const CLEARANCE: f64 = 0.2;

/// `points` are upright, each with whether it lies on a face that looks down.
/// A ceiling is guessed if things hang over at least `share` of the ground.
pub(super) fn guess_ceiling(
    points: impl Iterator<Item = (DVec3, bool)>,
    bounds: &Bounds,
    share: f64,
) -> Option<f64> {
    let side = (bounds.size().truncate().max_element() / 64.0).max(0.05);
    let cells = Cells::centred(bounds, side, bounds.low);
    let mut columns = Array2::from_elem((cells.rows, cells.cols), Vec::new());
    for (point, faces_down) in points {
        if let Some(pixel) = cells.pixel(cells.place(point)) {
            columns[pixel].push((point.z, faces_down));
        }
    }
    let from_the_ground = |mut column: Vec<(f64, bool)>| -> Vec<f64> {
        column.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // The bottom of a solid model is no ground, and its top is no roof.
        column
            .into_iter()
            .skip_while(|(_, faces_down)| *faces_down)
            .map(|(height, _)| height)
            .collect()
    };
    let columns: Vec<_> =
        columns.into_iter().map(from_the_ground).filter(|column| !column.is_empty()).collect();
    if columns.is_empty() {
        return None;
    }

    let floor = quantile(&mut columns.iter().map(|column| column[0]).collect::<Vec<_>>(), 0.1);
    let undersides = |above: f64| -> Vec<f64> {
        let underside = |column: &Vec<f64>| {
            let is_gap =
                |pair: &&[f64]| pair[1] - pair[0] > GAP && pair[1] > column[0].max(floor) + above;
            column.windows(2).find(is_gap).map(|pair| pair[1])
        };
        columns.iter().filter_map(underside).collect()
    };
    // A lid over nearly everything is a ceiling however low it is.
    let (mut low, mut high) = (undersides(0.0), undersides(ABOVE_FURNITURE));
    let height = match () {
        () if high.len() as f64 > share * columns.len() as f64 => quantile(&mut high, 0.05),
        () if low.len() as f64 > 0.85 * columns.len() as f64 => quantile(&mut low, 0.25),
        () => return None,
    };
    let ceiling = ((height - CLEARANCE) * 20.0).floor() / 20.0;
    // The lowest gap may lie under the main floor.
    let kept = columns.iter().filter(|column| column[0] < ceiling).count();
    (3 * kept > columns.len()).then_some(ceiling)
}
