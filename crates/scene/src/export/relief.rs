//! The map's heights as an image. As shapes, a noisy scan would take a shape for each pixel.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use stepstool_core::Terrain;

/// From low to high. Lightness alone tells them apart, so the picture prints in grey.
pub(super) const HEIGHT_COLOURS: [[u8; 3]; 3] = [[246, 240, 226], [216, 196, 146], [150, 124, 78]];
pub(super) const UNKNOWN_COLOUR: [u8; 3] = [208, 214, 224];
pub(super) const NO_SURFACE_COLOUR: [u8; 3] = [112, 108, 110];

/// Some viewers blur whatever they enlarge, so a small map is stored enlarged to about this side.
const SHARP_SIDE: usize = 1500;

/// A PNG as a `data:` URL.
pub(super) fn relief_url(terrain: &Terrain, [low, high]: [f64; 2]) -> String {
    let (heights, surfaces) = (terrain.map().heights(), terrain.surface_pixels());
    let (rows, columns) = heights.dim();
    let zoom = (SHARP_SIDE / rows.max(columns)).max(1);
    let mut lines = Vec::new();
    for row in 0..rows {
        const AS_IS: u8 = 0;
        const AS_ABOVE: u8 = 2;
        lines.push(AS_IS);
        for column in 0..columns {
            let z = heights[[row, column]];
            let mut colour = height_colour((z - low) / (high - low).max(f64::MIN_POSITIVE));
            if z.is_nan() {
                colour = UNKNOWN_COLOUR;
            } else if surfaces[[row, column]] < 0 {
                colour = mixed(colour, NO_SURFACE_COLOUR, 0.8);
            }
            lines.extend(std::iter::repeat_n(colour, zoom).flatten());
        }
        for _ in 1..zoom {
            lines.push(AS_ABOVE);
            lines.resize(lines.len() + 3 * columns * zoom, 0);
        }
    }
    format!("data:image/png;base64,{}", STANDARD.encode(png(columns * zoom, rows * zoom, &lines)))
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

/// Wraps filtered RGB lines. An image library would add much to the page's first download.
fn png(width: usize, height: usize, lines: &[u8]) -> Vec<u8> {
    let [width, height] = [width, height].map(|side| (side as u32).to_be_bytes());
    let header = [&b"IHDR"[..], &width, &height, &[8, 2, 0, 0, 0]].concat();
    let data = [&b"IDAT"[..], &compress_to_vec_zlib(lines, 6)].concat();
    let mut bytes = b"\x89PNG\r\n\x1a\n".to_vec();
    for chunk in [&header[..], &data, b"IEND"] {
        bytes.extend((chunk.len() as u32 - 4).to_be_bytes());
        bytes.extend(chunk);
        bytes.extend(crc32(chunk).to_be_bytes());
    }
    bytes
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}
