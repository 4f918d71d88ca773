//! Changes to the ground. Links store edits, so the pixels that an edit covers must never change.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use stepstool_core::Point;

/// No coordinate, size or height of an edit is further from 0, so that squares stay finite.
const MAX_MAGNITUDE: f64 = 1e9;

/// Keeps rounding from deciding the pixels whose centre lies on a border.
const BORDER: f64 = 1e-9;

/// Changes the pixels whose centre lies in a shape. Lengths are metres.
///
/// Where a pixel has several levels, a box or a brush moves the one that has its height in the free
/// space over it, or else in the solid under it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Edit {
    /// A rectangle with a flat top.
    Box {
        /// The rectangle's middle.
        centre: Point,
        /// Its sides along x and y, before it is turned.
        size: [f64; 2],
        /// Degrees from x towards y, which is clockwise seen from above.
        #[serde(default)]
        angle: f64,
        /// The height of its top. Below the ground, the box is a pit.
        height: f64,
    },
    /// A stroke of a round brush.
    Brush {
        /// The path of the brush's centre. One point makes a disc.
        points: Vec<Point>,
        /// Half the stroke's width.
        radius: f64,
        /// The height that it paints.
        height: f64,
    },
    /// A rectangle with room under it, such as a table's top or an upper floor.
    Slab {
        /// The rectangle's middle.
        centre: Point,
        /// Its sides along x and y, before it is turned.
        size: [f64; 2],
        /// Degrees from x towards y, which is clockwise seen from above.
        #[serde(default)]
        angle: f64,
        /// The height of its bottom. At the ground or below, it stands there like a box.
        underside: f64,
        /// The height of its top.
        height: f64,
    },
    /// A stroke that undoes all earlier edits under it, and leaves the ground as it was.
    Erase {
        /// The path of the eraser's centre.
        points: Vec<Point>,
        /// Half the stroke's width.
        radius: f64,
    },
}

impl Edit {
    /// What is wrong with the edit, if anything.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        let in_range = |numbers: &[f64]| numbers.iter().all(|number| number.abs() <= MAX_MAGNITUDE);
        let (in_range, has_size) = match self {
            Self::Box { centre: [x, y], size: [width, depth], angle, height } => (
                in_range(&[*x, *y, *width, *depth, *angle, *height]),
                *width >= 0.0 && *depth >= 0.0,
            ),
            Self::Slab { centre: [x, y], size: [width, depth], angle, underside, height } => (
                in_range(&[*x, *y, *width, *depth, *angle, *underside, *height]),
                *width >= 0.0 && *depth >= 0.0 && height >= underside,
            ),
            Self::Brush { points, radius, height } => {
                (in_range(points.as_flattened()) && in_range(&[*radius, *height]), *radius >= 0.0)
            }
            Self::Erase { points, radius } => {
                (in_range(points.as_flattened()) && in_range(&[*radius]), *radius >= 0.0)
            }
        };
        match (in_range, has_size) {
            (false, _) => Some("a number that is out of range"),
            (_, false) => Some("a negative size"),
            _ => None,
        }
    }

    /// The oldest format of links and files that holds it.
    pub(crate) fn format(&self) -> u32 {
        match self {
            Self::Box { .. } | Self::Brush { .. } => 1,
            Self::Slab { .. } | Self::Erase { .. } => 3,
        }
    }

    /// The segments that the shape lies around, and how far from them it reaches.
    fn strokes(&self) -> (impl Iterator<Item = [Point; 2]>, f64) {
        let (points, reach) = match self {
            Self::Box { centre, size: [width, depth], .. }
            | Self::Slab { centre, size: [width, depth], .. } => {
                (std::slice::from_ref(centre), (width + depth) / 2.0)
            }
            Self::Brush { points, radius, .. } | Self::Erase { points, radius } => {
                (&points[..], radius + BORDER)
            }
        };
        let segment = move |index: usize| [points[index.saturating_sub(1)], points[index]];
        ((0..points.len()).map(segment), reach)
    }

    /// How many pixels `for_each_pixel` looks at, on a map of so many rows and columns.
    pub(crate) fn work(&self, size: (usize, usize), resolution: f64) -> u64 {
        let (segments, reach) = self.strokes();
        let area = |[rows, columns]: [Range<usize>; 2]| (rows.len() * columns.len()) as u64;
        segments.map(|segment| area(window(size, resolution, segment, reach))).sum()
    }

    /// Visits the row and column of each pixel that it covers, some more than once.
    pub(crate) fn for_each_pixel(
        &self,
        size: (usize, usize),
        resolution: f64,
        visit: &mut impl FnMut(usize, usize),
    ) {
        let (segments, reach) = self.strokes();
        let mut cover = |segment, covers: &dyn Fn(Point) -> bool| {
            let [rows, columns] = window(size, resolution, segment, reach);
            for row in rows {
                for column in columns.clone() {
                    if covers([column, row].map(|index| (index as f64 + 0.5) * resolution)) {
                        visit(row, column);
                    }
                }
            }
        };
        for segment in segments {
            match *self {
                Self::Box { centre, size: [width, depth], angle, .. }
                | Self::Slab { centre, size: [width, depth], angle, .. } => {
                    let (sin, cos) = libm::sincos(angle.to_radians());
                    // Half open, so that a box keeps its size in pixels wherever it is moved.
                    let within = |offset: f64, side: f64| {
                        (-side / 2.0..side / 2.0).contains(&(offset + BORDER))
                    };
                    cover(segment, &|[x, y]| {
                        let (x, y) = (x - centre[0], y - centre[1]);
                        within(x * cos + y * sin, width) && within(y * cos - x * sin, depth)
                    });
                }
                Self::Brush { .. } | Self::Erase { .. } => {
                    cover(segment, &|point| squared_distance(point, segment) <= reach * reach);
                }
            }
        }
    }
}

