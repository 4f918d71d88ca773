//! Quick looks along a ray, for where the ground is plainly flat. Elsewhere `Cells` must tell.

use crate::geometry::{Pose, Ray};
use crate::model::Point;
use crate::terrain::{Footing, Ground};

/// Lengths are whole numbers, with this many bits for the part of a pixel.
const FRACTION: u32 = 32;
const PIXEL: i64 = 1 << FRACTION;

/// Along x and y.
type Fixed = [i64; 2];

pub(crate) struct Track<'a> {
    ground: &'a Ground,
    origin: Fixed,
    /// The lengths of a column and of a landing.
    column: Fixed,
    landing: Fixed,
    /// How far a cell reaches beside the axis, slack included.
    beside: Fixed,
    /// How far that may be off the map.
    slack: i64,
    /// The middle of the landing after no columns, such that rounding down gives the nearest pose.
    middle: Fixed,
}

/// The box around some cells from a track's origin on, which can slide along it.
pub(crate) struct Stretch {
    /// Rounding these down gives its first pixel, and the one after its last.
    corners: [Fixed; 2],
    /// It is on the map if it slides by fewer columns than this.
    room: u32,
}

impl<'a> Track<'a> {
    pub fn new(ground: &'a Ground, ray: Ray) -> Self {
        let fixed = |pixels: Point| pixels.map(|pixels| (pixels * PIXEL as f64) as i64);
        let along = |pixels: f64| fixed(ray.direction.map(|part| part * pixels));
        let (width, slack) = (ground.pixels_to_a_block, ground.slack);
        let [dx, dy] = ray.direction.map(f64::abs);
        Self {
            ground,
            origin: fixed(ray.origin.map(|metres| metres * ground.pixels_to_a_metre)),
            column: along(ground.span(1) * width),
            landing: along(width),
            beside: fixed([dy, dx].map(|across| across * width / 2.0 + slack * (dx + dy))),
            slack: (1.5 * slack * PIXEL as f64) as i64,
            middle: fixed(ground.among_poses(ray.at(ground.params.block / 2.0))),
        }
    }

    /// So many columns, and then so many landings.
    pub fn stretch(&self, columns: u32, landings: u32) -> Stretch {
        let mut stretch = Stretch { corners: [[0; 2]; 2], room: u32::MAX };
        for (axis, size) in [self.ground.cols, self.ground.rows].into_iter().enumerate() {
            let (origin, step) = (self.origin[axis], self.column[axis]);
            let end = origin + i64::from(columns) * step + i64::from(landings) * self.landing[axis];
            let low = origin.min(end) - self.beside[axis];
            let high = origin.max(end) + self.beside[axis];
            let free = [low + self.slack, i64::from(size) * PIXEL + self.slack - high];
            let room = free[usize::from(step > 0)] / step.abs().max(1) + 1;
            let room = if free[0].min(free[1]) < 0 { 0 } else { room };
            stretch.room = room.min(stretch.room.into()) as u32;
            (stretch.corners[0][axis], stretch.corners[1][axis]) =
                (low + PIXEL / 2, high + PIXEL / 2);
        }
        stretch
    }

    /// The one footing of a stretch that has slid by so many columns. With levels, it is at `height`.
    #[inline(always)]
    pub fn flat_footing(&self, stretch: &Stretch, columns: u32, height: f64) -> Option<Footing> {
        (columns < stretch.room).then_some(())?;
        let (first, end) =
            (self.pixel(stretch.corners[0], columns), self.pixel(stretch.corners[1], columns));
        self.ground.flat_footing([first.row, end.row], [first.col, end.col], height)
    }

    /// The top-left pixel of the pose amid the landing after so many columns. It may be off the map.
    pub fn pose_after(&self, columns: u32) -> Pose {
        self.pixel(self.middle, columns)
    }

    fn pixel(&self, [x, y]: Fixed, columns: u32) -> Pose {
        let slid = |from: i64, step: i64| ((from + i64::from(columns) * step) >> FRACTION) as i32;
        Pose { row: slid(y, self.column[1]), col: slid(x, self.column[0]) }
    }
}
