//! A map's solids as boxes.

use stepstool_core::HeightMap;
use stepstool_core::ndarray::{Array2, s};

/// In metres. A face of no thickness is written this thick, since simulators refuse a flat box.
const THINNEST: f64 = 0.002;
/// The undersides in one box may differ this many times as much as its tops.
const UNDERSIDE_LENIENCY: f64 = 4.0;

/// The bottom and the top of one solid in each pixel, or NaNs.
pub(super) type Layer = Array2<[f64; 2]>;

pub(super) struct Slab {
    /// Left, top, right and bottom, in pixels.
    pub(super) edges: [f64; 4],
    pub(super) underside: f64,
    pub(super) height: f64,
}

/// The lowest solid of each pixel, which goes down to `base`, then the next above it, and so on.
/// A height map has one layer.
pub(super) fn layers(map: &HeightMap, base: f64) -> impl Iterator<Item = Layer> {
    (0..).map_while(move |index: usize| {
        let Some(levels) = map.levels() else {
            let solid = |top: f64| if top.is_nan() { [top; 2] } else { [base, top] };
            return (index == 0).then(|| map.heights().mapv(solid));
        };
        let layer = Array2::from_shape_fn(levels.dim(), |(row, col)| {
            let stack = levels.at(row, col);
            let underside = stack.get(index.wrapping_sub(1)).map_or(base, |under| under.ceiling);
            stack
                .get(index)
                .map_or([f64::NAN; 2], |own| [underside.min(own.ground - THINNEST), own.ground])
        });
        layer.iter().any(|[_, top]| !top.is_nan()).then_some(layer)
    })
}

/// Covers a layer with boxes. Each pixel's top is within `tolerance` of its box's. A box has the
/// highest underside of its pixels, so that it takes no headroom from the plan.
pub(super) fn slabs(mut uncovered: Layer, tolerance: f64) -> impl Iterator<Item = Slab> {
    let (rows, columns) = uncovered.dim();
    let pixels = (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)));
    pixels.filter_map(move |(top, left)| {
        if uncovered[[top, left]][1].is_nan() {
            return None;
        }
        // The least and greatest underside, and likewise top.
        let mut ranges = uncovered[[top, left]].map(|height| [height; 2]);
        let mut takes = |row: usize, from: usize, to: usize| {
            let wider = (from..to).try_fold(ranges, |ranges, column| {
                let solid = uncovered[[row, column]];
                let wider @ [undersides, tops] = [0, 1]
                    .map(|end| [ranges[end][0].min(solid[end]), ranges[end][1].max(solid[end])]);
                let fits = tops[1] - tops[0] <= 2.0 * tolerance
                    && undersides[1] - undersides[0] <= 2.0 * tolerance * UNDERSIDE_LENIENCY;
                (!solid[1].is_nan() && fits).then_some(wider)
            });
            wider.inspect(|wider| ranges = *wider).is_some()
        };
        let right = (left..columns).find(|&x| !takes(top, x, x + 1)).unwrap_or(columns);
        let bottom = (top..rows).find(|&y| !takes(y, left, right)).unwrap_or(rows);
        uncovered.slice_mut(s![top..bottom, left..right]).fill([f64::NAN; 2]);
        let ([[_, underside], [low, high]], edges) = (ranges, [left, top, right, bottom]);
        let height = low.midpoint(high);
        Some(Slab {
            edges: edges.map(|edge| edge as f64),
            underside: underside.min(height - THINNEST),
            height,
        })
    })
}
