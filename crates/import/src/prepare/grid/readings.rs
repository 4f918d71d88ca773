//! The likely readings of a picture that has no scale. Each is a set of guesses for the settings.

use ndarray::{ArrayView2, s};
use stepstool_core::Params;

use super::layout::USUAL_RESOLUTION;
use super::plot::Plot;
use super::scale;
use super::survey::Survey;
use super::terraces::Cut;
use crate::content::{Grid, Meaning};
use crate::error::{Error, Result};
use crate::settings::short;
use crate::{PictureReading, Report, Setting, Settings};

/// A picture with a longer side than the first, in pixels, is brought down to the second.
const LARGE_PICTURE: f64 = 1000.0;
const WORKING_SIZE: f64 = 500.0;
// These are in blocks' widths.
/// A map's longer side: room for dozens of ramps, each still large enough to see.
const USUAL_SIDE: f64 = 80.0;
/// The longest side that a drawing is given so that its strokes can be stood on, and so that
/// ramps fit between them.
const SIDE_FOR_STROKES: f64 = 130.0;
const SIDE_FOR_GAPS: f64 = 260.0;
const STROKE: f64 = 1.6;
const GAP: f64 = 5.0;
const TERRAIN_TERRACES: u32 = 6;
const FEW_TERRACES: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// Greys are heights, as they are without any reading.
    Plain,
    Terraced {
        cut: Cut,
        count: u32,
        dark_high: bool,
    },
}

/// The settings with a reading's guesses filled in, and how it cuts terraces.
pub(super) struct Guesses {
    pub settings: Settings,
    pub cut: Option<Cut>,
    /// Of the part that the reading keeps.
    pub survey: Option<Survey>,
}

/// Lists the picture's readings in the report, and applies the one that is asked for. If none is,
/// a note names the flags for the likeliest.
pub(super) fn settle(
    grid: &Grid,
    plot: Option<&Plot>,
    given: &Settings,
    params: &Params,
    report: &mut Report,
) -> Result<Guesses> {
    let unchanged = Guesses { settings: *given, cut: None, survey: None };
    let states_heights = given.height_range.is_some() || given.unit().is_some();
    if (given.reading.is_none() && states_heights) || !has_no_scale(grid, params) {
        return Ok(unchanged);
    }
    let inside = |plot: &Plot| grid.values.slice(s![plot.rows.clone(), plot.cols.clone()]);
    // A drawing in a margin, with no axes, may be a logo that needs the room around it.
    let plot = plot.filter(|plot| plot.has_axes || !Survey::of(inside(plot)).is_drawing());
    let values = plot.map_or(grid.values.view(), inside);
    let picture = Picture { values, plot, survey: Survey::of(values), params };
    let readings = picture.readings();
    report.readings = readings.iter().map(|reading| picture.described(*reading)).collect();

    let Some(index) = given.reading else {
        if given.terraces.is_none() && given.dark_high.is_none() {
            report.notes.extend(picture.advice(readings[0]));
        }
        return Ok(unchanged);
    };
    let reading = *readings.get(index).ok_or_else(|| {
        let last = readings.len() - 1;
        Error::settings(format!("this picture's readings are 0 to {last}"), &["reading"])
    })?;
    // Heights that the user states are never terraced unasked.
    let reading = if states_heights { Reading::Plain } else { reading };
    if given.terraces.is_none() && given.dark_high.is_none() {
        report.settings.reading = readings.iter().position(|other| *other == reading);
    }
    let settings = picture.filled_in(reading, given);
    let is_guess = |setting: &Setting| {
        given.describe(*setting).is_none() && settings.describe(*setting).is_some()
    };
    report.guessed.extend(Setting::ALL.into_iter().filter(is_guess));
    let cut = match reading {
        Reading::Terraced { cut, count, .. } if settings.terraces == Some(count) => Some(cut),
        _ => None,
    };
    Ok(Guesses { settings, cut, survey: Some(picture.survey) })
}

fn has_no_scale(grid: &Grid, params: &Params) -> bool {
    let Meaning::Grey { white } = grid.meaning else { return false };
    let is_stated =
        grid.placement.is_some() || grid.resolution.is_some() || grid.height_range != [None; 2];
    // A deep image that uses only its lowest levels holds measurements, such as millimetres.
    let is_measured = || white > 255.0 && scale::is_flattened(grid, white, params);
    !is_stated && scale::free_levels(grid, white).is_none() && !is_measured()
}

struct Picture<'a> {
    /// Only what is inside the plot's axes, if it is one.
    values: ArrayView2<'a, f64>,
    plot: Option<&'a Plot>,
    survey: Survey,
    params: &'a Params,
}

