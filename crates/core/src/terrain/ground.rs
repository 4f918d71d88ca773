//! What the later stages ask of single pixels and poses.

use std::ops::Range;

use super::pixels::{
    CLEAR, KNOWN, OPEN_DOWN, OPEN_RIGHT, STEEP, STRETCH, WIDEST_FLAT, any_tilt, classify,
    flat_sides, leading,
};
use crate::geometry::{Pose, Run, Window, ceil, floor, floor_within};
use crate::model::{EPS, HeightMap, Params, Point};

/// A map's pixels, classified for one robot. Here metres become pixels, once.
#[derive(Debug)]
pub(crate) struct Ground {
    pub map: HeightMap,
    pub params: Params,
    pub rows: i32,
    pub cols: i32,
    /// The side of a pose, in pixels.
    pub pose_side: i32,
    /// The side of a stand, in poses.
    pub stand_side: i32,
    /// How far the window of rule 2 reaches each way, in pixels.
    steep_radius: i32,
    pub pixels_to_a_metre: f64,
    /// The width of a block, in pixels.
    pub pixels_to_a_block: f64,
    /// What comparisons allow, in pixels. It is capped, so that sums with it fit whole numbers.
    pub slack: f64,
    /// The length of a block, in widths of a block.
    pitch: f64,
    flags: Vec<u8>,
    /// For each pixel, the side of the largest square of one height that has it as its top left.
    flat_sides: Vec<u8>,
}

impl Ground {
    pub fn new(map: HeightMap, params: Params) -> Self {
        let (rows, cols) = map.heights().dim();
        let pixels = |length: f64| ceil(length / map.resolution() - EPS);
        let pose_side = pixels(params.robot_width).max(1);
        let stand_side = (pixels(params.min_surface) - pose_side + 1).max(1);
        let steep_radius =
            floor(params.window / 2.0 / map.resolution() + EPS).min(rows.max(cols) as i32);
        let flags = classify(&map, &params, steep_radius as usize, pose_side as usize);
        Self {
            params,
            rows: rows as i32,
            cols: cols as i32,
            pose_side,
            stand_side,
            steep_radius,
            pixels_to_a_metre: 1.0 / map.resolution(),
            pixels_to_a_block: params.block / map.resolution(),
            slack: (EPS / map.resolution()).min(1e6),
            pitch: params.block_length() / params.block,
            flat_sides: flat_sides(&flags, cols),
            flags,
            map,
        }
    }

    /// The ground of another map, and the window of the pixels whose class may differ. Only that
    /// window is classified. There is none for a map of another size, or one that differs all over.
    pub fn edited(&self, map: HeightMap) -> (Self, Option<Window>) {
        // A pixel's class depends on the heights no further off than this.
        let reach = self.steep_radius + self.pose_side + 1;
        let grown = |[rows, cols]: &Window, by: i32| {
            self.clip([rows.start - by..rows.end + by, cols.start - by..cols.end + by])
        };
        let is_small = |[rows, cols]: &Window| 2 * rows.len() * cols.len() < self.flags.len();
        let Some(differing) = differing(&self.map, &map).filter(is_small) else {
            return (Self::new(map, self.params), None);
        };
        let changed = grown(&differing, reach.max(i32::from(WIDEST_FLAT)));
        let read = grown(&changed, reach.max(i32::from(WIDEST_FLAT)));
        let heights = map.heights().slice(ndarray::s![read[0].clone(), read[1].clone()]).to_owned();
        let part = Self::new(
            HeightMap::new(heights, map.resolution()).expect("it is part of a map"),
            self.params,
        );
        let mut ground =
            Self { map, flags: self.flags.clone(), flat_sides: self.flat_sides.clone(), ..*self };
        for row in changed[0].clone() {
            let (to, count) = (self.index(row, changed[1].start), changed[1].len());
            let from = part.index(row - read[0].start, changed[1].start - read[1].start);
            ground.flags[to..][..count].copy_from_slice(&part.flags[from..][..count]);
            ground.flat_sides[to..][..count].copy_from_slice(&part.flat_sides[from..][..count]);
        }
        if cfg!(debug_assertions) {
            let fresh = Self::new(ground.map.clone(), self.params);
            assert!(fresh.flags == ground.flags && fresh.flat_sides == ground.flat_sides);
        }
        (ground, Some(grown(&differing, reach)))
    }

    pub fn resolution(&self) -> f64 {
        self.map.resolution()
    }

    /// The length of so many columns, in widths of a block.
    pub fn span(&self, columns: u32) -> f64 {
        f64::from(columns) * self.pitch
    }

    /// So many widths of a block in whole pixels, rounded up, and no more than the map spans.
    pub fn pixels_in(&self, blocks: f64) -> i32 {
        ceil(blocks * self.pixels_to_a_block - EPS).min(self.rows.max(self.cols))
    }

    /// The width and depth of the map, in metres.
    pub fn size(&self) -> Point {
        [self.cols, self.rows].map(|pixels| f64::from(pixels) * self.resolution())
    }

    pub fn contains(&self, row: i32, col: i32) -> bool {
        (0..self.rows).contains(&row) && (0..self.cols).contains(&col)
    }

    pub fn index(&self, row: i32, col: i32) -> usize {
        (row * self.cols + col) as usize
    }

    /// NaN off the map.
    #[inline]
    pub fn height(&self, row: i32, col: i32) -> f64 {
        self.map.heights().get([row as usize, col as usize]).copied().unwrap_or(f64::NAN)
    }

    pub fn height_at(&self, [x, y]: Point) -> f64 {
        self.height(floor(y / self.resolution()), floor(x / self.resolution()))
    }

