//! The upright frame (metres, z up, floor level), and the part of it that becomes the map.

use glam::{DMat3, DQuat, DVec2, DVec3};
use stepstool_core::InputFrame;

use super::crop_misses;
use super::floor::Plane;
use crate::error::Result;
use crate::{Axis, Report, Units};

/// Takes the file's coordinates to the upright frame. It only turns, scales and shifts, so
/// nothing is ever mirrored.
#[derive(Debug, Clone, Copy)]
pub(super) struct Upright {
    matrix: DMat3,
    shift: DVec3,
    units: Units,
}

impl Axis {
    pub(super) fn vector(self) -> DVec3 {
        self.rotation().row(2)
    }

    /// Turns this axis onto z, and leaves x alone where it can.
    fn rotation(self) -> DMat3 {
        let (x, z) = match self {
            Self::Z => (DVec3::X, DVec3::Z),
            Self::MinusZ => (DVec3::X, DVec3::NEG_Z),
            Self::Y => (DVec3::X, DVec3::Y),
            Self::MinusY => (DVec3::X, DVec3::NEG_Y),
            Self::X => (DVec3::Y, DVec3::X),
            Self::MinusX => (DVec3::Y, DVec3::NEG_X),
        };
        DMat3::from_cols(x, z.cross(x), z).transpose()
    }
}

impl Upright {
    pub fn new(units: Units, up: Axis) -> Self {
        Self { matrix: up.rotation() * units.metres(), shift: DVec3::ZERO, units }
    }

    /// Turns about the floor's middle, which keeps its place, or comes to height 0 if `grounded`.
    pub fn levelled(self, floor: &Plane, grounded: bool, report: &mut Report) -> Self {
        let normal = (self.matrix * floor.normal).normalize();
        let turn = DMat3::from_quat(DQuat::from_rotation_arc(normal, DVec3::Z));
        let middle = self.apply(floor.point);
        let target = if grounded { middle.with_z(0.0) } else { middle };
        let tilt = normal.angle_between(DVec3::Z).to_degrees();
        report
            .notes
            .push(format!("Levelled by {tilt:.1}°, which puts the floor at {:.2} m.", target.z));
        Self { matrix: turn * self.matrix, shift: target - turn * middle, ..self }
    }

    #[inline]
    pub fn apply(&self, point: DVec3) -> DVec3 {
        self.matrix * point + self.shift
    }

    /// The frame of a map whose top-left corner is at `corner`.
    pub fn frame(&self, corner: DVec2) -> InputFrame {
        let back = self.matrix.inverse();
        // Adding 0 turns -0 into 0.
        let [origin, x_axis, y_axis, z_axis] =
            [corner.extend(0.0) - self.shift, DVec3::X, DVec3::NEG_Y, DVec3::Z]
                .map(|vector| (back * vector + 0.0).into());
        InputFrame { origin, x_axis, y_axis, z_axis, units: self.units.to_string() }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let empty = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };
        points
            .into_iter()
            .fold(empty, |all, point| Self { low: all.low.min(point), high: all.high.max(point) })
    }

    pub fn size(&self) -> DVec3 {
        self.high - self.low
    }

    pub fn to_array(self) -> [f64; 6] {
        [self.low.x, self.low.y, self.low.z, self.high.x, self.high.y, self.high.z]
    }

    pub fn cropped(self, crop: Option<[f64; 4]>) -> Result<Self> {
        let Some([x0, y0, x1, y1]) = crop else { return Ok(self) };
        let low = self.low.max(DVec3::new(x0, y0, self.low.z));
        let high = self.high.min(DVec3::new(x1, y1, self.high.z));
        if low.cmpgt(high).any() {
            return Err(crop_misses(self.to_array()));
        }
        Ok(Self { low, high })
    }

    #[inline]
    pub fn covers(&self, point: DVec3) -> bool {
        point.x >= self.low.x
            && point.x <= self.high.x
            && point.y >= self.low.y
            && point.y <= self.high.y
    }
}

/// Square cells over the upright frame, seen from above: rows run towards lesser y.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cells {
    pub corner: DVec2,
    pub side: f64,
    pub rows: usize,
    pub cols: usize,
}

impl Cells {
    /// Cells that start at the bounds' corner.
    pub fn filling(bounds: &Bounds, side: f64) -> Self {
        let count = |length: f64| ((length / side).round() as usize).max(1);
        let corner = DVec2::new(bounds.low.x, bounds.high.y);
        Self { corner, side, rows: count(bounds.size().y), cols: count(bounds.size().x) }
    }

    /// Cells that hold all of the bounds, one of them centred on `anchor`. Points on a lattice of
    /// the same pitch then lie in their middles, where rounding cannot move them to a neighbour.
    pub fn centred(bounds: &Bounds, side: f64, anchor: DVec3) -> Self {
        let [low, high] =
            [bounds.low, bounds.high].map(|corner| ((corner - anchor) / side).round());
        let corner = anchor.truncate() + DVec2::new(low.x - 0.5, high.y + 0.5) * side;
        Self {
            corner,
            side,
            rows: (high.y - low.y + 1.0) as usize,
            cols: (high.x - low.x + 1.0) as usize,
        }
    }

    pub fn size(&self) -> [f64; 2] {
        [self.cols, self.rows].map(|count| count as f64 * self.side)
    }

    /// A point as its column, row and height, with pixel centres at halves.
    #[inline]
    pub fn place(&self, point: DVec3) -> DVec3 {
        DVec3::new(
            (point.x - self.corner.x) / self.side,
            (self.corner.y - point.y) / self.side,
            point.z,
        )
    }

    /// The row and column of a place, if it is on the map.
    #[inline]
    pub fn pixel(&self, place: DVec3) -> Option<[usize; 2]> {
        let (row, col) = (place.y as usize, place.x as usize);
        (place.x >= 0.0 && place.y >= 0.0 && row < self.rows && col < self.cols)
            .then_some([row, col])
    }
}

/// The unit that makes a scene of this width a size that a small robot would be put in.
pub(super) fn guess_units(width: f64, middle: DVec3) -> Units {
    match width {
        _ if is_surveyed(width, middle) => Units::Metres,
        ..=120.0 => Units::Metres,
        ..=600.0 => Units::Centimetres,
        _ => Units::Millimetres,
    }
}

/// Whether the coordinates are those of a map projection, which are metres with z up.
pub(super) fn is_surveyed(width: f64, middle: DVec3) -> bool {
    middle.truncate().abs().max_element() > 1e5_f64.max(3.0 * width)
}
