//! One grey level from a pixel's channels.

/// Grey, grey and alpha, RGB or RGBA. Alpha below half is unknown.
pub(super) fn grey(channels: &[f64], white: f64) -> f64 {
    match *channels {
        [_, alpha] | [_, _, _, alpha] if alpha < white / 2.0 => f64::NAN,
        // Rec. 601 luma, written so that equal channels give exactly their own value.
        [red, green, blue, ..] => green + 0.299 * (red - green) + 0.114 * (blue - green),
        [grey, ..] => grey,
        [] => f64::NAN,
    }
}

/// Collects an image's grey levels, and notices real colour.
pub(super) struct Greys {
    pub levels: Vec<f64>,
    white: f64,
    coloured: usize,
}

impl Greys {
    pub fn new(pixels: usize, white: f64) -> Self {
        Self { levels: Vec::with_capacity(pixels), white, coloured: 0 }
    }

    pub fn push(&mut self, channels: &[f64]) {
        let level = grey(channels, self.white);
        if let [red, _, blue, ..] = *channels {
            let tint = (red - level).abs().max((blue - level).abs());
            self.coloured += usize::from(tint > self.white / 10.0);
        }
        self.levels.push(level);
    }

    pub fn finish(self, notes: &mut Vec<String>) -> Vec<f64> {
        if self.coloured > self.levels.len() / 100 {
            let note = "The image is in colour, and its brightness is read as height. \
                        That is wrong for a photograph or a rainbow colour scale.";
            notes.push(note.into());
        }
        self.levels
    }
}
