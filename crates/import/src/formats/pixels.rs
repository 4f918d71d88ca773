//! One grey level from a pixel's channels.

/// Turns an image's pixels grey, and notices real colour.
pub(super) struct Greys {
    white: f64,
    pixels: usize,
    coloured: usize,
}

impl Greys {
    pub fn new(white: f64) -> Self {
        Self { white, pixels: 0, coloured: 0 }
    }

    /// Of grey, grey and alpha, RGB or RGBA. Alpha below half is unknown.
    pub fn level(&mut self, channels: &[f64]) -> f64 {
        self.pixels += 1;
        match *channels {
            [_, alpha] | [_, _, _, alpha] if alpha < self.white / 2.0 => f64::NAN,
            [red, green, blue, ..] => {
                let tint = (red - green).abs().max((blue - green).abs());
                self.coloured += usize::from(tint > self.white / 10.0);
                // Rec. 601 luma, written so that equal channels give exactly their own value.
                green + 0.299 * (red - green) + 0.114 * (blue - green)
            }
            [grey, ..] => grey,
            [] => f64::NAN,
        }
    }

    pub fn finish(self, notes: &mut Vec<String>) {
        if self.coloured > self.pixels / 100 {
            let note = "The image is in colour, and its brightness is read as height. \
                        That is wrong for a photograph or a rainbow colour scale.";
            notes.push(note.into());
        }
    }
}
