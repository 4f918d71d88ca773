//! Rule 18: structures that overlap seen from above collide only if they also meet in height.

use crate::geometry::Strip;
use crate::model::{EPS, Params, Structure};

/// For each cell of a structure, landings included, the least and greatest height that it takes.
#[derive(Debug)]
pub(super) struct Spaces(Box<[[f64; 2]]>);

/// One of those cells, where it lies.
struct Cell {
    strip: Strip,
    heights: [f64; 2],
    is_landing: bool,
}

impl Spaces {
    pub fn new(structure: &Structure, params: &Params) -> Self {
        let space = |ground: f64, pieces: u32| {
            [ground, ground + f64::from(pieces) * params.block_height() + params.robot_height()]
        };
        let [first, last] = structure.landings.unwrap_or_default().map(|ground| space(ground, 0));
        let columns = structure.ground.iter().zip(&structure.columns);
        let columns = columns.map(|(ground, column)| space(*ground, column.height));
        Self([first].into_iter().chain(columns).chain([last]).collect())
    }

    /// Whether the columns of one structure share any space with the cells of another.
    pub fn meet(&self, strip: &Strip, other: &Self, other_strip: &Strip, params: &Params) -> bool {
        self.cells_near(strip, other_strip, params).any(|own| {
            other.cells_near(other_strip, &own.strip, params).any(|cell| {
                let shared =
                    own.heights[1].min(cell.heights[1]) - own.heights[0].max(cell.heights[0]);
                shared > EPS
                    && !(own.is_landing && cell.is_landing)
                    && own.strip.collides(&cell.strip, 0.0)
            })
        })
    }

    /// At least the cells that overlap another strip or its landings.
    fn cells_near(
        &self,
        strip: &Strip,
        other: &Strip,
        params: &Params,
    ) -> impl Iterator<Item = Cell> {
        let (last, pitch, block) = (self.0.len() - 1, params.block_length(), params.block);
        let [from, to] = strip.stretch_beside(&other.grown(block));
        let cell_at = move |along: f64| ((along / pitch + 1.0) as usize).min(last);
        (cell_at(from)..=cell_at(to)).map(move |cell| {
            let start = if cell == 0 { -block } else { (cell - 1) as f64 * pitch };
            let is_landing = cell == 0 || cell == last;
            let strip = strip.part(start, if is_landing { block } else { pitch });
            Cell { strip, heights: self.0[cell], is_landing }
        })
    }
}
