//! A page to print and build from.

use stepstool_core::{Params, Plan, Point, Site, Structure, Top};

use super::geometry::{ground_under, point_of};
use super::markup::{Escaped, counted, length, put, rounded};
use super::picture::picture;
use super::side_drawing::side_drawing;

const STYLE: &str = include_str!("build_sheet.css");

/// One self-contained HTML page: the pieces to bring, the map, and each structure's position and
/// side view, in the order of building. `title` is plain text.
pub fn build_sheet(site: &Site, plan: &Plan, title: &str) -> String {
    let mut html = String::new();
    put!(
        html,
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Build sheet: {title}</title>
<style>{STYLE}</style></head><body><main>
<h1>Build sheet: {title}</h1>
<p>{}</p>
<p class="parts">Bring <b>{}</b>, each {}.</p>
{}"#,
        Escaped(&plan.summary),
        parts(&plan.structures),
        sizes(&plan.params),
        picture(site.terrain(), plan, None),
        title = Escaped(title),
    );
    let warnings = plan.warnings.iter().map(|warning| (warning.at, &warning.message));
    put_places(&mut html, "Check first", warnings.collect());
    if !plan.structures.is_empty() {
        put!(
            html,
            "<h2>Order of building</h2>
<p>The robot can reach each site from the start{} over the structures before it. x runs right and \
y down from the map's top-left corner. A row of columns is measured along its centre line, and \
its side view begins on the left.</p>",
            plan.start.map(|start| format!(", at {},", place(start))).unwrap_or_default()
        );
    }
    for (number, structure) in (1..).zip(&plan.structures) {
        put_step(&mut html, site, plan, number, structure);
    }
    let unreached = plan.unreached.iter().map(|surface| (surface.at, &surface.message));
    put_places(&mut html, "Not reached", unreached.collect());
    if let Some(beyond) = &plan.out_of_scope {
        put!(html, "<p>{}</p>", Escaped(&beyond.message));
    }
    put!(
        html,
        "</main><footer>Planned by Stepstool for a robot that needs {} of room and drives over steps of {}, \
on a map of {} to a pixel. The plan is checked against that map alone.</footer></body></html>",
        length(plan.params.robot_width),
        length(plan.params.cliff),
        length(plan.resolution)
    );
    html
}

fn put_step(html: &mut String, site: &Site, plan: &Plan, number: u32, structure: &Structure) {
    let (map, params) = (site.terrain().map(), &plan.params);
    let span = structure.columns.len() as f64 * params.block_length();
    let [dx, dy] = structure.direction;
    put!(
        html,
        "<section><div><h3>Structure {number}: {}</h3><dl>
<dt>Begins at</dt><dd>{}</dd>
<dt>Ends at</dt><dd>{}</dd>
<dt>Runs</dt><dd>{}, at {}° clockwise from x</dd>
<dt>Stands on</dt><dd>{}</dd>",
        parts(std::slice::from_ref(structure)),
        place(structure.origin),
        place(point_of(structure, span, 0.0)),
        length(span),
        rounded(libm::atan2(dy, dx).to_degrees(), 1).rem_euclid(360.0) as f32,
        ground(ground_under(map, structure, 0, params), map.floor(), params)
    );
    if let Some(crest) = structure.crest {
        let (crest, next) = (length(crest), number + 1);
        put!(html, "<dt>Then</dt><dd>{crest} of bare crest, and structure {next} in line</dd>");
    }
    if let Some(margin) = structure.margin {
        put!(html, "<dt>Margin</dt><dd>{}</dd>", leeway(margin, params));
    }
    if let (Some(pose), Some(frame)) = (structure.input_pose, &plan.input_frame) {
        // Enough digits for a millimetre, whatever the file's unit.
        let units_to_a_metre = frame.x_axis.iter().map(|part| part.abs()).sum::<f64>();
        let decimals = if units_to_a_metre < 0.01 { 8 } else { 3 };
        let [x, y, z] = pose.position.map(|value| rounded(value, decimals));
        let [dx, dy, dz] = pose.direction.map(|value| rounded(value, 3));
        put!(
            html,
            "<dt>In the file</dt><dd>from ({x}, {y}, {z}) {}, along ({dx}, {dy}, {dz})</dd>",
            Escaped(&frame.units)
        );
    }
    put!(html, "</dl></div>{}</section>", side_drawing(site, structure, params));
}

fn put_places(html: &mut String, heading: &str, places: Vec<(Point, &String)>) {
    if places.is_empty() {
        return;
    }
    put!(html, "<h2>{heading}</h2><ul>");
    for (point, message) in places {
        put!(html, "<li>At {}: {}</li>", place(point), Escaped(message));
    }
    put!(html, "</ul>");
}

/// Such as "3 blocks and 3 wedges".
fn parts(structures: &[Structure]) -> String {
    let columns = structures.iter().flat_map(|structure| &structure.columns);
    let wedges = columns.filter(|column| column.top != Top::Block).count() as u32;
    let pieces: u32 = structures.iter().map(Structure::blocks).sum();
    match (pieces.saturating_sub(wedges), wedges) {
        (blocks, 0) => counted(blocks, "block"),
        (0, wedges) => counted(wedges, "wedge"),
        (blocks, wedges) => {
            format!("{} and {}", counted(blocks, "block"), counted(wedges, "wedge"))
        }
    }
}

/// In millimetres unless it is a cube, as pieces of a kit are usually printed.
fn sizes(params: &Params) -> String {
    let sizes = [params.block_length(), params.block, params.block_height()];
    if sizes == [params.block; 3] {
        return format!("{} on a side", length(params.block));
    }
    let [long, wide, high] = sizes.map(|metres| rounded(metres * 1000.0, 2));
    format!("{long} mm long, {wide} mm wide and {high} mm high")
}

fn ground(height: f64, floor: Option<f64>, params: &Params) -> String {
    match floor.map(|floor| height - floor) {
        None => format!("ground at a height of {}", length(height)),
        Some(rise) if rise.abs() <= params.cliff / 2.0 => "the floor".into(),
        Some(rise) if rise > 0.0 => format!("ground {} above the floor", length(rise)),
        Some(rise) => format!("ground {} below the floor", length(-rise)),
    }
}

/// A margin is measured only up to a block's width.
fn leeway(margin: f64, params: &Params) -> String {
    match rounded(margin, 3) {
        0.0 => "none: place it exactly".into(),
        _ if margin < params.block => format!("{} to either side", length(margin)),
        _ => format!("at least {} to either side", length(margin)),
    }
}

fn place(point: Point) -> String {
    let [x, y] = point.map(|metres| rounded(metres, 3));
    format!("x {x:.3} m, y {y:.3} m")
}
