//! Files that could be taken for something else, and planned on in silence.

use std::io::{Cursor, Write};

use stepstool_import::Prepared;

use crate::samples::grids::{npy, png};
use crate::samples::{self, lines, meshes, singles, tops};
use crate::{assert_refused, prepare, prepare_all};

const SQUARE: &[u8] = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn texture() -> Vec<u8> {
    png(2, png::ColorType::Grayscale, 8, &[0, 200])
}

#[test]
fn a_model_in_an_inner_archive_is_read_and_not_its_texture() {
    let (texture, inner) = (texture(), zip(&[("scan.obj", SQUARE)]));
    let download = zip(&[("source/scan.zip", &inner), ("textures/scan.png", &texture)]);
    let name = |prepared: Result<Prepared, _>| prepared.unwrap().report.name;
    assert_eq!(name(prepare("a.zip", download, "{}")), "a.zip/source/scan.zip/scan.obj");
    assert_eq!(
        name(prepare_all(&[("a.png", &texture), ("b.zip", &inner)], "{}")),
        "b.zip/scan.obj"
    );

    let backup = zip(&[("old.png", &texture)]);
    assert_eq!(name(prepare_all(&[("a.png", &texture), ("b.zip", &backup)], "{}")), "a.png");
    let deep = (0..5).fold(inner, |inner, _| zip(&[("a.zip", &inner)]));
    assert_refused(prepare("a.zip", deep, "{}"), "packed too often");
}

