//! The colour maps that plotting programs draw heights in.

use std::collections::HashMap;

use glam::Vec3;

use super::{Rgb, is_tinted};

/// How far from a scale's colours, in levels of 255, a colour may lie and count as one of them:
/// by rounding alone, by a program's own version of the scale, and after lossy compression.
const ROUNDING: f32 = 3.0;
const NEAR: f32 = 12.0;
const NEAR_IF_LOSSY: f32 = 24.0;
/// Lossy compression mixes the colours along an edge, and those pixels are ground too.
const MIXED: f32 = 120.0;
/// The scale must hold most of the tinted pixels, and enough of all. The rest may be a plot's margins.
const SHARE_OF_TINTED: f32 = 0.8;
const SHARE_OF_ALL: f32 = 0.25;
/// With more than this share off the scale, the tinted pixels on it must show relief. A logo's one
/// colour lies on some scale too.
const FEW_STRAYS: f32 = 0.02;
/// The least relief, in levels, once the outermost hundredth at each end is left out.
const LEAST_RELIEF: u8 = 16;

pub(super) struct Scale {
    pub name: &'static str,
    /// One for each level.
    colours: Vec<Vec3>,
    is_lossy: bool,
    nearest: HashMap<Rgb, (u8, f32)>,
}

impl Scale {
    fn parse(line: &'static str, is_lossy: bool) -> Option<Self> {
        let (name, stops) = line.split_once(' ').filter(|(name, _)| *name != "#")?;
        let mut colours: Vec<Vec3> = Vec::new();
        for stop in stops.split(' ') {
            let (level, colour) = stop.split_once(':')?;
            let [_, rgb @ ..] = u32::from_str_radix(colour, 16).ok()?.to_be_bytes();
            let to = Vec3::from(rgb.map(f32::from));
            let from = colours.last().copied().unwrap_or(to);
            let count = level.parse::<usize>().ok()? + 1 - colours.len();
            colours.extend((1..=count).map(|step| from.lerp(to, step as f32 / count as f32)));
        }
        Some(Self { name, colours, is_lossy, nearest: HashMap::new() })
    }

    /// The scale that the colours lie closest to, if they lie on one, and whether all do exactly.
    pub fn fitting(sample: &[Rgb], is_lossy: bool) -> Option<(Self, bool)> {
        let near = if is_lossy { NEAR_IF_LOSSY } else { NEAR };
        let tinted = sample.iter().filter(|colour| is_tinted(**colour)).count() as f32;
        let scales =
            include_str!("scales.txt").lines().filter_map(|line| Self::parse(line, is_lossy));
        let fits = scales.filter_map(|mut scale| {
            let (mut on, mut misfit, mut worst) = (0.0, 0.0, 0.0_f32);
            let mut levels = Vec::new();
            for &colour in sample {
                let (level, distance) = scale.nearest(colour);
                on += f32::from(distance <= near);
                levels.extend((distance <= near && is_tinted(colour)).then_some(level));
                if is_tinted(colour) {
                    misfit += distance.min(2.0 * near);
                }
                worst = worst.max(distance);
            }
            let share_on = on / sample.len() as f32;
            let holds_enough =
                levels.len() as f32 >= SHARE_OF_TINTED * tinted && share_on >= SHARE_OF_ALL;
            (holds_enough && (share_on >= 1.0 - FEW_STRAYS || relief(levels) >= LEAST_RELIEF))
                .then_some((misfit, scale, worst <= ROUNDING))
        });
        fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, scale, is_exact)| (scale, is_exact))
    }

    /// None for a colour that is not on the scale.
    pub fn level(&mut self, colour: Rgb) -> Option<u8> {
        let (level, distance) = self.nearest(colour);
        let is_paper = colour.iter().all(|channel| *channel > 230);
        let reach = if self.is_lossy && !is_paper { MIXED } else { NEAR };
        (distance <= reach).then_some(level)
    }

    fn nearest(&mut self, colour: Rgb) -> (u8, f32) {
        *self.nearest.entry(colour).or_insert_with(|| {
            let colour = Vec3::from(colour.map(f32::from));
            let all = (0..=u8::MAX).zip(self.colours.iter().map(|own| own.distance(colour)));
            all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f32::MAX))
        })
    }
}

fn relief(mut levels: Vec<u8>) -> u8 {
    levels.sort_unstable();
    let outermost = levels.len() / 100;
    match levels[outermost..levels.len() - outermost] {
        [least, .., greatest] => greatest - least,
        _ => 0,
    }
}
