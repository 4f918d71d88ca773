//! From an image's channels to one value a pixel.

mod packed;
mod scales;

use scales::Scale;

use super::Reading;
use crate::Unit;
use crate::content::{Grid, Meaning};

/// How a colour is read is decided on about this many pixels.
const SAMPLES: usize = 5000;
/// Channels that differ by less than this, of 255, are a grey.
const LEAST_TINT: u8 = 26;

type Rgb = [u8; 3];

/// How colours are read depends on the whole image, so [`value`](Self::value) only keeps the three
/// channels, 16 bits each, in the pixel's `f64`, and [`finish`](Self::finish) reads them.
pub(super) struct Pixels {
    white: f64,
    is_rgb: bool,
    is_lossy: bool,
}

impl Pixels {
    pub fn new(white: f64) -> Self {
        Self { white, is_rgb: false, is_lossy: false }
    }

    /// Of grey, grey and alpha, RGB or RGBA. Alpha below half is unknown.
    pub fn value<Level: Copy + Into<f64>>(&mut self, channels: &[Level]) -> f64 {
        match *channels {
            [_, alpha] | [_, _, _, alpha] if alpha.into() < self.white / 2.0 => f64::NAN,
            [red, green, blue, ..] => {
                self.is_rgb = true;
                (red.into() * 65536.0 + green.into()) * 65536.0 + blue.into()
            }
            [grey, ..] => grey.into(),
            [] => f64::NAN,
        }
    }

    /// An image of a byte to a channel.
    pub fn grid_of_bytes(
        [rows, cols]: [usize; 2],
        bytes: &[u8],
        is_lossy: bool,
        reading: &mut Reading,
    ) -> crate::error::Result<Grid> {
        let count = (bytes.len() / (rows * cols).max(1)).clamp(1, 4);
        let mut pixels = Self { is_lossy, ..Self::new(255.0) };
        let values = bytes.chunks_exact(count).map(|pixel| pixels.value(pixel));
        let grid = Grid::new(rows, cols, values.collect(), Meaning::Grey { white: 255.0 })?;
        Ok(pixels.finish(grid, reading))
    }

    pub fn finish(self, mut grid: Grid, reading: &mut Reading) -> Grid {
        if self.is_lossy {
            let note = "The image's compression is lossy, which blurs edges and roughens the ground \
                        beside them. A PNG of the same heights would give a truer plan.";
            reading.notes.push(note.into());
        }
        if self.is_rgb && reading.is_occupancy {
            read_each(&mut grid, |value| channels(value).iter().sum::<f64>() / 3.0);
        } else if self.is_rgb {
            reading.doubts.extend(self.read_colours(&mut grid));
        }
        grid
    }

    /// Returns what was guessed, if the image is more than grey.
    fn read_colours(&self, grid: &mut Grid) -> Option<String> {
        let rgb = |value| channels(value).map(|level| (level / self.white * 255.0).round() as u8);
        // An odd stride, so that it seldom falls in step with the rows.
        let stride = (grid.values.len() / SAMPLES) | 1;
        let known = grid.values.iter().step_by(stride).filter(|value| !value.is_nan());
        let sample: Vec<Rgb> = known.map(|value| rgb(*value)).collect();
        let is_coloured =
            sample.iter().filter(|colour| is_tinted(**colour)).count() * 100 > sample.len();
        let scale = is_coloured.then(|| Scale::fitting(&sample, self.is_lossy)).flatten();
        // Terrarium's sea level is also the top of jet, so only a scale that has every colour wins.
        let may_be_packed = is_coloured && self.white == 255.0 && !self.is_lossy;
        let packing = (may_be_packed && scale.as_ref().is_none_or(|(_, is_exact)| !is_exact))
            .then(|| packed::fitting(&sample))
            .flatten();
        if let Some(packing) = packing {
            read_each(grid, |value| packing.height(rgb(value)));
            (grid.meaning, grid.units) = (Meaning::Heights, Some(Unit::METRES));
            return Some(format!(
                "The colours are read as heights packed in red, green and blue, the {} way. If \
                 they are not, save the heights as a grey image.",
                packing.name
            ));
        }
        if let Some((mut scale, _)) = scale {
            let mut strays = 0;
            read_each(grid, |value| {
                let level = scale.level(rgb(value));
                strays += usize::from(level.is_none());
                level.map_or(f64::NAN, f64::from)
            });
            grid.meaning = Meaning::Grey { white: 255.0 };
            let rest = format!(
                " {strays} pixels of other colours are unknown: crop away any axes and colour bar."
            );
            return Some(format!(
                "The colours are read as the colour map \"{}\", whose two ends are the height \
                 range.{}",
                scale.name,
                if strays > 0 { &rest } else { "" }
            ));
        }
        // Rec. 601 luma, written so that equal channels give exactly their own value.
        let luma =
            |[red, green, blue]: [f64; 3]| green + 0.299 * (red - green) + 0.114 * (blue - green);
        read_each(grid, |value| luma(channels(value)));
        let doubt = "The image is in colour, and its brightness is read as height. That is wrong \
                     for a photograph, an unknown colour map, or heights packed in the channels.";
        is_coloured.then(|| doubt.into())
    }
}

fn channels(value: f64) -> [f64; 3] {
    [32, 16, 0].map(|shift| f64::from((value as u64 >> shift) as u16))
}

fn read_each(grid: &mut Grid, mut read: impl FnMut(f64) -> f64) {
    grid.values.mapv_inplace(|value| if value.is_nan() { value } else { read(value) });
}

fn is_tinted([red, green, blue]: Rgb) -> bool {
    red.abs_diff(green).max(blue.abs_diff(green)) >= LEAST_TINT
}
