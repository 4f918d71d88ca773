//! Where a structure's pieces are.

use stepstool_core::{HeightMap, Point, Structure, Top};

/// One block or wedge, seen from the side. Lengths are metres.
pub(super) struct Piece {
    pub(super) is_wedge: bool,
    /// Its corners as `[distance past the origin, height]`, anticlockwise.
    pub(super) outline: Vec<[f64; 2]>,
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
    block: f64,
) -> f64 {
    structure.ground.get(index).copied().unwrap_or_else(|| {
        let centre = point_of(structure, (index as f64 + 0.5) * block, 0.0);
        let [column, row] = centre.map(|metres| (metres / map.resolution()) as usize);
        map.heights().get([row, column]).copied().filter(|z| z.is_finite()).unwrap_or(0.0)
    })
}

pub(super) fn pieces(map: &HeightMap, structure: &Structure, block: f64) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, column) in structure.columns.iter().enumerate() {
        let ground = ground_under(map, structure, index, block);
        let (near, far) = (index as f64 * block, (index + 1) as f64 * block);
        for level in 1..=column.height {
            let [low, high] = [level - 1, level].map(|level| ground + f64::from(level) * block);
            let shape = if level == column.height { column.top } else { Top::Block };
            let mut outline = vec![[near, low], [far, low]];
            outline.extend((shape != Top::WedgeDown).then_some([far, high]));
            outline.extend((shape != Top::WedgeUp).then_some([near, high]));
            pieces.push(Piece { is_wedge: shape != Top::Block, outline });
        }
    }
    pieces
}

/// The least and the greatest of the numbers that are not NaN; zeros if there is none.
pub(super) fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], number: f64| [low.min(number), high.max(number)];
    let range = numbers.fold([f64::NAN; 2], widen);
    if range[0].is_nan() { [0.0; 2] } else { range }
}
