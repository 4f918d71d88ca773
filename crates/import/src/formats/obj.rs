//! Wavefront OBJ. Only vertices and faces matter here; a file with no faces is a cloud.

use glam::DVec3;

use super::{Reading, text};
use crate::content::{Content, Mesh};
use crate::error::{Result, fault, quoted};
use crate::{Axis, Unit};

pub(super) fn matches(start: &str) -> bool {
    text::lines(start).any(|(_, line)| {
        let mut words = line.split_whitespace();
        match words.next() {
            Some("v") => words.take(3).filter_map(text::number).count() == 3,
            keyword => keyword == Some("mtllib"),
        }
    })
}

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let mut text = text::decode(bytes);
    for continuation in [" \\\n", " \\\r\n"] {
        if text.contains(continuation) {
            text = text.replace(continuation, " ").into();
        }
    }
    let statements = text::lines(&text).map(|(number, line)| {
        (number, line, line.split('#').next().unwrap_or(line).split_whitespace())
    });
    // Two passes, because a face may come before its vertices.
    let mut mesh = Mesh::new(Axis::Y);
    // That program names itself in the file's opening comments, and always writes centimetres.
    let mut heading =
        text.lines().take_while(|line| line.trim().is_empty() || line.starts_with('#'));
    if heading.any(|line| line.contains("Sweet Home 3D") || line.contains("sweethome3d")) {
        mesh.units = Some(Unit::CENTIMETRES);
    }
    for (number, line, mut words) in statements.clone() {
        reading.advance(|| text::share_before(&text, line) / 2.0);
        if words.next() == Some("v") {
            let [x, y, z] = [(); 3].map(|()| text::number_on_line(words.next(), number));
            mesh.push_vertex(DVec3::new(x?, y?, z?))?;
        }
    }
    let (mut vertices_so_far, mut corners, mut has_curves) = (0, Vec::new(), false);
    for (number, line, mut words) in statements {
        reading.advance(|| 0.5 + text::share_before(&text, line) / 2.0);
        match words.next() {
            Some("v") => vertices_so_far += 1,
            Some("surf") => has_curves = true,
            Some("f") => {
                corners.clear();
                for word in words {
                    let corner = vertex_index(word, vertices_so_far);
                    corners.push(corner.ok_or_else(|| {
                        fault!("line {number}: {} names no vertex", quoted(word))
                    })?);
                }
                mesh.push_face(&corners).map_err(|error| fault!("line {number}: {error}"))?;
            }
            _ => {}
        }
    }
    if has_curves {
        reading.notes.push("Its free-form surfaces are left out: export them as polygons.".into());
    }
    if mesh.triangles.is_empty() {
        if has_curves {
            return Ok(Content::Mesh(mesh));
        }
        reading.notes.push("It has no faces, so its vertices are read as a cloud.".into());
    }
    let points = mesh.loose_vertices();
    mesh.or_cloud(points, reading)
}

/// Indices count from 1, or back from the latest vertex if they are negative.
fn vertex_index(word: &str, vertices_so_far: i64) -> Option<u32> {
    let index: i64 = word.split('/').next()?.parse().ok()?;
    u32::try_from(if index < 0 { vertices_so_far + index } else { index - 1 }).ok()
}
