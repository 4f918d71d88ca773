use base64::Engine;
use serde_json::json;

use super::{BOXES, Sample, Vector, lines, singles};

pub type Quad = [Vector; 4];

/// The six sides of each box, anticlockwise from outside.
pub fn sides(boxes: &[[Vector; 2]]) -> Vec<Quad> {
    const SIDES: [[usize; 4]; 6] =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let corner =
        |ends: &[Vector; 2], bits: usize| [0, 1, 2].map(|axis| ends[bits >> axis & 1][axis]);
    boxes.iter().flat_map(|ends| SIDES.map(|side| side.map(|bits| corner(ends, bits)))).collect()
}

fn triangles(quads: &[Quad]) -> Vec<[Vector; 3]> {
    quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
}

fn moved(change: fn(Vector) -> Vector) -> Vec<Quad> {
    sides(&BOXES).into_iter().map(|quad| quad.map(change)).collect()
}

pub fn all() -> Vec<Sample> {
    let from_y_up = |[x, y, z]: Vector| [x, -z, y];
    let (document, buffer) = gltf();
    let with_uri = |uri: &str| {
        let mut document = document.clone();
        document["buffers"][0]["uri"] = uri.into();
        document.to_string()
    };
    let encoded = base64::engine::general_purpose::STANDARD.encode(&buffer);
    let mut two_files = Sample::new("parts.gltf", with_uri("the%20data.bin"));
    two_files.files.push(("the data.bin", buffer.clone()));
    vec![
        Sample::new("solid.stl", binary_stl(&sides(&BOXES))),
        Sample::new("mm.stl", text_stl(&moved(|point| point.map(|value| value * 1000.0))))
            .in_frame(|point| point.map(|value| value / 1000.0)),
        Sample::new("a.obj", obj(&moved(|[x, y, z]| [x, z, -y]))).in_frame(from_y_up),
        Sample::new("z-up.obj", obj(&sides(&BOXES))),
        Sample::new("text.ply", ply("ascii")),
        Sample::new("little.ply", ply("binary_little_endian")),
        Sample::new("big.ply", ply("binary_big_endian")),
        Sample::new("a.glb", glb(&document.to_string(), &buffer)).in_frame(from_y_up),
        Sample::new("a.gltf", with_uri(&format!("data:application/octet-stream;base64,{encoded}")))
            .in_frame(from_y_up),
        two_files.in_frame(from_y_up),
    ]
}

/// It starts with "solid", as SolidWorks' files do.
pub fn binary_stl(quads: &[Quad]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid facet").into_bytes();
    bytes.extend((2 * quads.len() as u32).to_le_bytes());
    for [a, b, c] in triangles(quads) {
        bytes.extend(singles([[0.0; 3], a, b, c].into_iter().flatten()));
        bytes.extend([0, 0]);
    }
    bytes
}

pub fn text_stl(quads: &[Quad]) -> String {
    let facet = |corners: [Vector; 3]| {
        let vertices =
            lines(corners.into_iter(), |[x, y, z]| format!("  vertex {x:.3} {y:.3} {z:e}"));
        format!("facet normal 0 0 0\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!(
        "solid vertex test\n{}endsolid\n",
        triangles(quads).into_iter().map(facet).collect::<String>()
    )
}

fn obj(quads: &[Quad]) -> String {
    let face = |quad: &Quad| {
        lines(quad.iter().copied(), |[x, y, z]| format!("v {x} {y} {z}"))
            + "f -4/1/1 -3//1 -2 -1 # a side\n"
    };
    "mtllib absent.mtl\nvn 0 1 0\n".to_owned() + &quads.iter().map(face).collect::<String>()
}

/// With a CRLF header, and a colour before each list of indices.
fn ply(encoding: &str) -> Vec<u8> {
    let quads = sides(&BOXES);
    let header = format!(
        "ply\nformat {encoding} 1.0\nelement vertex {}\nproperty float x\nproperty float y\n\
         property float z\nelement face {}\nproperty uchar red\nproperty list uchar int vertex_indices\nend_header\n",
        4 * quads.len(),
        quads.len()
    );
    let mut bytes = header.replace('\n', "\r\n").into_bytes();
    let ordered = |mut word: [u8; 4]| {
        if encoding == "binary_big_endian" {
            word.reverse();
        }
        word
    };
    for &[x, y, z] in quads.iter().flatten() {
        match encoding {
            "ascii" => bytes.extend(format!("{x} {y} {z}\n").bytes()),
            _ => bytes
                .extend([x, y, z].iter().flat_map(|value| ordered((*value as f32).to_le_bytes()))),
        }
    }
    for first in (0..4 * quads.len() as u32).step_by(4) {
        if encoding == "ascii" {
            bytes.extend(
                format!("200 4 {first} {} {} {}\n", first + 1, first + 2, first + 3).bytes(),
            );
        } else {
            bytes.extend(
                [200, 4]
                    .into_iter()
                    .chain((first..first + 4).flat_map(|index| ordered(index.to_le_bytes()))),
            );
        }
    }
    bytes
}

/// One unit cube, placed three times under a root that turns z up into y up.
pub fn gltf() -> (serde_json::Value, Vec<u8>) {
    let mut buffer = singles(sides(&[[[0.0; 3], [1.0; 3]]]).into_iter().flatten().flatten());
    buffer.extend((0..6).flat_map(|side| [0, 1, 2, 0, 2, 3].map(|corner| 4 * side + corner)));
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let mut nodes = vec![json!({"rotation": [-half, 0, 0, half], "children": [1, 2, 3]})];
    for (index, [low, high]) in BOXES.into_iter().enumerate() {
        let ([x, y, z], [width, depth, height]) =
            (low, [0, 1, 2].map(|axis| high[axis] - low[axis]));
        nodes.push(match index {
            0 => json!({"mesh": 0, "matrix": [width, 0, 0, 0, 0, depth, 0, 0, 0, 0, height, 0, x, y, z, 1]}),
            _ => json!({"mesh": 0, "translation": low, "scale": [width, depth, height]}),
        });
    }
    nodes.push(json!({"mesh": 0, "name": "in no scene"}));
    let document = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 24, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5121, "count": 36, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 288}, {"buffer": 0, "byteOffset": 288, "byteLength": 36}],
        "buffers": [{"byteLength": 324}],
        "images": [{"uri": "absent.png"}],
    });
    (document, buffer)
}

pub fn glb(json: &str, buffer: &[u8]) -> Vec<u8> {
    let json = format!("{json:0$}", json.len().next_multiple_of(4));
    let length = |length: usize| (length as u32).to_le_bytes();
    let whole = length(28 + json.len() + buffer.len());
    let parts: [&[u8]; 8] = [
        b"glTF\x02\0\0\0",
        &whole,
        &length(json.len()),
        b"JSON",
        json.as_bytes(),
        &length(buffer.len()),
        b"BIN\0",
        buffer,
    ];
    parts.concat()
}