/// The rows and columns that hold all pixels within `reach` of the segment.
fn window(
    (rows, columns): (usize, usize),
    resolution: f64,
    [from, to]: [Point; 2],
    reach: f64,
) -> [Range<usize>; 2] {
    let span = |axis: usize, pixels: usize| {
        let first = (from[axis].min(to[axis]) - reach) / resolution;
        let end = (from[axis].max(to[axis]) + reach) / resolution + 1.0;
        first as usize..pixels.min(end as usize)
    };
    [span(1, rows), span(0, columns)]
}

fn squared_distance(point: Point, [from, to]: [Point; 2]) -> f64 {
    let (along_x, along_y) = (to[0] - from[0], to[1] - from[1]);
    let (x, y) = (point[0] - from[0], point[1] - from[1]);
    let squared_length = along_x * along_x + along_y * along_y;
    let share = if squared_length > 0.0 {
        ((x * along_x + y * along_y) / squared_length).clamp(0.0, 1.0)
    } else {
        0.0
    };
    let (x, y) = (x - share * along_x, y - share * along_y);
    x * x + y * y
}

#[cfg(test)]
mod tests {
    use stepstool_core::ndarray::Array2;

    use super::*;
    use crate::painting::paint_heights;

    fn drawn(edit: Edit) -> String {
        let mut heights = Array2::zeros((5, 6));
        paint_heights(&edit, &mut heights, &Array2::zeros((5, 6)), 1.0);
        let line = |row: &[f64]| row.iter().map(|&z| if z > 0.0 { '#' } else { '.' }).collect();
        heights.as_slice().unwrap().chunks(6).map(line).collect::<Vec<String>>().join(" ")
    }

    #[test]
    fn a_box_turns_clockwise() {
        let bar = |angle| Edit::Box { centre: [2.5, 2.5], size: [3.0, 1.0], angle, height: 1.0 };
        assert_eq!(drawn(bar(0.0)), "...... ...... .###.. ...... ......");
        assert_eq!(drawn(bar(45.0)), "...... .#.... ..#... ...#.. ......");
        assert_eq!(drawn(bar(90.0)), "...... ..#... ..#... ..#... ......");
    }

    #[test]
    fn a_box_keeps_its_size_wherever_it_is() {
        for step in 0..=20 {
            let centre = [2.0 + f64::from(step) / 10.0, 2.5];
            let edit = Edit::Box { centre, size: [2.0, 2.0], angle: 0.0, height: 1.0 };
            assert_eq!(drawn(edit).matches('#').count(), 4, "at {centre:?}");
        }
    }

    #[test]
    fn an_eraser_brings_back_the_ground_even_where_that_is_unknown() {
        let ground = Array2::from_shape_vec((1, 4), vec![1.0, 2.0, f64::NAN, 4.0]).unwrap();
        let mut heights = Array2::from_elem((1, 4), 9.0);
        let eraser = Edit::Erase { points: vec![[1.5, 0.5], [2.5, 0.5]], radius: 0.5 };
        paint_heights(&eraser, &mut heights, &ground, 1.0);
        assert_eq!(format!("{:?}", heights.as_slice().unwrap()), "[9.0, 2.0, NaN, 9.0]");
    }

    #[test]
    fn a_stroke_joins_its_points_and_may_leave_the_map() {
        let points = vec![[-9.0, 0.5], [3.5, 0.5], [3.5, 99.0]];
        let stroke = Edit::Brush { points, radius: 0.5, height: 1.0 };
        assert_eq!(drawn(stroke), "####.. ...#.. ...#.. ...#.. ...#..");
        let dab = Edit::Brush { points: vec![[2.5, 2.5]], radius: 1.0, height: 1.0 };
        assert_eq!(drawn(dab), "...... ..#... .###.. ..#... ......");
    }
}
