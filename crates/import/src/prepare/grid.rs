//! Prepares a grid: gives its values their scale, crops it and resamples it.

use std::ops::Range;

use glam::DVec2;
use ndarray::{Array2, s};
use stepstool_core::{HeightMap, InputFrame, Params};

use super::{clean, crop_misses, holes, range_of};
use crate::content::{Grid, Meaning, Measure, Placement};
use crate::error::{Error, Result};
use crate::settings::short;
use crate::{Report, Setting, Settings, Units, resample};

/// For a grid that does not say. They must not depend on the robot, or it would scale the world.
const USUAL_RESOLUTION: f64 = 0.02;
const USUAL_HEIGHT_RANGE: [f64; 2] = [0.0, 1.0];
/// The grey levels that ROS's map_saver writes.
const OCCUPIED: f64 = 0.0;
const UNSEEN: f64 = 205.0;
const FREE: f64 = 254.0;

/// How a grid's values become metres.
enum Scale {
    Units(Units),
    Range { black: f64, span: f64, white: f64 },
    Occupancy,
}

/// Where a grid's pixels lie.
struct Layout {
    /// Metres to a pixel, across and down.
    pitch: [f64; 2],
    /// In the file's coordinates.
    placement: Placement,
    /// The first pixel's corner in the crop's coordinates, and whether their y runs up the rows.
    crop_origin: DVec2,
    north_up: bool,
    unit_name: String,
}

pub(super) fn make_map(
    grid: &Grid,
    given: &Settings,
    params: &Params,
    report: &mut Report,
) -> Result<HeightMap> {
    let (scale, units) = settle_scale(grid, given, report);
    let layout = settle_layout(grid, given, units, report);
    let (rows, cols) = grid.values.dim();
    let (least, greatest) = range_of(&grid.values);
    let heights = [least, greatest]
        .map(|value| scale.height(value))
        .map(|z| if z.is_nan() { 0.0 } else { z });
    let far = layout.crop_point(cols, rows);
    let (low, high) = (layout.crop_origin.min(far), layout.crop_origin.max(far));
    let extent =
        [low.x, low.y, heights[0].min(heights[1]), high.x, high.y, heights[0].max(heights[1])];
    report.extent = Some(extent);
    report.applies.push(Setting::Crop);
    report.settings.crop = given.crop;
    let [across, down] =
        given.crop.map_or([0..cols, 0..rows], |crop| layout.pixels_in(crop, [cols, rows]));
    let suitable = resample::suitable_cell((down.len(), across.len()), layout.pitch, params);
    let cell = report.settle(Setting::Cell, given.cell, || suitable);
    let cleans = report.settle(Setting::Clean, given.clean, || false);
    (report.settings.cell, report.settings.clean) = (Some(cell), Some(cleans));

    if across.is_empty() || down.is_empty() {
        return Err(crop_misses(extent));
    }
    if report.guessed.contains(&Setting::HeightRange) {
        refuse_if_flattened(&scale, [least, greatest], params)?;
    }
    let size = [across.len() as f64 * layout.pitch[0], down.len() as f64 * layout.pitch[1]];
    resample::check_size(size, cell, params)?;
    let window = grid.values.slice(s![down.clone(), across.clone()]);
    let mut heights = Array2::zeros(window.dim());
    heights.zip_mut_with(&window, |height, value| *height = scale.height(*value));
    if cleans {
        holes::fill(&mut heights, layout.pitch[0], params);
        clean::clean(&mut heights, layout.pitch[0], params);
    }
    let (map, smoothed) = resample::to_cell(heights, layout.pitch, cell, params)?;
    if (map.resolution() / layout.pitch[0] - 1.0).abs() > 1e-9 {
        let (old, new) = (short(layout.pitch[0]), short(map.resolution()));
        report.notes.push(format!("Resampled from {old} to {new} m a pixel."));
    }
    if smoothed > 0 {
        let note = "Where the ground rises by more than a cliff at pixel after pixel, it is read as a slope, not as steps.";
        report.notes.push(note.into());
    }
    Ok(map.with_frame(layout.frame(across.start, down.start, units)))
}