impl Picture<'_> {
    fn longer_side(&self) -> f64 {
        self.values.nrows().max(self.values.ncols()) as f64
    }

    /// The likeliest first. The order does not depend on the robot.
    fn readings(&self) -> Vec<Reading> {
        let Survey { ref tones, is_on_paper, is_cut_out, is_sketch, has_ledges, .. } = self.survey;
        let terraced = |cut, count, dark_high| Reading::Terraced { cut, count, dark_high };
        let mut readings = if self.survey.is_drawing() {
            let count = (tones.len() as u32 + u32::from(is_cut_out)).max(2);
            let dark_high = is_on_paper && tones.len() > 1;
            let mut readings =
                vec![terraced(Cut::Tones, count, dark_high), terraced(Cut::Lines, 2, dark_high)];
            readings.extend((tones.len() > 1).then(|| terraced(Cut::Tones, count, !dark_high)));
            // So many tones may be noisy heights.
            readings.extend(
                (tones.len() > 4).then(|| terraced(Cut::Contours, TERRAIN_TERRACES, false)),
            );
            readings
        } else {
            let mut readings = vec![
                terraced(Cut::Contours, TERRAIN_TERRACES, false),
                terraced(Cut::Contours, FEW_TERRACES, false),
                terraced(Cut::Contours, TERRAIN_TERRACES, true),
            ];
            let place = if is_sketch { 0 } else { readings.len() };
            if self.survey.has_lines {
                readings.insert(place, terraced(Cut::Lines, 2, true));
            }
            readings
        };
        let may_be_heights = (has_ledges || self.survey.is_drawing())
            && !is_on_paper
            && self.longer_side() <= LARGE_PICTURE;
        readings.insert(if may_be_heights { 0 } else { readings.len() }, Reading::Plain);
        readings
    }

    /// Metres to a pixel. A picture has no size of its own, so it is given one that suits the robot.
    fn resolution(&self, reading: Reading) -> f64 {
        let side = self.longer_side();
        let blocks = match reading {
            Reading::Plain if side <= LARGE_PICTURE => return USUAL_RESOLUTION,
            Reading::Plain => WORKING_SIZE / 4.0,
            Reading::Terraced { cut, .. } if self.survey.is_drawing() => {
                let [stroke, gap] = self.survey.stroke_and_gap(self.values);
                let for_strokes = Some(STROKE * side / stroke)
                    .filter(|blocks| cut == Cut::Tones && *blocks <= SIDE_FOR_STROKES);
                let widened = if cut == Cut::Lines { STROKE } else { 0.0 };
                let for_gaps = ((GAP + widened) * side / gap).min(SIDE_FOR_GAPS);
                USUAL_SIDE.max(for_gaps).max(for_strokes.unwrap_or(0.0))
            }
            Reading::Terraced { .. } => USUAL_SIDE,
        };
        let exact = blocks * self.params.block.max(self.params.block_length()) / side;
        // Two digits, so that it can be read and typed again.
        format!("{exact:.1e}").parse().unwrap_or(exact)
    }

    fn filled_in(&self, reading: Reading, given: &Settings) -> Settings {
        let mut settings = *given;
        let resolution = given.resolution.unwrap_or_else(|| self.resolution(reading));
        settings.resolution = Some(resolution);
        if given.resolution.is_none() && self.longer_side() > LARGE_PICTURE {
            settings.cell = given.cell.or(Some(self.params.shortest_side() / 4.0));
        }
        if let Some(plot) = self.plot {
            settings.crop = given.crop.or(Some(plot.crop(resolution)));
        }
        if let Reading::Terraced { count, dark_high, .. } = reading {
            settings.terraces = given.terraces.or(Some(count));
            settings.dark_high = given.dark_high.or(Some(dark_high));
            settings.floor = given.floor.or(self.survey.is_cut_out.then_some(true));
        }
        settings
    }

    fn described(&self, reading: Reading) -> PictureReading {
        let (title, what) = match reading {
            Reading::Plain => ("Greys as heights".into(), "Each grey is a height, with light high"),
            Reading::Terraced { cut: Cut::Lines, .. } => {
                ("Bold lines".into(), "Its lines are widened and raised")
            }
            Reading::Terraced { cut: Cut::Tones, .. } if self.survey.tones.len() == 1 => {
                ("Raised".into(), "What is drawn is raised above a floor")
            }
            Reading::Terraced { cut: Cut::Tones, dark_high: true, .. } => {
                ("Dark is high".into(), "Each tone is a level, and the darkest is highest")
            }
            Reading::Terraced { cut: Cut::Tones, .. } => {
                ("Light is high".into(), "Each tone is a level, and the lightest is highest")
            }
            Reading::Terraced { dark_high: true, .. } => {
                ("Dark is high".into(), "It is smoothed and cut into terraces, with dark high")
            }
            Reading::Terraced { count, .. } => (
                format!("{count} terraces"),
                "It is smoothed and cut into terraces, with light high",
            ),
        };
        let mut description = format!("{what}.");
        if self.plot.is_some() {
            description += " The margin around the plot is cropped away.";
        }
        if self.longer_side() > LARGE_PICTURE {
            let (rows, cols) = self.values.dim();
            description +=
                &format!(" Its {cols} by {rows} pixels are brought down to a working size.");
        }
        PictureReading { title, description }
    }

    fn advice(&self, likeliest: Reading) -> Option<String> {
        let Reading::Terraced { cut, count, dark_high } = likeliest else { return None };
        // No flag finds lines on shaded paper, and two terraces would only follow the shade.
        let count = if cut == Cut::Lines { TERRAIN_TERRACES } else { count };
        let mut flags = format!("--terraces {count}");
        if dark_high {
            flags += " --dark-high";
        }
        if self.survey.is_cut_out {
            flags += " --floor on";
        }
        if self.longer_side() > LARGE_PICTURE {
            flags += &format!(" --resolution {}", short(self.resolution(likeliest)));
        }
        Some(match cut {
            Cut::Contours | Cut::Lines => {
                format!("The picture has few level ledges. To cut it into some, add {flags}.")
            }
            Cut::Tones => {
                format!("The picture looks like a drawing. To raise what is drawn, add {flags}.")
            }
        })
    }
}
