//! How a grid's values become metres.

use std::ops::Range;

use stepstool_core::Params;

use crate::content::{Grid, Meaning, Measure};
use crate::error::{Error, Result};
use crate::prepare::range_of;
use crate::settings::short;
use crate::{Report, Setting, Settings, Unit};

/// For an image that does not say.
const USUAL_HEIGHT_RANGE: [f64; 2] = [0.0, 1.0];
/// The grey levels that ROS's map_saver writes.
const OCCUPIED: f64 = 0.0;
const UNSEEN: f64 = 205.0;
const FREE: f64 = 254.0;
/// A map that was touched up in a paint program has this share of other levels at most.
const RETOUCHED: f64 = 0.05;

pub(super) enum Scale {
    Units(Unit),
    Range {
        black: f64,
        span: f64,
        white: f64,
    },
    /// The levels that are free space, but for the range's ends.
    Occupancy(Range<f64>),
}

/// Returns also the unit of the file's heights. `terraced_height` is how high the terraces would
/// best be, if any are asked for.
pub(super) fn settle_scale(
    grid: &Grid,
    given: &Settings,
    terraced_height: Option<f64>,
    report: &mut Report,
) -> (Scale, Unit) {
    let stated = if given.unit().is_none() { grid.height_range } else { [None; 2] };
    let range = given.height_range.or(stated[0].zip(stated[1]).map(Into::into));
    let has_range = range.is_some() || stated != [None; 2];
    let white = match grid.meaning {
        Meaning::Heights => None,
        Meaning::HeightsOrGrey { white } => Some(white).filter(|_| has_range),
        Meaning::Grey { white } => Some(white).filter(|_| has_range || given.unit().is_none()),
    };
    let Some(white) = white else {
        if grid.meaning != Meaning::Heights {
            report.applies.push(Setting::HeightRange);
        }
        let units = report.settle(Setting::Units, given.unit().or(grid.units), || {
            match grid.placement.map(|placement| placement.measure) {
                Some(Measure::Length(units)) => units,
                _ => Unit::METRES,
            }
        });
        report.settings.set_unit(units);
        return (Scale::Units(units), units);
    };
    let wants_heights = has_range || given.terraces.is_some() || given.dark_high == Some(true);
    if !wants_heights && let Some(free) = free_levels(grid, white) {
        report.applies.push(Setting::HeightRange);
        let note = "This is an occupancy map, which has no heights: free space is read as level floor, \
                    and the rest as unknown. Set a height range to read its greys as heights.";
        report.notes.push(note.into());
        return (Scale::Occupancy(free), Unit::METRES);
    }
    let [black, top] = report.settle(Setting::HeightRange, range, || {
        let [usual_black, usual_top] = USUAL_HEIGHT_RANGE;
        // The end that the file leaves out is the usual one, unless that would invert the heights.
        let span = usual_top - usual_black;
        match stated {
            [Some(black), _] => [black, if black < usual_top { usual_top } else { black + span }],
            [_, Some(top)] => [if top > usual_black { usual_black } else { top - span }, top],
            _ => terraced_height.map_or(USUAL_HEIGHT_RANGE, |top| [0.0, top]),
        }
    });
    report.applies.push(Setting::DarkHigh);
    report.settings.dark_high = given.dark_high;
    let is_turned = given.dark_high == Some(true) && black < top;
    let [black, top] = if is_turned { [top, black] } else { [black, top] };
    if range.is_none() && has_range {
        report.notes.push(
            "Only one of min_height and max_height is stated, so the other is guessed.".into(),
        );
    }
    report.settings.height_range = Some([black, top]);
    if given.height_range.is_none() {
        report.applies.push(Setting::Units);
    }
    (Scale::Range { black, span: top - black, white }, Unit::METRES)
}

/// For an occupancy map, by its YAML or else by its levels.
pub(super) fn free_levels(grid: &Grid, white: f64) -> Option<Range<f64>> {
    let has = |level| grid.values.iter().any(|value| *value == level);
    let is_saved_map = || {
        let most = (RETOUCHED * grid.values.len() as f64) as usize;
        let others = grid.values.iter().filter(|value| ![OCCUPIED, UNSEEN, FREE].contains(value));
        let others = others.take(most + 1).count();
        white == 255.0 && (others == 0 || (others <= most && has(UNSEEN))) && has(FREE)
    };
    grid.free_levels.clone().or_else(|| is_saved_map().then_some(UNSEEN..f64::INFINITY))
}

/// Whether the whole image is lower than a cliff under the usual height range.
pub(super) fn is_flattened(grid: &Grid, white: f64, params: &Params) -> bool {
    let ((least, greatest), [low, high]) = (range_of(&grid.values), USUAL_HEIGHT_RANGE);
    (greatest - least) / white * (high - low) <= params.cliff
}

/// An image of millimetres would come out level under the usual range, and need no blocks.
pub(super) fn refuse_if_flattened(
    scale: &Scale,
    [least, greatest]: [f64; 2],
    params: &Params,
) -> Result<()> {
    let Scale::Range { white, .. } = scale else { return Ok(()) };
    if least == greatest || (scale.height(greatest) - scale.height(least)).abs() > params.cliff {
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
    /// The low end of an image's height range, and the high end.
    pub fn ends(&self) -> Option<[f64; 2]> {
        let Self::Range { black, span, .. } = *self else { return None };
        Some([black.min(black + span), black.max(black + span)])
    }

    pub fn height(&self, value: f64) -> f64 {
        match *self {
            Self::Units(units) => value * units.metres(),
            Self::Range { black, span, white } => black + value / white * span,
            Self::Occupancy(ref free) if free.start < value && value < free.end => 0.0,
            Self::Occupancy(_) => f64::NAN,
        }
    }
}