    /// The height of a box of pixels, if it is plain to see that they all have it. Drawn maps and
    /// CAD models are mostly so, and then no median is needed.
    #[inline]
    pub fn flat_height(&self, rows: [i32; 2], cols: [i32; 2]) -> Option<f64> {
        let (side, corner) =
            ((rows[1] - rows[0]).max(cols[1] - cols[0]), self.index(rows[0], cols[0]));
        (side <= i32::from(*self.flat_sides.get(corner)?)).then(|| self.height(rows[0], cols[0]))
    }

    /// The side of the largest square of one height that has this pixel of the map as its top left.
    pub fn flat_side(&self, pixel: Pose) -> i32 {
        self.flat_sides[self.index(pixel.row, pixel.col)].into()
    }

    fn has(&self, row: i32, col: i32, flag: u8) -> bool {
        self.contains(row, col) && self.flags[self.index(row, col)] & flag != 0
    }

    pub fn is_steep(&self, row: i32, col: i32) -> bool {
        self.has(row, col, STEEP)
    }

    pub fn is_known(&self, row: i32, col: i32) -> bool {
        self.has(row, col, KNOWN)
    }

    /// Whether any of these pixels differs from a neighbour with no cliff between them.
    pub fn tilts(&self, Run { row, start, end }: Run) -> bool {
        any_tilt(&self.flags[self.index(row, start)..self.index(row, end)])
    }

    pub fn is_clear(&self, pose: Pose) -> bool {
        self.has(pose.row, pose.col, CLEAR)
    }

    /// Whether no cliff parts this pixel from the one below it.
    pub fn leads_down(&self, pixel: Pose) -> bool {
        self.has(pixel.row, pixel.col, OPEN_DOWN)
    }

    /// Whether no cliff parts this pixel from the one to its right.
    pub fn leads_right(&self, pixel: Pose) -> bool {
        self.has(pixel.row, pixel.col, OPEN_RIGHT)
    }

    /// The pixels of a row that have a cliff, or the map's border, to their right or below.
    pub fn cliff_pixels(&self, row: i32, cols: Range<i32>) -> impl Iterator<Item = Pose> {
        const OPEN: u8 = OPEN_RIGHT | OPEN_DOWN;
        let flags = &self.flags[self.index(row, cols.start)..self.index(row, cols.end)];
        // Most of a map is open, which is quicker to see many pixels at a time.
        let stretches = (cols.start..).step_by(STRETCH).zip(flags.chunks(STRETCH));
        (stretches.filter(|(_, flags)| flags.iter().fold(OPEN, |all, flags| all & flags) != OPEN))
            .flat_map(|(first, flags)| (first..).zip(flags))
            .filter(|(_, flags)| *flags & OPEN != OPEN)
            .map(move |(col, _)| Pose { row, col })
    }

    /// The part of a window that is on the map.
    pub fn clip(&self, [rows, cols]: Window) -> Window {
        let clip = |range: Range<i32>, size| range.start.clamp(0, size)..range.end.clamp(0, size);
        [clip(rows, self.rows), clip(cols, self.cols)]
    }

    /// A point in pixels, such that rounding down gives the nearest pose.
    pub fn among_poses(&self, [x, y]: Point) -> Point {
        let margin = f64::from(self.pose_side - 1) / 2.0;
        let pixels = |metres: f64| metres * self.pixels_to_a_metre - margin + EPS;
        [pixels(x), pixels(y)]
    }

    /// None if that pose's top-left pixel is off the map.
    pub fn nearest_pose(&self, point: Point) -> Option<Pose> {
        let [x, y] = self.among_poses(point);
        let is_on_map = (0.0..self.cols.into()).contains(&x) & (0.0..self.rows.into()).contains(&y);
        is_on_map.then(|| Pose { row: floor_within(y), col: floor_within(x) })
    }

    pub fn centre(&self, pose: Pose) -> Point {
        let metres =
            |pixel| (f64::from(pixel) + f64::from(self.pose_side) / 2.0) * self.resolution();
        [metres(pose.col), metres(pose.row)]
    }

    pub fn clear_runs(&self) -> Vec<Run> {
        let mut runs = Vec::new();
        for (row, flags) in (0..).zip(self.flags.chunks_exact(self.cols as usize)) {
            let mut col = 0;
            while let Some(gap) = flags[col..].iter().position(|flags| flags & CLEAR != 0) {
                let start = col + gap;
                let last = start + leading(&flags[start..], CLEAR | OPEN_RIGHT);
                col = last + usize::from(flags[last] & CLEAR != 0);
                runs.push(Run { row, start: start as i32, end: col as i32 });
            }
        }
        runs
    }
}

/// The least window, of one pixel at least, around the pixels in which two maps differ. None if
/// their grids differ.
fn differing(a: &HeightMap, b: &HeightMap) -> Option<Window> {
    let (size @ (_, cols), mut found) = (a.heights().dim(), None::<Window>);
    if (size, a.resolution()) != (b.heights().dim(), b.resolution()) {
        return None;
    }
    for (row, (a, b)) in (0..).zip(a.pixels().chunks_exact(cols).zip(b.pixels().chunks_exact(cols)))
    {
        let differences = || a.iter().zip(b).map(|(a, b)| a.to_bits() ^ b.to_bits());
        if differences().fold(0, |any, bits| any | bits) != 0 {
            let first = differences().position(|bits| bits != 0)? as i32;
            let end = differences().rposition(|bits| bits != 0)? as i32 + 1;
            let [rows, cols] = found.unwrap_or([row..row, first..end]);
            found = Some([rows.start..row + 1, cols.start.min(first)..cols.end.max(end)]);
        }
    }
    found.or(Some([0..1, 0..1]))
}
