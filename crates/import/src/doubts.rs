//! Signs that a file was misread, or has lost what a plan needs, as sentences for its user.

use glam::DVec3;
use stepstool_core::{HeightMap, Params};

use crate::content::Content;
use crate::prepare::statistics::{median, quantile};
use crate::settings::short;
use crate::{Kind, Report, Setting, Settings, Unit};

/// Rounding to more than this share of the robot's cliff moves edges and makes steps.
const COARSEST_ROUNDING: f64 = 0.2;
/// So many points, or rows and columns of the map, are looked at.
const SAMPLES: usize = 1000;
/// In blocks: ledges that most rooms have lower ones than, and ledges that nobody would build up to.
const HIGH_LEDGE: f64 = 12.0;
const ABSURD_LEDGE: f64 = 40.0;
/// The ledge, in blocks, that the likeliest unit of a grid comes closest to.
const USUAL_LEDGE: f64 = 2.0;
/// The widths of rooms and arenas in metres, and the likeliest.
const ROOMS: std::ops::RangeInclusive<f64> = 0.5..=30.0;
const USUAL_ROOM: f64 = 4.0;
const LARGE_ROOM: f64 = 12.0;
/// In metres: how far the ground is from the Earth's centre, and a height that no ground has.
const EARTH_RADII: std::ops::RangeInclusive<f64> = 6_345_000.0..=6_390_000.0;
const ABOVE_ALL_GROUND: f64 = 30_000.0;
/// In metres. UTM's eastings are all below this.
const EASTINGS: f64 = 1e6;
/// A scene that is this many times as high as wide is in degrees, of which a metre is 0.00001.
const SPIRE: f64 = 100.0;

/// A sample of a model's or a scan's points.
fn sample_of(content: &Content) -> Option<Vec<DVec3>> {
    let points = match content {
        Content::Grid(_) => return None,
        Content::Mesh(mesh) => &mesh.vertices,
        Content::Cloud(cloud) => &cloud.points,
    };
    Some(points.iter().step_by(points.len().div_ceil(SAMPLES)).copied().collect())
}

/// Whether a file that states no system has positions on the globe, which are no map's.
pub(crate) fn global_coordinates(content: &Content) -> Option<String> {
    let sample = sample_of(content)?;
    let low = sample.iter().copied().reduce(DVec3::min)?;
    let high = sample.iter().copied().reduce(DVec3::max)?;
    let (middle, size) = ((low + high) / 2.0, high - low);
    // A northing may be as large as the Earth's radius, but then z is a height, or y is and x is small.
    let far = middle.abs();
    let has_no_height = far.z > ABOVE_ALL_GROUND && (far.y > ABOVE_ALL_GROUND || far.x > EASTINGS);
    let is_geocentric = EARTH_RADII.contains(&middle.length()) && has_no_height;
    let (width, place) = (size.x.max(size.y), far.truncate());
    let is_on_globe = place.max_element() <= 360.0 && place.min_element() <= 90.0;
    let is_in_degrees =
        is_on_globe && size.z > SPIRE * width && place.max_element() > SPIRE * width;
    let what = match (is_geocentric, is_in_degrees) {
        (true, _) => "geocentric (ECEF), in which no axis is up",
        (_, true) => "like degrees of longitude and latitude",
        _ => return None,
    };
    Some(format!("Its positions look {what}: project it to a system in metres, such as UTM."))
}

/// Whether the coordinates have been through 32-bit floats that were too coarse for them.
pub(crate) fn lost_precision(content: &Content, units: Unit, params: &Params) -> Option<String> {
    let sample = sample_of(content)?;
    let coarse = [0, 1, 2].into_iter().filter_map(|axis| {
        let mut sizes: Vec<f64> = sample.iter().map(|point| point[axis].abs()).collect();
        let size = median(&mut sizes) as f32;
        let step = f64::from(size.next_up() - size);
        (step * units.metres() > COARSEST_ROUNDING * params.cliff).then_some((axis, size, step))
    });
    let (axis, size, step) = coarse.max_by(|a, b| a.2.total_cmp(&b.2))?;
    // Text gives them to a few decimals only.
    let is_rounded =
        |point: &DVec3| (point[axis] - f64::from(point[axis] as f32)).abs() < step / 50.0;
    sample.iter().all(is_rounded).then(|| {
        format!(
            "Precision is lost: at coordinates near {size:.0}, 32-bit floats are {} m apart, and the \
             file's all lie on those steps. Export it again about a nearby origin, or with 64 bits.",
            short(step * units.metres())
        )
    })
}

