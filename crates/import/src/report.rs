use std::fmt;

use serde::{Deserialize, Serialize};
use stepstool_core::HeightMap;

use crate::settings::short;
use crate::{Axis, Choice, Setting, Settings};

/// What was read, and what was guessed. Its `Display` is a few lines for a person.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Report {
    /// The name of the file that holds the map, of those that were given.
    pub name: String,
    /// Its format, in words for a person.
    pub format: String,
    /// What it holds.
    pub kind: Kind,
    /// Its pixels, triangles, finite points or occupied leaves.
    pub count: usize,
    /// The value in effect of each setting. A null ceiling or crop leaves nothing out.
    pub settings: Settings,
    /// The settings that mean something for this file.
    pub applies: Vec<Setting>,
    /// Those of them that were neither given nor stated by the file.
    pub guessed: Vec<Setting>,
    /// If the guess of `up` was a close call, the directions to choose from, the guess first.
    #[serde(default)]
    pub close_ups: Vec<Axis>,
    /// For a picture with no scale, the ways to read it, the likeliest first.
    #[serde(default)]
    pub readings: Vec<PictureReading>,
    /// The topic and the layer, for a file that has such.
    #[serde(default)]
    pub choices: Vec<Choice>,
    /// The bounds before any crop or ceiling, in metres in the upright frame: the least x, y and
    /// z, then the greatest.
    pub extent: Option<[f64; 6]>,
    /// The prepared map's size, or null if there is a problem.
    pub map: Option<MapSize>,
    /// What was left out, changed or assumed, as sentences.
    pub notes: Vec<String>,
    /// Why the file may have been misread, as sentences. Plans repeat them as warnings.
    #[serde(default)]
    pub doubts: Vec<String>,
    /// Why these settings give no map.
    pub problem: Option<String>,
}

/// One way to read a picture that has no scale. [`Settings::reading`] chooses one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct PictureReading {
    /// A few words, such as "Dark is high".
    pub title: String,
    /// What it does to the picture, as sentences.
    pub description: String,
}

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// Rows of heights or of grey levels.
    Grid,
    /// Triangles.
    Mesh,
    /// Points.
    Cloud,
    /// An OctoMap's voxels.
    Octree,
}

/// The size and place of a prepared map.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[non_exhaustive]
pub struct MapSize {
    /// Pixels down.
    pub rows: usize,
    /// Pixels across.
    pub cols: usize,
    /// Metres to a pixel.
    pub resolution: f64,
    /// Its sides in the crop's coordinates: the x of the left, the y of the top, the x of the
    /// right and the y of the bottom.
    pub edges: [f64; 4],
}

impl MapSize {
    pub(crate) fn of(map: &HeightMap, [left, top]: [f64; 2], y_runs_up: bool) -> Self {
        let ((rows, cols), resolution) = (map.heights().dim(), map.resolution());
        let down = if y_runs_up { -resolution } else { resolution };
        let edges = [left, top, left + cols as f64 * resolution, top + rows as f64 * down];
        Self { rows, cols, resolution, edges }
    }
}

impl Report {
    /// The guesses in one line, then the notes: what to tell someone who did not ask for more.
    /// The doubts are not among them, since the plan has those.
    pub fn remarks(&self) -> Vec<String> {
        let chosen = self.choices.iter().filter(|choice| choice.guessed);
        let chosen = chosen.map(|choice| format!("{} {}", choice.name, choice.value));
        let settled = self.guessed.iter().map(|setting| {
            let value = self.settings.describe(*setting).unwrap_or_else(|| "none".into());
            format!("{} {value}", setting.name())
        });
        let guesses: Vec<String> = chosen.chain(settled).collect();
        let line = (!guesses.is_empty()).then(|| format!("Guessed: {}.", guesses.join("; ")));
        line.into_iter().chain(self.notes.iter().cloned()).collect()
    }

    /// Records that a setting applies, and returns its value: the given one, or else the guess.
    pub(crate) fn settle<T>(
        &mut self,
        setting: Setting,
        given: Option<T>,
        guess: impl FnOnce() -> T,
    ) -> T {
        self.applies.push(setting);
        given.unwrap_or_else(|| {
            self.guessed.push(setting);
            guess()
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, things) = match self.kind {
            Kind::Grid => ("a grid", "pixels"),
            Kind::Mesh => ("a mesh", "triangles"),
            Kind::Cloud => ("a cloud", "points"),
            Kind::Octree => ("an octree", "occupied leaves"),
        };
        write!(out, "{}: {}, {kind} of {} {things}", self.name, self.format, self.count)?;
        if let Some(extent) = self.extent {
            let [x0, y0, z0, x1, y1, z1] = extent.map(short);
            write!(out, "\n  {:14}x {x0} to {x1}, y {y0} to {y1}, z {z0} to {z1} m", "extent")?;
        }
        for Choice { name, value, options, guessed } in &self.choices {
            let mark = if *guessed { " (guessed)" } else { "" };
            write!(out, "\n  {name:14}{}{mark}", value.escape_debug())?;
            let mut others = options.iter().filter(|option| *option != value);
            others.try_for_each(|other| write!(out, "\n  {:14}or {}", "", other.escape_debug()))?;
        }
        for setting in &self.applies {
            let value = self.settings.describe(*setting).unwrap_or_else(|| "none".into());
            let mark = if self.guessed.contains(setting) { " (guessed)" } else { "" };
            write!(out, "\n  {:14}{value}{mark}", setting.name())?;
        }
        if let Some(MapSize { rows, cols, resolution, .. }) = self.map {
            write!(out, "\n  {:14}{cols} by {rows} pixels of {} m", "map", short(resolution))?;
        }
        self.notes.iter().try_for_each(|note| write!(out, "\n{note}"))?;
        self.doubts.iter().try_for_each(|doubt| write!(out, "\nWarning: {doubt}"))?;
        self.problem.iter().try_for_each(|problem| write!(out, "\nNo map: {problem}"))
    }
}
