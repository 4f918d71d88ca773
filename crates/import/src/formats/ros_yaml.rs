//! The YAML file that ROS's map_server keeps beside an image.

use std::collections::BTreeMap;

use glam::DVec2;
use yaml_rust2::parser::{Event, Parser};

use super::text;
use crate::Unit;
use crate::content::{Grid, Meaning, Measure, Placement};
use crate::error::{Result, fault, quoted, require};

const MOST_BYTES: usize = 65_536;
/// What ROS 1's map_saver writes.
const USUAL_FREE: f64 = 0.196;
const USUAL_OCCUPIED: f64 = 0.65;

/// Each top-level key, with the scalars under it.
pub(super) struct MapInfo(BTreeMap<String, Vec<String>>);

pub(super) fn matches(start: &str) -> bool {
    let has = |key| {
        let mut entries = start.split(['\n', '\r', ',']).filter_map(|entry| entry.split_once(':'));
        entries.any(|(name, _)| name.trim_matches([' ', '{', '"', '\'']) == key)
    };
    has("resolution") && (has("image") || has("origin"))
}

/// The path of the image that a YAML names. If its syntax is broken the line is still looked for,
/// so that the two are opened together and the fault is told.
pub(super) fn image_path(bytes: &[u8]) -> Option<String> {
    if let Ok(info) = MapInfo::parse(bytes) {
        return info.image().map(str::to_owned);
    }
    let bytes = text::to_utf8(bytes);
    let text = text::decode(&bytes);
    let path = text::lines(&text).find_map(|(_, line)| line.trim().strip_prefix("image:"))?;
    Some(path.trim().trim_matches(['"', '\'']).to_owned())
}

impl MapInfo {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        require!(bytes.len() <= MOST_BYTES, "it is too long to describe a map");
        let bytes = text::to_utf8(bytes);
        let text = text::decode(&bytes);
        // Events rather than a tree: aliases and nesting then cost nothing.
        let mut parser = Parser::new_from_str(&text);
        let (mut entries, mut key, mut values, mut depth) = (BTreeMap::new(), None, Vec::new(), 0);
        loop {
            let token = parser.next_token();
            match token.map_err(|error| fault!("its YAML syntax is broken: {error}"))?.0 {
                Event::StreamEnd => return Ok(Self(entries)),
                Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
                Event::MappingEnd | Event::SequenceEnd => depth -= 1,
                Event::Scalar(name, ..) if depth == 1 && key.is_none() => {
                    key = Some(name);
                    continue;
                }
                Event::Scalar(value, ..) => values.push(value),
                _ => {}
            }
            if let Some(key) = key.take_if(|_| depth == 1) {
                entries.insert(key, std::mem::take(&mut values));
            }
        }
    }

    fn image(&self) -> Option<&str> {
        // Servers that give heights too keep them in a second image.
        self.word("elevation_image").or(self.word("image"))
    }

    /// Whether the greys are the odds that a pixel is occupied, and not heights.
    pub fn is_occupancy(&self) -> bool {
        let has_any = |keys: &[&str]| keys.iter().any(|key| self.0.contains_key(*key));
        has_any(&["mode", "occupied_thresh", "free_thresh"])
            && !has_any(&["min_height", "max_height", "elevation_image"])
    }

    fn word(&self, key: &str) -> Option<&str> {
        self.0.get(key)?.first().map(String::as_str)
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        Ok(self.numbers(key)?.first().copied())
    }

    /// As YAML 1.1 spells truth, or a number.
    fn is_true(&self, key: &str) -> Result<bool> {
        match self.word(key).unwrap_or_default().to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" => Ok(true),
            "false" | "no" | "n" | "off" | "" => Ok(false),
            other => text::number(other).map(|number| number != 0.0).ok_or_else(|| {
                fault!("its {key} is {}, which is neither true nor false", quoted(other))
            }),
        }
    }

    fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let number = |word: &String| {
            let number = text::number(word).filter(|number| number.is_finite());
            number.ok_or_else(|| fault!("its {key} is {}, which is not a number", quoted(word)))
        };
        self.0.get(key).into_iter().flatten().map(number).collect()
    }

    pub fn apply(&self, grid: &mut Grid) -> Result<()> {
        let [resolution] = self.numbers("resolution")?[..] else {
            return Err(fault!("it has no resolution"));
        };
        require!(resolution > 0.0, "its resolution must be above 0");
        let (lower_left, yaw) = match self.numbers("origin")?[..] {
            [] => (DVec2::ZERO, 0.0),
            [x, y] => (DVec2::new(x, y), 0.0),
            [x, y, yaw] => (DVec2::new(x, y), yaw),
            _ => return Err(fault!("its origin must be [x, y, yaw]")),
        };
        let across = DVec2::from_angle(yaw) * resolution;
        let down = -across.perp();
        let corner = lower_left - down * grid.values.nrows() as f64;
        let measure = Measure::Length(Unit::METRES);
        grid.placement = Some(Placement { corner, across, down, measure });
        // These two are grid_map's names for the heights of black and white.
        grid.height_range = [self.number("min_height")?, self.number("max_height")?];
        let Meaning::Grey { white } = grid.meaning else { return Ok(()) };
        let mode = self.word("mode").filter(|_| self.is_occupancy()).unwrap_or("trinary");
        // As Nav2's map_io: a raw level is itself the odds, and is never negated.
        let free = match mode.to_ascii_lowercase().as_str() {
            "raw" => f64::NEG_INFINITY..white * 0.5 / 255.0,
            "trinary" | "scale" => {
                if self.is_true("negate")? && self.word("elevation_image").is_none() {
                    grid.rescale(-1.0, white);
                }
                let free = self.number("free_thresh")?.unwrap_or(USUAL_FREE);
                let odds = free.min(self.number("occupied_thresh")?.unwrap_or(USUAL_OCCUPIED));
                // White is free even under a threshold of 0.
                white * (1.0 - odds.max(1e-9)) + 1e-9..f64::INFINITY
            }
            _ => {
                return Err(fault!(
                    "its mode is {}, and must be trinary, scale or raw",
                    quoted(mode)
                ));
            }
        };
        grid.free_levels = self.is_occupancy().then_some(free);
        Ok(())
    }
}
