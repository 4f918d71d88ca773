//! A world for Gazebo.

use std::f64::consts::FRAC_PI_2;

use stepstool_core::{HeightMap, Params, Plan};

use super::markup::{put, rounded};
use super::world::{
    BLOCK_RGBA, ROUTE_RADIUS, ROUTE_RGBA, Solid, TERRAIN_RGBA, WEDGE_RGBA, close_boxes, departure,
    legs, numbers, route, structure_solids,
};
use crate::Error;

/// Makes a file of about 80 MB.
const MAX_BOXES: usize = 200_000;
/// The thickness of the plate that a wedge collides as, as a share of the wedge's own under its
/// slope. The plate's lower edges jut this far into what is under and behind the wedge.
const PLATE_SHARE: f64 = 1.0 / 8.0;

/// The terrain and its structures as one SDFormat 1.7 file, in the frame of [`stl`](super::stl).
///
/// A block is a box. A wedge looks like an extruded triangle, and collides as a tilted box. The
/// terrain is boxes, which on rough ground are within a quarter of `cliff` of the map. The frames
/// `start`, and `route_1`, `route_2` and so on, lie on the ground. There is no robot.
pub fn sdf(map: &HeightMap, plan: &Plan) -> Result<String, Error> {
    let (boxes, tolerance) = terrain(map, &plan.params)?;
    let mut xml = String::new();
    put!(
        xml,
        r#"<?xml version="1.0"?>
<sdf version="1.7">
<world name="stepstool">
<light name="sun" type="directional"><direction>0.3 0.5 -1</direction></light>
<!-- The terrain's boxes are within {} mm of the map. -->"#,
        rounded(tolerance * 1000.0, 2)
    );
    put_solids(&mut xml, "terrain", &boxes, TERRAIN_RGBA);
    for (number, structure) in (1..).zip(&plan.structures) {
        let solids = structure_solids(map, structure, &plan.params);
        put_solids(&mut xml, &format!("structure_{number}"), &solids, BLOCK_RGBA);
    }
    put_route(&mut xml, &route(map, plan), ROUTE_RADIUS * plan.params.block);
    Ok(xml + "</world>\n</sdf>\n")
}

/// A height map would need an image beside the file, and would blur the cliffs.
fn terrain(map: &HeightMap, params: &Params) -> Result<(Vec<Solid>, f64), Error> {
    close_boxes(map, params, MAX_BOXES).ok_or_else(|| {
        Error::TooLarge(format!(
            "the terrain needs more than {MAX_BOXES} boxes: crop the map, or write MJCF, which has \
             no such limit"
        ))
    })
}

fn put_model(xml: &mut String, name: &str, parts: &str) {
    put!(xml, r#"<model name="{name}"><static>true</static><link name="link">"#);
    put!(xml, "{parts}</link></model>");
}

fn put_visual(xml: &mut String, number: usize, shape: &str, rgba: &str) {
    let material =
        format!("<material><ambient>{rgba}</ambient><diffuse>{rgba}</diffuse></material>");
    put!(xml, r#"<visual name="visual_{number}">{shape}{material}</visual>"#);
}

fn put_solids(xml: &mut String, name: &str, solids: &[Solid], box_rgba: &str) {
    let mut parts = String::new();
    for (number, solid) in (1..).zip(solids) {
        let (collision, visual, rgba) = if solid.is_wedge {
            (slope_plate(solid), prism(solid), WEDGE_RGBA)
        } else {
            let shape = box_shape(solid.centre, [0.0, 0.0, yaw(solid)], solid.size);
            (shape.clone(), shape, box_rgba)
        };
        put!(parts, r#"<collision name="collision_{number}">{collision}</collision>"#);
        put_visual(&mut parts, number, &visual, rgba);
    }
    put_model(xml, name, &parts);
}

fn yaw(solid: &Solid) -> f64 {
    libm::atan2(solid.heading[1], solid.heading[0])
}

fn box_shape(centre: [f64; 3], roll_pitch_yaw: [f64; 3], size: [f64; 3]) -> String {
    let (pose, size) = (pose(centre, roll_pitch_yaw), numbers(&size));
    format!("{pose}<geometry><box><size>{size}</size></box></geometry>")
}

/// A box whose top is the wedge's slope. Every physics engine has boxes, but Bullet Featherstone
/// has no polylines, and a mesh would need a file of its own.
fn slope_plate(wedge: &Solid) -> String {
    let Solid { centre: [x, y, z], heading: [dx, dy], size: [length, width, height], .. } = *wedge;
    let slope = libm::hypot(length, height);
    let thickness = PLATE_SHARE * length * height / slope;
    // The slope runs through the wedge's centre, and the plate's lies half its thickness under that.
    let [ahead, down] = [height, length].map(|side| side / slope * thickness / 2.0);
    let centre = [x + ahead * dx, y + ahead * dy, z - down];
    box_shape(centre, [0.0, -libm::atan2(height, length), yaw(wedge)], [slope, width, thickness])
}

fn prism(wedge: &Solid) -> String {
    let Solid { centre: [x, y, z], heading: [dx, dy], size, .. } = *wedge;
    // A polyline is extruded along its own z. Rolled upright on the wedge's left side, that is to
    // the right.
    let [ahead, aside, up] = size.map(|side| side / 2.0);
    let pose = pose([x - aside * dy, y + aside * dx, z], [FRAC_PI_2, 0.0, yaw(wedge)]);
    let corners = [[-ahead, -up], [ahead, -up], [ahead, up], [-ahead, -up]];
    let points = corners.map(|corner| format!("<point>{}</point>", numbers(&corner))).concat();
    let width = numbers(&[size[1]]);
    format!("{pose}<geometry><polyline>{points}<height>{width}</height></polyline></geometry>")
}

fn pose(position: [f64; 3], roll_pitch_yaw: [f64; 3]) -> String {
    format!("<pose>{}</pose>", numbers([position, roll_pitch_yaw].as_flattened()))
}

fn put_route(xml: &mut String, route: &[[f64; 3]], radius: f64) {
    if let Some((start, [dx, dy])) = departure(route) {
        put!(
            xml,
            r#"<frame name="start">{}</frame>"#,
            pose(start, [0.0, 0.0, libm::atan2(dy, dx)])
        );
    }
    for (number, point) in (1..).zip(route) {
        put!(xml, r#"<frame name="route_{number}">{}</frame>"#, pose(*point, [0.0; 3]));
    }
    let mut lines = String::new();
    for (number, ([from, to], length)) in (1..).zip(legs(route)) {
        let [dx, dy, dz] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
        let angles = [0.0, libm::atan2(libm::hypot(dx, dy), dz), libm::atan2(dy, dx)];
        let pose = pose([0, 1, 2].map(|axis| from[axis].midpoint(to[axis])), angles);
        let [radius, length] = [radius, length].map(|size| rounded(size, 6));
        let cylinder =
            format!("<cylinder><radius>{radius}</radius><length>{length}</length></cylinder>");
        put_visual(
            &mut lines,
            number,
            &format!("{pose}<geometry>{cylinder}</geometry>"),
            ROUTE_RGBA,
        );
    }
    put_model(xml, "route", &lines);
}