/// Whether an image's ledges are only its grey levels, each `level` metres above the last.
pub(crate) fn coarse_levels(
    map: &HeightMap,
    white: f64,
    level: f64,
    params: &Params,
) -> Option<String> {
    // An image with only a few levels was drawn in steps.
    let may_be_slope = white >= 255.0 && level > params.cliff;
    (may_be_slope && low_ledge(map, params)? < 1.5 * level).then(|| {
        format!(
            "One grey level is {} m, which is more than the robot drives over, so even a gentle \
             slope is read as steps. Save the heights with 16 bits or as floats, or check the \
             height range.",
            rough(level)
        )
    })
}

/// Whether the map looks wrong for the robot, in a way that other units would mend.
pub(crate) fn wrong_scale(
    map: &HeightMap,
    report: &Report,
    given: &Settings,
    params: &Params,
) -> Option<String> {
    let units = report.settings.unit().filter(|_| given.unit().is_none())?;
    let [x0, y0, z0, x1, y1, z1] = report.extent?;
    let (width, relief) = ((x1 - x0).max(y1 - y0), z1 - z0);
    let is_guess = report.guessed.contains(&Setting::Units);
    let ledge = low_ledge(map, params).unwrap_or(0.0);
    let blocks = |length: f64| length / params.block_height();
    if report.kind == Kind::Grid {
        let is_spire = relief > 2.0 * width && blocks(relief) > ABSURD_LEDGE;
        if !is_guess {
            let (relief, width) = (rough(relief), rough(width));
            return (is_spire && report.guessed.contains(&Setting::Resolution)).then(|| {
                format!("The map is {relief} m high and only {width} m wide: set its resolution.")
            });
        }
        let (what, height) = match blocks(ledge) > ABSURD_LEDGE {
            true => ("Its ledges are", ledge),
            false if is_spire => ("The map is", relief),
            false => return None,
        };
        let others = readings(height, units, USUAL_LEDGE * params.block_height(), |other| {
            other < height / 5.0
        });
        return Some(format!(
            "{what} {} m high, which looks wrong for this robot. That would be {others}: set the \
             units, which may be any length such as 0.005, or name a value that stands for no data.",
            rough(height)
        ));
    }
    let is_huge =
        width > LARGE_ROOM && blocks(ledge) > if is_guess { HIGH_LEDGE } else { ABSURD_LEDGE };
    let in_inches = width / units.metres() * Unit::INCHES.metres();
    let is_close_call = is_guess && units != Unit::METRES && ROOMS.contains(&in_inches);
    let others = readings(width, units, USUAL_ROOM, |other| ROOMS.contains(&other));
    ((is_huge || is_close_call) && !others.is_empty()).then(|| {
        let ledges = if is_huge { format!(", with ledges of {} m", rough(ledge)) } else { String::new() };
        format!("Read in {units}, the scene is {} m wide{ledges}. It would be {others}: check the units.", rough(width))
    })
}

/// What a length would be in each other unit that fits, the closest to `usual` first.
fn readings(length: f64, units: Unit, usual: f64, fits: impl Fn(f64) -> bool) -> String {
    let others = Unit::NAMED.iter().filter(|(other, ..)| *other != units);
    let others = others.map(|(other, _, name)| (length / units.metres() * other.metres(), name));
    let mut others: Vec<_> = others.filter(|(length, _)| fits(*length)).collect();
    others.sort_by(|a, b| (a.0 / usual).ln().abs().total_cmp(&(b.0 / usual).ln().abs()));
    let words: Vec<_> =
        others.iter().map(|(length, name)| format!("{} m in {name}", rough(*length))).collect();
    words.join(", or ")
}

/// The height that three quarters of the map's cliffs exceed.
fn low_ledge(map: &HeightMap, params: &Params) -> Option<f64> {
    let mut ledges = Vec::new();
    for heights in [map.heights().view(), map.heights().t()] {
        for line in heights.rows().into_iter().step_by(heights.nrows().div_ceil(SAMPLES / 10)) {
            let steps = line.iter().zip(line.iter().skip(1)).map(|(a, b)| (a - b).abs());
            ledges.extend(steps.filter(|step| *step > params.cliff));
        }
    }
    (!ledges.is_empty()).then(|| quantile(&mut ledges, 0.25))
}

/// To three digits.
fn rough(length: f64) -> String {
    short(format!("{length:.2e}").parse().unwrap_or(length))
}