/// Returns also the unit of the file's heights.
fn settle_scale(grid: &Grid, given: &Settings, report: &mut Report) -> (Scale, Units) {
    let range = given.height_range.or(grid.height_range.filter(|_| given.units.is_none()));
    let white = match grid.meaning {
        Meaning::Heights => None,
        Meaning::HeightsOrGrey { white } => Some(white).filter(|_| range.is_some()),
        Meaning::Grey { white } => Some(white).filter(|_| range.is_some() || given.units.is_none()),
    };
    let Some(white) = white else {
        if grid.meaning != Meaning::Heights {
            report.applies.push(Setting::HeightRange);
        }
        let units = report.settle(Setting::Units, given.units.or(grid.units), || {
            match grid.placement.map(|placement| placement.measure) {
                Some(Measure::Length(units)) => units,
                _ => Units::Metres,
            }
        });
        report.settings.units = Some(units);
        return (Scale::Units(units), units);
    };
    if range.is_none() && is_occupancy(grid, white) {
        report.applies.push(Setting::HeightRange);
        let note = "This is an occupancy map, which has no heights: free space is read as level floor, \
                    and the rest as unknown. Set a height range to read its greys as heights.";
        report.notes.push(note.into());
        return (Scale::Occupancy, Units::Metres);
    }
    let [black, top] = report.settle(Setting::HeightRange, range, || USUAL_HEIGHT_RANGE);
    report.settings.height_range = Some([black, top]);
    if given.height_range.is_none() {
        report.applies.push(Setting::Units);
    }
    (Scale::Range { black, span: top - black, white }, Units::Metres)
}

fn is_occupancy(grid: &Grid, white: f64) -> bool {
    let has = |level| grid.values.iter().any(|value| *value == level);
    white == 255.0
        && grid.values.iter().all(|value| [OCCUPIED, UNSEEN, FREE].contains(value))
        && has(FREE)
}

/// An image of millimetres would come out level under the usual range, and need no blocks.
fn refuse_if_flattened(scale: &Scale, [least, greatest]: [f64; 2], params: &Params) -> Result<()> {
    let Scale::Range { white, .. } = scale else { return Ok(()) };
    if least == greatest || scale.height(greatest) - scale.height(least) > params.cliff {
        return Ok(());
    }
    let message = format!(
        "the image uses only the levels {} to {} of {white}: set its height range, or its units \
         if each level is a length such as a millimetre. A depth camera's image holds distances, \
         not heights: save it as a point cloud",
        short(least),
        short(greatest)
    );
    Err(Error::settings(message, &["height_range", "units"]))
}

impl Scale {
    fn height(&self, value: f64) -> f64 {
        match *self {
            Self::Units(units) => value * units.metres(),
            Self::Range { black, span, white } => black + value / white * span,
            Self::Occupancy if value == FREE => 0.0,
            Self::Occupancy => f64::NAN,
        }
    }
}

fn settle_layout(grid: &Grid, given: &Settings, units: Units, report: &mut Report) -> Layout {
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
    let (metres, unit_name) = match placement.measure {
        Measure::Length(own) => (DVec2::splat(own.metres()), own.to_string()),
        Measure::AsHeights => (DVec2::splat(units.metres()), units.to_string()),
        Measure::Degrees => {
            let latitude = placement.corner.y + placement.down.y * grid.values.nrows() as f64 / 2.0;
            let note = format!("Pixel sizes are degrees, made metres at latitude {latitude:.2}.");
            report.notes.push(note);
            (metres_to_a_degree(latitude), "deg".to_owned())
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
    let north_up = is_aligned && changed.is_none() && placement.measure != Measure::Degrees;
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

    fn crop_point(&self, col: usize, row: usize) -> DVec2 {
        self.crop_origin + DVec2::new(col as f64, row as f64) * self.crop_step()
    }

    /// The columns and the rows whose centres lie in the crop.
    fn pixels_in(&self, [x0, y0, x1, y1]: [f64; 4], counts: [usize; 2]) -> [Range<usize>; 2] {
        let [a, b] = [[x0, y0], [x1, y1]]
            .map(|corner| (DVec2::from(corner) - self.crop_origin) / self.crop_step());
        let (first, last) = (a.min(b).round(), a.max(b).round());
        [0, 1].map(|axis| {
            (first[axis] as usize).min(counts[axis])..(last[axis] as usize).min(counts[axis])
        })
    }

    fn frame(&self, first_col: usize, first_row: usize, units: Units) -> InputFrame {
        let Placement { corner, across, down, .. } = self.placement;
        let origin = corner + across * first_col as f64 + down * first_row as f64;
        InputFrame {
            origin: origin.extend(0.0).into(),
            x_axis: (across / self.pitch[0]).extend(0.0).into(),
            y_axis: (down / self.pitch[1]).extend(0.0).into(),
            z_axis: [0.0, 0.0, 1.0 / units.metres()],
            units: self.unit_name.clone(),
        }
    }
}
