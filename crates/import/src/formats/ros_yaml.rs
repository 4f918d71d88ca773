//! The YAML file that ROS's map_server keeps beside an image.

use std::collections::BTreeMap;

use glam::DVec2;
use yaml_rust2::parser::{Event, Parser};

use super::text;
use crate::Units;
use crate::content::{Grid, Meaning, Measure, Placement};
use crate::error::{Result, fault, quoted, require};

const MOST_BYTES: usize = 65_536;

/// Each top-level key, with the scalars under it.
pub(super) struct MapInfo(BTreeMap<String, Vec<String>>);

pub(super) fn matches(start: &str) -> bool {
    let has = |key| {
        text::lines(start).any(|(_, line)| line.trim_start_matches([' ', '{']).starts_with(key))
    };
    has("resolution:") && (has("image:") || has("origin:"))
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
            match parser.next_token().map_err(|error| fault!("{error}"))?.0 {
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

    pub fn image(&self) -> Option<&str> {
        self.0.get("image")?.first().map(String::as_str)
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
        let measure = Measure::Length(Units::Metres);
        grid.placement = Some(Placement { corner, across, down, measure });
        let negate = self.0.get("negate").and_then(|values| values.first());
        if let (Meaning::Grey { white }, Some("1" | "true")) =
            (grid.meaning, negate.map(String::as_str))
        {
            grid.values.mapv_inplace(|level| white - level);
        }
        // These two are grid_map's names for the heights of black and white.
        if let ([low], [high]) =
            (&self.numbers("min_height")?[..], &self.numbers("max_height")?[..])
        {
            grid.height_range = Some([*low, *high]);
        }
        Ok(())
    }
}