#[test]
fn a_model_that_is_not_read_is_named_and_its_texture_is_no_map() {
    let texture = texture();
    for (name, bytes, words) in [
        ("room.usdc", &b"PXR-USDC\0"[..], "room.usdc: it is a USD model"),
        ("room.fbx", b"; FBX 7.4.0 project file\n", "an FBX model"),
        ("room.skp", b"\0\x01", "export it as STL"),
        ("room.rar", b"Rar!\x1a\x07\0", "a RAR archive"),
        ("room.glb", b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        ("source.zip", &zip(&[("room.blend", b"BLENDER-v300")]), "room.blend: it is a Blender"),
    ] {
        let files = [("wall.png", &texture[..]), (name, bytes)];
        assert_refused(prepare_all(&files, "{}"), words);
        assert_refused(prepare("a.zip", zip(&files), "{}"), words);
    }
    let heights = npy("<f4", false, "1, 2", &singles([0.0, 0.1]));
    for files in [
        [("a.png", &texture[..]), ("notes.pdf", b"%PDF-1.4")],
        [("a.npy", &heights), ("room.usdc", b"PXR-USDC\0")],
        [("a.obj", SQUARE), ("room.blend", b"\x28\xb5\x2f\xfd")],
    ] {
        assert_eq!(prepare_all(&files, "{}").unwrap().report.name, files[0].0);
    }
}

/// The sample scene as LAS 1.2, with positions and heights in units of these many metres.
fn las(wkt: &str, [ground, height]: [f64; 2]) -> Vec<u8> {
    const HEADER: usize = 227;
    let mut record = vec![0; 54];
    record[2..17].copy_from_slice(b"LASF_Projection");
    record[18..20].copy_from_slice(&2112_u16.to_le_bytes());
    record[20..22].copy_from_slice(&(wkt.len() as u16).to_le_bytes());
    record.extend(wkt.bytes());
    let mut bytes = vec![0; HEADER];
    let mut put = |at: usize, data: &[u8]| bytes[at..at + data.len()].copy_from_slice(data);
    put(0, b"LASF");
    put(24, &[1, 2]);
    put(94, &(HEADER as u16).to_le_bytes());
    put(96, &((HEADER + record.len()) as u32).to_le_bytes());
    put(100, &[1, 0, 0, 0, 0, 20, 0]);
    put(107, &(tops().count() as u32).to_le_bytes());
    put(131, &[1e-5_f64.to_le_bytes(); 3].concat());
    bytes.extend(record);
    for [x, y, z] in tops() {
        let steps = [x / ground, y / ground, z / height].map(|value| (value * 1e5).round() as i32);
        bytes.extend(steps.map(i32::to_le_bytes).concat());
        bytes.extend([0; 8]);
    }
    bytes
}

#[test]
fn a_systems_unit_is_its_own_however_its_wkt_is_written() {
    const FOOT: f64 = 0.3048;
    let extent =
        |wkt: &str, units| prepare("a", las(wkt, units), "{}").unwrap().report.extent.unwrap();
    let in_metres = extent("", [1.0; 2]);
    let base = r#"GEOGCS["a",UNIT["Degree",0.01745]]"#;
    let axis = |name, unit| format!(r#"AXIS["{name}",{name},LENGTHUNIT["u",{unit}]]"#);
    for (wkt, units) in [
        (format!(r#"PROJCS["a",{base},UNIT["m",1.0],VERTCS["h",UNIT["ft",0.3048]]]"#), [1.0, FOOT]),
        (format!(r#"PROJCS["a",{base},VERTCS["h",UNIT["m",1]],UNIT["ft",0.3048]]"#), [FOOT, 1.0]),
        (format!(r#"PROJCS["a",{base},UNIT["ft",3.048E-001]]"#), [FOOT; 2]),
        (
            format!(
                "PROJCS [\"a]\",\r\n {base},\r\n UNIT [\"ft\", 0.3048, AUTHORITY[\"a\",\"1\"]]]"
            ),
            [FOOT; 2],
        ),
        (
            format!(
                r#"PROJCRS["a",{},{},{}]"#,
                axis("east", FOOT),
                axis("north", FOOT),
                axis("up", 1.0)
            ),
            [FOOT, 1.0],
        ),
    ] {
        let read = extent(&wkt, units);
        assert!(read.iter().zip(in_metres).all(|(a, b)| (a - b).abs() < 1e-3), "{wkt}: {read:?}");
    }
}

#[test]
fn positions_on_the_globe_are_named() {
    for wkt in [r#"GEOCCS["a",UNIT["m",1]]"#, r#"GEODCRS["a",CS[Cartesian,3],LENGTHUNIT["m",1]]"#] {
        assert_refused(prepare("a", las(wkt, [1.0; 2]), "{}"), "geocentric (ECEF)");
    }
    let moved = |[east, north, up]: [f64; 3], scale: f64| {
        let line =
            |[x, y, z]: [f64; 3]| format!("{} {} {}", east + x * scale, north + y * scale, up + z);
        prepare("a.xyz", lines(tops(), line), "{}")
    };
    // San Francisco, and Greenwich.
    for place in [[-2_706_000.0, -4_261_000.0, 3_886_000.0], [3_980_600.0, 0.0, 4_966_800.0]] {
        assert!(moved(place, 1.0).unwrap().report.doubts[0].contains("geocentric"));
    }
    assert!(moved([500_000.0, 6_350_000.0, 40.0], 1.0).unwrap().report.doubts.is_empty());
    assert_refused(moved([-122.0, 37.0, 50.0], 1e-5), "degrees of longitude");
}

#[test]
fn a_jpeg_may_have_anything_after_its_end_but_must_have_one() {
    let jpeg = include_bytes!("samples/written/turned.jpg");
    let read = |bytes: &[u8]| prepare("a", bytes, samples::grids::RANGE);
    // A phone adds a second picture, or a video in which any pair of bytes may turn up.
    for trailer in [&jpeg[..jpeg.len() - 9], b"ftypmp42\xff\xda\0\0"] {
        let longer = read(&[jpeg, trailer].concat()).unwrap();
        assert_eq!(longer.map.heights(), read(jpeg).unwrap().map.heights());
    }
    assert_refused(read(&jpeg[..jpeg.len() - 9]), "cut short");
}

#[test]
fn packed_geometry_is_refused_with_a_command_that_unpacks_it() {
    for name in ["KHR_draco_mesh_compression", "EXT_meshopt_compression"] {
        let glb =
            meshes::glb(&format!(r#"{{"asset": {{}}, "extensionsRequired": ["{name}"]}}"#), &[]);
        assert_refused(prepare("a.glb", glb, "{}"), "@gltf-transform/cli copy");
    }
}
