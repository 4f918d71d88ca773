//! How a grid's values become metres.

use stepstool_core::Params;

use crate::content::{Grid, Meaning, Measure};
use crate::error::{Error, Result};
use crate::settings::short;
use crate::{Report, Setting, Settings, Units};

/// For an image that does not say.
const USUAL_HEIGHT_RANGE: [f64; 2] = [0.0, 1.0];
/// The grey levels that ROS's map_saver writes.
const OCCUPIED: f64 = 0.0;
const UNSEEN: f64 = 205.0;
const FREE: f64 = 254.0;

pub(super) enum Scale {
    Units(Units),
    Range { black: f64, span: f64, white: f64 },
    Occupancy,
}

/// Returns also the unit of the file's heights.
pub(super) fn settle_scale(grid: &Grid, given: &Settings, report: &mut Report) -> (Scale, Units) {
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
pub(super) fn refuse_if_flattened(
    scale: &Scale,
    [least, greatest]: [f64; 2],
    params: &Params,
) -> Result<()> {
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
    pub fn height(&self, value: f64) -> f64 {
        match *self {
            Self::Units(units) => value * units.metres(),
            Self::Range { black, span, white } => black + value / white * span,
            Self::Occupancy if value == FREE => 0.0,
            Self::Occupancy => f64::NAN,
        }
    }
}
