//! The upright frame (metres, z up, floor level).

use glam::{DMat3, DQuat, DVec2, DVec3};
use stepstool_core::InputFrame;

use super::patches::Plane;
use crate::{Axis, Report, Unit};

/// Takes the file's coordinates to the upright frame. It only turns, scales and shifts, so
/// nothing is ever mirrored.
#[derive(Debug, Clone, Copy)]
pub(super) struct Upright {
    matrix: DMat3,
    shift: DVec3,
    units: Unit,
}

impl Axis {
    pub(super) fn vector(self) -> DVec3 {
        self.rotation().row(2)
    }

    pub(super) fn nearest_to(direction: DVec3) -> Self {
        let closeness = |axis: &Self| direction.dot(axis.vector());
        Self::ALL
            .into_iter()
            .max_by(|a, b| closeness(a).total_cmp(&closeness(b)))
            .unwrap_or(Self::Z)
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
    pub fn new(units: Unit, up: Axis) -> Self {
        Self { matrix: up.rotation() * units.metres(), shift: DVec3::ZERO, units }
    }

    /// Turns about the floor's middle, which keeps its place, or comes to height 0 if `grounded`.
    pub fn levelled(self, floor: Option<Plane>, grounded: bool, report: &mut Report) -> Self {
        let Some(floor) = floor else {
            report.notes.push("No floor was found to level by.".into());
            return self;
        };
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

    /// Turns about the upright axis through the origin, anticlockwise seen from above.
    pub fn turned(self, degrees: f64) -> Self {
        let turn = DMat3::from_rotation_z(degrees.to_radians());
        Self { matrix: turn * self.matrix, shift: turn * self.shift, ..self }
    }

    /// A direction of the file as a unit vector of this frame, or 0.
    pub fn direction(&self, vector: DVec3) -> DVec3 {
        (self.matrix * vector).normalize_or_zero()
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

/// The unit that makes a scene of this width a size that a small robot would be put in.
pub(super) fn guess_units(width: f64, middle: DVec3) -> Unit {
    match width {
        _ if is_surveyed(width, middle) => Unit::METRES,
        ..=120.0 => Unit::METRES,
        ..=600.0 => Unit::CENTIMETRES,
        _ => Unit::MILLIMETRES,
    }
}

/// Whether the coordinates are those of a map projection, which are metres with z up.
pub(super) fn is_surveyed(width: f64, middle: DVec3) -> bool {
    middle.truncate().abs().max_element() > 1e5_f64.max(3.0 * width)
}
