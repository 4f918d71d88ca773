//! One structure seen from the side, for the build sheet.

use stepstool_core::{Site, Structure};

use super::geometry::{pieces, range};
use super::markup::{BLOCK_COLOUR, INK, WEDGE_COLOUR, put};

/// Pixels to a block's side.
const CELL: f64 = 30.0;

/// The origin is on the left, and under each column stands its number of pieces.
pub(super) fn side_drawing(site: &Site, structure: &Structure, block: f64) -> String {
    let pieces = pieces(site.terrain().map(), structure, block);
    let end = (structure.columns.len() + 1) as f64 * block;
    let mut profile = site.side_view(structure).profile;
    profile.retain(|[along, _]| (-block..=end).contains(along));

    let corners = pieces.iter().flat_map(|piece| &piece.outline).chain(&profile);
    let [low, high] = range(corners.map(|&[_, z]| z));
    let bottom = low - 0.7 * block;
    let scale = CELL / block;
    let polygon = |corners: &[[f64; 2]]| {
        let pair =
            |&[along, z]: &[f64; 2]| format!("{:.1},{:.1}", along * scale, (high - z) * scale);
        corners.iter().map(pair).collect::<Vec<_>>().join(" ")
    };

    // Each sample is level as far as the next, so that cliffs stay upright.
    let mut ground = vec![[end, bottom], [-block, bottom]];
    let mut from = -block;
    for (index, &[along, z]) in profile.iter().enumerate() {
        let to = profile.get(index + 1).map_or(end, |[next, _]| along.midpoint(*next));
        ground.extend([[from, z], [to, z]]);
        from = to;
    }

    let (width, height) = ((end + block) * scale, (high - bottom) * scale + 2.0);
    let mut svg = String::new();
    put!(
        svg,
        r##"<svg width="{width:.0}" height="{height:.0}" viewBox="-{CELL} -2 {width:.0} {height:.0}" role="img" aria-label="Side view" font-size="12" text-anchor="middle">
<polygon points="{}" fill="#e2d5b4"/>"##,
        polygon(&ground)
    );
    for piece in &pieces {
        let fill = if piece.is_wedge { WEDGE_COLOUR } else { BLOCK_COLOUR };
        put!(
            svg,
            r##"<polygon points="{}" fill="{fill}" stroke="#fff"/>"##,
            polygon(&piece.outline)
        );
    }
    for (index, column) in structure.columns.iter().enumerate() {
        let (x, y) = ((index as f64 + 0.5) * CELL, height - 8.0);
        put!(svg, r#"<text x="{x}" y="{y:.0}" fill="{INK}">{}</text>"#, column.height);
    }
    svg + "</svg>"
}
