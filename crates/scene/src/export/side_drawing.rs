//! One structure seen from the side, for the build sheet.

use stepstool_core::{Params, SideView, Site, Structure, Top};

use super::geometry::{Piece, pieces, range};
use super::markup::{BLOCK_COLOUR, INK, WEDGE_COLOUR, put};

/// Pixels to a block's length.
const CELL: f64 = 30.0;
/// Pixels of ground under the lowest point, which hold the columns' numbers.
const FOOT: f64 = 21.0;

/// The origin is on the left, and under each column stands its number of pieces.
pub(super) fn side_drawing(site: &Site, structure: &Structure, params: &Params) -> String {
    let pieces = pieces(site.terrain().map(), structure, params);
    let (landing, scale) = (params.block, CELL / params.block_length());
    let end = structure.columns.len() as f64 * params.block_length() + landing;
    let SideView { mut profile, overhead, .. } = site.side_view(structure);
    profile.retain(|[along, _]| (-landing..=end).contains(along));

    let corners = pieces.iter().flat_map(Piece::outline).chain(profile.iter().copied());
    let [low, mut high] = range(corners.map(|[_, z]| z));
    // What hangs further up is of no concern to the builder.
    let in_view = high + 2.0 * params.robot_height();
    let overhead: Vec<_> = overhead.into_iter().filter(|[_, z]| *z <= in_view).collect();
    high = overhead.iter().fold(high, |high, [_, z]| high.max(*z));
    let bottom = low - FOOT / scale;
    let polygon = |corners: &[[f64; 2]]| {
        let pair =
            |&[along, z]: &[f64; 2]| format!("{:.1},{:.1}", along * scale, (high - z) * scale);
        corners.iter().map(pair).collect::<Vec<_>>().join(" ")
    };

    // Each sample is level as far as the next, so that cliffs stay upright.
    let mut ground = vec![[end, bottom], [-landing, bottom]];
    let mut from = -landing;
    for (index, &[along, z]) in profile.iter().enumerate() {
        let to = profile.get(index + 1).map_or(end, |[next, _]| along.midpoint(*next));
        ground.extend([[from, z], [to, z]]);
        from = to;
    }

    let (width, height) = ((end + landing) * scale, (high - bottom) * scale + 2.0);
    let (mut svg, left) = (String::new(), -landing * scale);
    put!(
        svg,
        r##"<svg width="{width:.0}" height="{height:.0}" viewBox="{left:.0} -2 {width:.0} {height:.0}" role="img" aria-label="Side view" font-size="12" text-anchor="middle">
<polygon points="{}" fill="#e2d5b4"/>"##,
        polygon(&ground)
    );
    for [along, z] in overhead {
        let (x, y) = (along * scale, (high - z) * scale);
        put!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="1.5" fill="{INK}"/>"#);
    }
    for piece in &pieces {
        let fill = if piece.shape == Top::Block { BLOCK_COLOUR } else { WEDGE_COLOUR };
        put!(
            svg,
            r##"<polygon points="{}" fill="{fill}" stroke="#fff"/>"##,
            polygon(&piece.outline())
        );
    }
    for (index, column) in structure.columns.iter().enumerate() {
        let (x, y) = ((index as f64 + 0.5) * CELL, height - 8.0);
        put!(svg, r#"<text x="{x}" y="{y:.0}" fill="{INK}">{}</text>"#, column.height);
    }
    svg + "</svg>"
}
