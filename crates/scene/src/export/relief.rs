//! The map's heights as an image. As shapes, a noisy scan would take a shape for each pixel.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use stepstool_core::{StoreyView, Terrain};

use super::geometry::range;

/// From low to high. Lightness alone tells them apart, so the picture prints in grey.
pub(super) const HEIGHT_COLOURS: [[u8; 3]; 3] = [[246, 240, 226], [216, 196, 146], [150, 124, 78]];
pub(super) const UNKNOWN_COLOUR: [u8; 3] = [208, 214, 224];
pub(super) const NO_SURFACE_COLOUR: [u8; 3] = [112, 108, 110];

/// Some viewers blur whatever they enlarge, so a small map is stored enlarged to about this side.
const SHARP_SIDE: usize = 1500;

/// How much of its colour a table lends to the floor that is seen under it.
const OVERHEAD_SHARE: f64 = 0.5;

/// Returns a PNG as a `data:` URL, and the heights at the ends of its scale of colours.
pub(super) fn relief(terrain: &Terrain, view: &StoreyView) -> (String, [f64; 2]) {
    let layers =
        [&view.ground, &view.tops].map(|heights| (heights, terrain.surfaces_shown_by(heights)));
    // A wall or a stray point would otherwise use up the scale.
    let pixels = layers.iter().flat_map(|(heights, surfaces)| heights.iter().zip(surfaces));
    let [low, high] = range(pixels.filter(|(_, surface)| **surface >= 0).map(|(z, _)| *z));
    let colour = |row, column| {
        let [ground, top] = layers.each_ref().map(|(heights, surfaces)| {
            let z: f64 = heights[[row, column]];
            let colour = height_colour(((z - low) / (high - low).max(1e-9)).clamp(0.0, 1.0));
            match surfaces[[row, column]] {
                _ if z.is_nan() => UNKNOWN_COLOUR,
                ..0 => mixed(colour, NO_SURFACE_COLOUR, 0.8),
                _ => colour,
            }
        });
        mixed(ground, top, OVERHEAD_SHARE)
    };
    let (rows, columns) = view.ground.dim();
    let zoom = (SHARP_SIDE / rows.max(columns)).max(1);
    let line = |row| {
        let colours =
            (0..columns).flat_map(|column| std::iter::repeat_n(colour(row, column), zoom));
        colours.flatten().collect::<Vec<u8>>().repeat(zoom)
    };
    let pixels: Vec<u8> = (0..rows).flat_map(line).collect();
    let png = encode_png(columns * zoom, rows * zoom, &pixels).expect("the pixels fit their size");
    (format!("data:image/png;base64,{}", STANDARD.encode(png)), [low, high])
}

fn height_colour(share: f64) -> [u8; 3] {
    let [low, middle, high] = HEIGHT_COLOURS;
    if share < 0.5 {
        mixed(low, middle, 2.0 * share)
    } else {
        mixed(middle, high, 2.0 * share - 1.0)
    }
}

fn mixed(from: [u8; 3], to: [u8; 3], share: f64) -> [u8; 3] {
    [0, 1, 2].map(|i| (f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share).round() as u8)
}

fn encode_png(width: usize, height: usize, pixels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
