//! Where a structure's pieces are.

use stepstool_core::{HeightMap, Params, Point, Structure, Top};

/// One block or wedge of a structure. Lengths are metres.
pub(super) struct Piece {
    pub(super) shape: Top,
    /// Where it begins and ends, past the origin.
    pub(super) along: [f64; 2],
    /// The heights of its bottom and its top.
    pub(super) heights: [f64; 2],
}

impl Piece {
    /// Its corners seen from the side, as `[distance past the origin, height]`, anticlockwise.
    pub(super) fn outline(&self) -> Vec<[f64; 2]> {
        let Self { shape, along: [near, far], heights: [low, high] } = *self;
        let mut outline = vec![[near, low], [far, low]];
        outline.extend((shape != Top::WedgeDown).then_some([far, high]));
        outline.extend((shape != Top::WedgeUp).then_some([near, high]));
        outline
    }
}

/// The point so far past a structure's origin, and so far to the right of its axis.
pub(super) fn point_of(structure: &Structure, along: f64, across: f64) -> Point {
    let ([x, y], [dx, dy]) = (structure.origin, structure.direction);
    [x + along * dx - across * dy, y + along * dy + across * dx]
}

/// The height of the ground under a column. A plan from another program need not record it.
pub(super) fn ground_under(
    map: &HeightMap,
    structure: &Structure,
    index: usize,
    params: &Params,
) -> f64 {
    structure.ground.get(index).copied().unwrap_or_else(|| {
        let centre = point_of(structure, (index as f64 + 0.5) * params.block_length(), 0.0);
        let [column, row] = centre.map(|metres| (metres / map.resolution()) as usize);
        map.heights().get([row, column]).copied().filter(|z| z.is_finite()).unwrap_or(0.0)
    })
}

pub(super) fn pieces(map: &HeightMap, structure: &Structure, params: &Params) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, column) in structure.columns.iter().enumerate() {
        let ground = ground_under(map, structure, index, params);
        let along = [index, index + 1].map(|cells| cells as f64 * params.block_length());
        for level in 1..=column.height {
            let heights =
                [level - 1, level].map(|level| ground + f64::from(level) * params.block_height());
            let shape = if level == column.height { column.top } else { Top::Block };
            pieces.push(Piece { shape, along, heights });
        }
    }
    pieces
}

/// A point of the map in the frame of the models and worlds. That is right-handed, in metres: x
/// along the map's columns, y up its rows from the bottom-left corner, z up.
pub(super) fn in_model_frame(map: &HeightMap, [x, y, z]: [f64; 3]) -> [f64; 3] {
    [x, map.heights().nrows() as f64 * map.resolution() - y, z]
}

/// The height of the terrain's underside in models and worlds.
pub(super) fn underside(map: &HeightMap, params: &Params) -> f64 {
    let Some(levels) = map.levels() else {
        return range(map.heights().iter().copied())[0] - params.block;
    };
    let stacks = (0..levels.dim().0).flat_map(|row| levels.stretches(row));
    range(stacks.filter_map(|(_, stack)| Some(stack.first()?.ground)))[0] - params.block
}

/// The least and the greatest of the numbers that are not NaN; zeros if there is none.
pub(super) fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], number: f64| [low.min(number), high.max(number)];
    let range = numbers.fold([f64::NAN; 2], widen);
    if range[0].is_nan() { [0.0; 2] } else { range }
}
