//! Where a grid's pixels lie: in the file, and in the crop's coordinates.

use std::ops::Range;

use glam::DVec2;
use stepstool_core::InputFrame;

use crate::content::{Grid, Measure, Placement, mercator_scale};
use crate::{Report, Setting, Settings, Unit};

/// For a grid that does not say. It must not depend on the robot, or that would scale the world.
pub(super) const USUAL_RESOLUTION: f64 = 0.02;

pub(super) struct Layout {
    /// Metres to a pixel, across and down.
    pub pitch: [f64; 2],
    /// In the file's coordinates.
    placement: Placement,
    /// The first pixel's corner in the crop's coordinates, and whether their y runs up the rows.
    crop_origin: DVec2,
    pub north_up: bool,
    unit_name: String,
}

pub(super) fn settle_layout(
    grid: &Grid,
    given: &Settings,
    units: Unit,
    report: &mut Report,
) -> Layout {
    let Some(placement) = grid.placement else {
        let stated = given.resolution.or(grid.resolution);
        let resolution = report.settle(Setting::Resolution, stated, || USUAL_RESOLUTION);
        report.settings.resolution = Some(resolution);
        let pixel = resolution / units.metres();
        let (across, down) = (DVec2::X * pixel, DVec2::Y * pixel);
        return Layout {
            pitch: [resolution; 2],
            placement: Placement { corner: DVec2::ZERO, across, down, measure: Measure::AsHeights },
            crop_origin: DVec2::ZERO,
            north_up: false,
            unit_name: units.to_string(),
        };
    };
    let middle_y = placement.corner.y + placement.down.y * grid.values.nrows() as f64 / 2.0;
    let (metres, unit_name) = match placement.measure {
        Measure::Length(own) => (DVec2::splat(own.metres()), own.to_string()),
        Measure::AsHeights => (DVec2::splat(units.metres()), units.to_string()),
        Measure::Mercator => {
            let (scale, note) = mercator_scale(middle_y);
            report.notes.push(note);
            (DVec2::splat(scale), Unit::METRES.to_string())
        }
        Measure::Degrees => {
            let note = format!("Pixel sizes are degrees, made metres at latitude {middle_y:.2}.");
            report.notes.push(note);
            (metres_to_a_degree(middle_y), "deg".to_owned())
        }
    };
    let own_pitch = [placement.across, placement.down].map(|step| (step * metres).length());
    // A resolution that is only the file's own, as it was shown, must not make the pixels square.
    let changed = given.resolution.filter(|given| (given / own_pitch[0] - 1.0).abs() > 1e-9);
    let pitch = changed.map_or(own_pitch, |resolution| [resolution; 2]);
    report.applies.push(Setting::Resolution);
    report.settings.resolution = Some(pitch[0]);
    let is_aligned =
        placement.across.y == 0.0 && placement.across.x > 0.0 && placement.down.y < 0.0;
    let north_up = is_aligned
        && changed.is_none()
        && !matches!(placement.measure, Measure::Degrees | Measure::Mercator);
    let crop_origin = if north_up { placement.corner * metres } else { DVec2::ZERO };
    Layout { pitch, placement, crop_origin, north_up, unit_name }
}

/// Of longitude and of latitude, on the WGS 84 ellipsoid.
fn metres_to_a_degree(latitude: f64) -> DVec2 {
    const RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let squash = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    DVec2::new(cosine, (1.0 - ECCENTRICITY_SQUARED) / squash)
        * (RADIUS / squash.sqrt()).to_radians()
}

impl Layout {
    fn crop_step(&self) -> DVec2 {
        DVec2::new(self.pitch[0], if self.north_up { -self.pitch[1] } else { self.pitch[1] })
    }

    /// A place in pixels, across and down, in the crop's coordinates.
    pub fn crop_point(&self, place: DVec2) -> DVec2 {
        self.crop_origin + place * self.crop_step()
    }

    /// The part of the grid that lies in the crop, in pixels across and down.
    pub fn spans_in(&self, [x0, y0, x1, y1]: [f64; 4], counts: DVec2) -> [Range<f64>; 2] {
        let [a, b] = [[x0, y0], [x1, y1]].map(|corner| {
            ((DVec2::from(corner) - self.crop_origin) / self.crop_step()).clamp(DVec2::ZERO, counts)
        });
        [0, 1].map(|axis| a.min(b)[axis]..a.max(b)[axis])
    }

    /// The frame of a map whose top-left corner is at this place, in pixels.
    pub fn frame(&self, place: DVec2, units: Unit) -> InputFrame {
        let Placement { corner, across, down, measure } = self.placement;
        // A pose has one unit, though a file's heights may have another than its positions.
        let units = match measure {
            Measure::Length(own) => own,
            Measure::Mercator => Unit::METRES,
            Measure::Degrees | Measure::AsHeights => units,
        };
        let origin = corner + across * place.x + down * place.y;
        InputFrame {
            origin: origin.extend(0.0).into(),
            x_axis: (across / self.pitch[0]).extend(0.0).into(),
            y_axis: (down / self.pitch[1]).extend(0.0).into(),
            z_axis: [0.0, 0.0, 1.0 / units.metres()],
            units: self.unit_name.clone(),
        }
    }
}
