//! glTF 2.0, as JSON or as binary .glb. Textures and materials are never looked at.

mod buffers;
mod document;

use buffers::Buffers;
use document::{Document, Primitive};
use glam::{DMat4, DVec3};

use super::paths::has_extension;
use super::scalar::u32_at;
use super::{InputFile, Reading, text};
use crate::content::{Content, Mesh};
use crate::error::{Result, fault, quoted, require};
use crate::{Axis, Unit, limits};

const BINARY_MAGIC: &str = "glTF";
const POINTS: u32 = 0;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;
/// Bounds the work on a small file whose nodes each repeat one mesh of many parts.
const MOST_ELEMENTS_READ: usize = 100_000_000;

pub(super) fn matches(start: &str, name: &str) -> bool {
    let has_keys =
        ["\"asset\"", "\"accessors\"", "\"bufferViews\""].iter().any(|key| start.contains(key));
    let is_json = start.trim_start().starts_with('{');
    start.starts_with(BINARY_MAGIC) || (is_json && (has_keys || has_extension(name, &["gltf"])))
}

pub(super) fn buffer_files(bytes: &[u8]) -> Vec<String> {
    let buffers = parse(bytes).map(|(document, _)| document.buffers).unwrap_or_default();
    buffers.iter().filter_map(buffers::path_of).collect()
}

pub(super) fn read(
    file: &InputFile,
    files: &[InputFile],
    reading: &mut Reading,
) -> Result<Content> {
    let bytes = text::to_utf8(file.bytes);
    let (document, embedded) = parse(&bytes)?;
    if let Some(name) =
        document.extensions_required.iter().find(|name| name.ends_with("_compression"))
    {
        return Err(fault!(
            "its geometry is packed with {}: export it without compression, or unpack it with \
             `npx @gltf-transform/cli copy FILE out.glb`",
            quoted(name)
        ));
    }
    let buffers = Buffers::new(&document, embedded, file.name, files);
    let mut mesh = Mesh { units: Some(Unit::METRES), up_is_stated: true, ..Mesh::new(Axis::Y) };
    let (placed, mut work, mut points) = (placed_meshes(&document)?, 0, Vec::new());
    for (done, (index, transform)) in placed.iter().enumerate() {
        reading.advance(|| done as f64 / placed.len() as f64);
        let part = document.meshes.get(*index).ok_or_else(|| fault!("mesh {index} is missing"))?;
        for primitive in &part.primitives {
            let (shape, elements) = shape_of(primitive, &buffers)?;
            if primitive.mode == Some(POINTS) {
                limits::points((points.len() + shape.vertices.len()) as u64)?;
                points
                    .extend(shape.vertices.iter().map(|point| transform.transform_point3(*point)));
            } else {
                mesh.append(&shape, *transform)?;
            }
            work += 10 + elements;
            require!(
                work <= MOST_ELEMENTS_READ,
                "its nodes repeat its meshes too often: simplify it"
            );
        }
    }
    if mesh.triangles.is_empty() && points.is_empty() {
        points = std::mem::take(&mut mesh.vertices);
    }
    let mut content = mesh.or_cloud(points, reading)?;
    if let Content::Cloud(cloud) = &mut content {
        cloud.up = Some(Axis::Y);
    }
    Ok(content)
}

/// The document, and the buffer that a .glb carries.
fn parse(bytes: &[u8]) -> Result<(Document, &[u8])> {
    let (json, embedded) = match bytes.starts_with(BINARY_MAGIC.as_bytes()) {
        true => {
            require!(u32_at(bytes, 4) != Some(1), "it is glTF 1: export it as glTF 2");
            let (json, rest) =
                bytes.get(12..).and_then(chunk).ok_or_else(|| fault!("the file is cut short"))?;
            (json, chunk(rest).map_or(&[][..], |(data, _)| data))
        }
        false => (bytes, &[][..]),
    };
    // Padding should be spaces, but some writers use zeros.
    let end = json.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1);
    let document = serde_json::from_slice(&json[..end]);
    Ok((document.map_err(|error| fault!("its JSON is not that of glTF 2: {error}"))?, embedded))
}

/// A chunk is its length, its type and its data. Returns the data and what follows.
fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.get(8..)?.split_at_checked(u32_at(bytes, 0)? as usize)
}

/// Each mesh of the default scene, with its transform to the world.
fn placed_meshes(document: &Document) -> Result<Vec<(usize, DMat4)>> {
    if document.nodes.is_empty() {
        return Ok((0..document.meshes.len()).map(|index| (index, DMat4::IDENTITY)).collect());
    }
    let roots =
        document.scenes.get(document.scene).map(|scene| scene.nodes.clone()).unwrap_or_else(|| {
            let children: std::collections::BTreeSet<_> =
                document.nodes.iter().flat_map(|node| &node.children).collect();
            (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
        });
    let mut open: Vec<_> = roots.into_iter().map(|root| (root, DMat4::IDENTITY)).collect();
    let (mut placed, mut seen) = (Vec::new(), vec![false; document.nodes.len()]);
    while let Some((index, parent)) = open.pop() {
        let node = document.nodes.get(index).ok_or_else(|| fault!("node {index} is missing"))?;
        require!(!std::mem::replace(&mut seen[index], true), "node {index} is in the scene twice");
        require!(node.extensions.instancing.is_none(), "it uses GPU instancing: export it without");
        let transform = parent * node.transform();
        placed.extend(node.mesh.map(|mesh| (mesh, transform)));
        open.extend(node.children.iter().map(|child| (*child, transform)));
    }
    Ok(placed)
}

/// Returns also the number of elements that were read.
fn shape_of(primitive: &Primitive, buffers: &Buffers) -> Result<(Mesh, usize)> {
    let mut mesh = Mesh::new(Axis::Y);
    let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok((mesh, 0)) };
    mesh.vertices = buffers.read(positions)?.into_iter().map(DVec3::from).collect();
    let indices: Vec<u32> = match primitive.indices {
        Some(indices) => buffers.read(indices)?.into_iter().map(|[index]| index as u32).collect(),
        None => (0..mesh.vertices.len() as u32).collect(),
    };
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    let count = match mode {
        TRIANGLES => indices.len() / 3,
        TRIANGLE_STRIP | TRIANGLE_FAN => indices.len().saturating_sub(2),
        _ => 0,
    };
    for at in 0..count {
        let places = match mode {
            TRIANGLES => [3 * at, 3 * at + 1, 3 * at + 2],
            TRIANGLE_STRIP => [at, at + 1 + at % 2, at + 2 - at % 2],
            _ => [0, at + 1, at + 2],
        };
        mesh.push_face(&places.map(|place| indices[place]))?;
    }
    let elements = mesh.vertices.len() + indices.len();
    Ok((mesh, elements))
}
