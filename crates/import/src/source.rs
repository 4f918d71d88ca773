use stepstool_core::{HeightMap, Params};

use crate::content::Content;
use crate::error::{Error, Result};
use crate::{Choice, Kind, Report, Setting, Settings, Turn, doubts, prepare};

/// A file that has been read.
#[derive(Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) format: &'static str,
    pub(crate) content: Content,
    pub(crate) notes: Vec<String>,
    pub(crate) doubts: Vec<String>,
    pub(crate) choices: Vec<Choice>,
}

/// A map that is ready to be planned on, and how it was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Prepared {
    /// The map, which knows where it lies in the file.
    pub map: HeightMap,
    /// The parameters to plan with: those that were given, with the `min_surface` and the
    /// `max_stack` in effect.
    pub params: Params,
    /// What was read and guessed.
    pub report: Report,
}

impl Source {
    /// Makes the map for a robot.
    pub fn prepare(&self, settings: &Settings, params: &Params) -> Result<Prepared> {
        let mut report = self.bare_report();
        // What is doubtful about a file is often why it gives no map.
        let map = self.make_map(settings, params, &mut report).map_err(|error| match error {
            Error::Settings { message, change } if !report.doubts.is_empty() => {
                let doubts = report.doubts.join(" ");
                Error::settings(format!("{message}. {}", doubts.trim_end_matches('.')), change)
            }
            other => other,
        })?;
        let params = overridden(&overridden(params, settings), &report.settings);
        Ok(Prepared { map, params, report })
    }

    /// The report that [`prepare`](Self::prepare) gives. Where that refuses, this has the settings
    /// so far and the problem.
    pub fn inspect(&self, settings: &Settings, params: &Params) -> Report {
        let mut report = self.bare_report();
        match self.make_map(settings, params, &mut report) {
            Ok(_) => report,
            Err(error) => Report { problem: Some(error.to_string()), map: None, ..report },
        }
    }

    fn make_map(
        &self,
        given: &Settings,
        params: &Params,
        report: &mut Report,
    ) -> Result<HeightMap> {
        // Unusable settings are refused last, so that the report still lists what can be set.
        let params = &overridden(params, given);
        let checked = given.validate().and_then(|()| Ok(params.validate()?));
        let (given, params) = match checked {
            Ok(()) => (*given, *params),
            Err(_) => (Settings::default(), Params::default()),
        };
        let map = prepare::make_map(&self.content, &given, &params, report);
        let lost = |units| doubts::lost_precision(&self.content, units, &params);
        report.doubts.extend(report.settings.unit().and_then(lost));
        let map = checked.and(map)?;
        report.doubts.extend(doubts::wrong_scale(&map, report, &given, &params));
        report.doubts.extend_from_slice(map.doubts());
        // Parameters hold for every map, though only some reports have anything to say of them.
        let is_parameter =
            |setting: &Setting| matches!(setting, Setting::MinSurface | Setting::MaxStack);
        for setting in Setting::ALL.into_iter().filter(|setting| !is_parameter(setting)) {
            // Where nothing can be turned, an automatic turn is rightly none.
            let is_met = setting == Setting::Turn && given.turn == Some(Turn::Auto);
            if given.describe(setting).is_some() && !report.applies.contains(&setting) && !is_met {
                let name = setting.name();
                report.notes.push(format!("The setting \"{name}\" does not apply to this file."));
            }
        }
        Ok(map.with_doubts(report.doubts.clone()))
    }

    fn bare_report(&self) -> Report {
        let (kind, count) = match &self.content {
            Content::Grid(grid) => (Kind::Grid, grid.values.len()),
            Content::Mesh(mesh) => (Kind::Mesh, mesh.triangles.len()),
            Content::Cloud(cloud) => match cloud.voxels {
                Some(voxels) => (Kind::Octree, voxels.occupied_leaves),
                None => (Kind::Cloud, cloud.points.len()),
            },
        };
        Report {
            name: self.name.clone(),
            format: self.format.to_owned(),
            kind,
            count,
            settings: Settings::default(),
            applies: Vec::new(),
            guessed: Vec::new(),
            close_ups: Vec::new(),
            readings: Vec::new(),
            choices: self.choices.clone(),
            extent: None,
            map: None,
            notes: self.notes.clone(),
            doubts: self.doubts.clone(),
            problem: None,
        }
    }
}

/// The parameters, with those that are also settings replaced where they are set.
fn overridden(params: &Params, settings: &Settings) -> Params {
    let mut params = *params;
    params.min_surface = settings.min_surface.unwrap_or(params.min_surface);
    params.max_stack = settings.max_stack.or(params.max_stack).filter(|most| *most < u32::MAX);
    params
}
