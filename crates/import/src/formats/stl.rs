//! STL, binary and text.

use glam::DVec3;

use super::scalar::{Endian, Scalar, u32_at};
use super::{Reading, text};
use crate::content::{Content, Mesh};
use crate::error::{Result, fault, require};
use crate::{Axis, limits};

const HEADER: usize = 84;
const RECORD: usize = 50;

/// Binary files may start with "solid" too, so the size decides.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    declared_size(bytes) == Some(bytes.len() as u64)
}

fn declared_size(bytes: &[u8]) -> Option<u64> {
    Some(HEADER as u64 + RECORD as u64 * u64::from(u32_at(bytes, HEADER - 4)?))
}

pub(super) fn is_text(start: &str) -> bool {
    let start = start.trim_start().to_ascii_lowercase();
    start.starts_with("solid") && (start.contains("facet") || start.contains("endsolid"))
}

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let start = text::to_utf8(&bytes[..bytes.len().min(4096)]);
    let mesh = match is_whole_binary(bytes) || start.contains(&0) {
        true => read_binary(bytes, reading)?,
        false => read_text(&text::decode(&text::to_utf8(bytes)), reading)?,
    };
    Ok(Content::Mesh(mesh))
}

fn read_binary(bytes: &[u8], reading: &mut Reading) -> Result<Mesh> {
    let size = declared_size(bytes).ok_or_else(|| fault!("the header is cut short"))?;
    let count = (size - HEADER as u64) / RECORD as u64;
    require!(
        size <= bytes.len() as u64,
        "the file is cut short or damaged: {count} triangles need {size} bytes, and it has {}",
        bytes.len()
    );
    // Some writers pad the end. Room for whole triangles means that the count is wrong.
    let rest = &bytes[size as usize..];
    require!(
        rest.len() < RECORD || rest.iter().all(|byte| *byte == rest[0]),
        "its header counts {count} triangles, but more data follow them"
    );
    let count = limits::triangles(count)?;
    let mut mesh = Mesh::new(Axis::Z);
    mesh.vertices.reserve_exact(3 * count);
    for (index, record) in (0_u32..).zip(bytes[HEADER..].chunks_exact(RECORD).take(count)) {
        reading.advance(|| f64::from(index) / count as f64);
        let number =
            |at: usize| Scalar::F32.read(record, 4 * at, Endian::Little).unwrap_or(f64::NAN);
        mesh.vertices
            .extend([3, 6, 9].map(|at| DVec3::new(number(at), number(at + 1), number(at + 2))));
        mesh.push_face(&[3 * index, 3 * index + 1, 3 * index + 2])?;
    }
    Ok(mesh)
}

fn read_text(text: &str, reading: &mut Reading) -> Result<Mesh> {
    let (mut mesh, mut corners, mut ended) = (Mesh::new(Axis::Z), Vec::new(), false);
    for (number, line) in text::lines(text) {
        reading.advance(|| text::share_before(text, line));
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let [x, y, z] = [(); 3].map(|()| text::number_on_line(words.next(), number));
                corners.push(mesh.vertices.len() as u32);
                mesh.push_vertex(DVec3::new(x?, y?, z?))?;
                ended = false;
            } else if is("endloop") {
                require!(corners.len() >= 3, "line {number}: the facet has too few vertices");
                mesh.push_face(&corners)?;
                corners.clear();
            } else if is("endsolid") || (is("end") && words.next() == Some("solid")) {
                ended = corners.is_empty();
                break;
            } else if is("solid") && !line.contains("endloop") {
                break;
            }
        }
    }
    require!(ended, "the file is cut short, or is no STL: it does not end with \"endsolid\"");
    Ok(mesh)
}
