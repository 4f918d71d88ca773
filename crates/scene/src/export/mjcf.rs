//! A world for MuJoCo.

use stepstool_core::{HeightMap, Params, Plan};

use super::geometry::{range, underside};
use super::markup::{Escaped, put};
use super::world::{
    BLOCK_RGBA, ROUTE_RADIUS, ROUTE_RGBA, Solid, TERRAIN_RGBA, WEDGE_RGBA, box_allowance,
    close_boxes, departure, legs, numbers, route, structure_solids, terrain_boxes,
};

/// A height field is written in whole tenths of a millimetre, which keeps the file small.
const LEVELS_TO_A_METRE: f64 = 10_000.0;

/// The terrain and its structures as one MJCF file, in the frame of [`stl`](super::stl).
///
/// Each piece is a box or a convex wedge. The terrain is boxes, or a height field if it is rough
/// and has no levels. Rough levels are boxes within a quarter of `cliff` of them.
/// The sites `start`, and `route_1`, `route_2` and so on, lie on the ground. There is no robot, and
/// no option or default that would change one that is added. `title` is plain text.
pub fn mjcf(map: &HeightMap, plan: &Plan, title: &str) -> String {
    let params = &plan.params;
    let [x, y, z] =
        [params.block_length(), params.block, params.block_height()].map(|side| side / 2.0);
    let wedge = [-y, y].map(|y| [-x, y, -z, x, y, -z, x, y, z]);
    let mut assets = format!(r#"<mesh name="wedge" vertex="{}"/>"#, numbers(wedge.as_flattened()));
    let mut bodies = String::new();
    put!(bodies, r#"<body name="terrain">"#);
    let boxes = match map.levels() {
        None => terrain_boxes(map, params, 0.0, box_allowance(map)),
        Some(_) => close_boxes(map, params, usize::MAX).map(|(boxes, _)| boxes),
    };
    match boxes {
        Some(boxes) => boxes.iter().for_each(|solid| put_geom(&mut bodies, solid, TERRAIN_RGBA)),
        None => put_height_field(&mut assets, &mut bodies, map, params),
    }
    put!(bodies, "</body>");
    for (number, structure) in (1..).zip(&plan.structures) {
        put!(bodies, r#"<body name="structure_{number}">"#);
        for solid in structure_solids(map, structure, params) {
            put_geom(&mut bodies, &solid, if solid.is_wedge { WEDGE_RGBA } else { BLOCK_RGBA });
        }
        put!(bodies, "</body>");
    }
    put_route(&mut bodies, &route(map, plan), ROUTE_RADIUS * params.block);
    format!(
        r#"<mujoco model="{}">
<asset>
{assets}
</asset>
<worldbody>
<light directional="true" dir="0.3 0.5 -1"/>
{bodies}</worldbody>
</mujoco>
"#,
        Escaped(title)
    )
}

/// Unlike angles, axes do not depend on the compiler's settings.
fn facing([dx, dy]: [f64; 2]) -> String {
    format!(r#"xyaxes="{}""#, numbers(&[dx, dy, 0.0, -dy, dx, 0.0]))
}

fn put_geom(xml: &mut String, solid: &Solid, rgba: &str) {
    let shape = if solid.is_wedge {
        r#"type="mesh" mesh="wedge""#.into()
    } else {
        format!(r#"type="box" size="{}""#, numbers(&solid.size.map(|side| side / 2.0)))
    };
    let (centre, axes) = (numbers(&solid.centre), facing(solid.heading));
    put!(xml, r#"<geom {shape} pos="{centre}" {axes} rgba="{rgba}"/>"#);
}

/// It has a corner at the centre of each pixel. It cannot have holes, so unknown pixels are pits.
fn put_height_field(assets: &mut String, bodies: &mut String, map: &HeightMap, params: &Params) {
    let (heights, base) = (map.heights(), underside(map, params));
    let level = |z: &f64| ((z.max(base) - base) * LEVELS_TO_A_METRE).round();
    // MuJoCo stretches the levels to fill the field's height.
    let [low, high] =
        range(heights.iter().map(level)).map(|level| base + level / LEVELS_TO_A_METRE);
    let (rows, columns) = heights.dim();
    let halved = |pixels: usize| pixels as f64 * map.resolution() / 2.0;
    let height = (high - low).max(1.0 / LEVELS_TO_A_METRE);
    let size = numbers(&[halved(columns - 1), halved(rows - 1), height, params.block]);
    put!(
        assets,
        r#"<hfield name="terrain" nrow="{rows}" ncol="{columns}" size="{size}" elevation=""#
    );
    for row in heights.rows() {
        put!(assets, "{}", numbers(&row.iter().map(level).collect::<Vec<_>>()));
    }
    assets.push_str(r#""/>"#);
    let centre = numbers(&[halved(columns), halved(rows), low]);
    put!(bodies, r#"<geom type="hfield" hfield="terrain" pos="{centre}" rgba="{TERRAIN_RGBA}"/>"#);
}

/// Sites are seen, and never collide.
fn put_route(xml: &mut String, route: &[[f64; 3]], radius: f64) {
    let look = |radius| format!(r#"size="{}" rgba="{ROUTE_RGBA}""#, numbers(&[radius]));
    if let Some((start, heading)) = departure(route) {
        let (at, axes, look) = (numbers(&start), facing(heading), look(4.0 * radius));
        put!(xml, r#"<site name="start" pos="{at}" {axes} {look}/>"#);
    }
    let look = look(radius);
    for (number, point) in (1..).zip(route) {
        put!(xml, r#"<site name="route_{number}" pos="{}" {look}/>"#, numbers(point));
    }
    for (ends, _) in legs(route) {
        put!(xml, r#"<site type="capsule" fromto="{}" {look}/>"#, numbers(ends.as_flattened()));
    }
}
