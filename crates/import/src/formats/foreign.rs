//! Formats that people may bring and that are not read, each with a way to convert it.

use crate::error::{Error, fault};

const KNOWN: [(&[u8], &str); 17] = [
    (b"\xff\xd8\xff", "a JPEG image, whose compression blurs edges: save the heights as PNG"),
    (b"GIF8", "a GIF image: save it as PNG"),
    (b"RIFF", "a WebP image or other RIFF file: save it as PNG"),
    (b"v/1\x01", "an OpenEXR image: save it as a float TIFF"),
    (
        b"PK\x03\x04",
        "a ZIP archive (as .xlsx, .npz and .3mf are): unpack it, or save it as CSV, .npy or STL",
    ),
    (b"\xd0\xcf\x11\xe0", "an Office document: save it as CSV"),
    (b"\x1f\x8b", "compressed with gzip: unpack it first"),
    (b"LASF", "a LAS or LAZ cloud: convert it to PLY, PCD or XYZ"),
    (b"ASTM-E57", "an E57 cloud: convert it to PLY, PCD or XYZ"),
    (b"ISO-10303", "a STEP model: export it as STL"),
    (b"Kaydara FBX", "an FBX model: export it as glTF, OBJ or STL"),
    (b"BLENDER", "a Blender file: export it as glTF, OBJ or STL"),
    (b"#ROSBAG", "a ROS bag: export a cloud from it as PCD"),
    (b"%PDF", "a PDF document, not a map"),
    (b"<", "XML or HTML: export a model as glTF, OBJ or STL, and download a map as the raw file"),
    (b"{", "JSON, but not a glTF model"),
    (b"version https://git-lfs", "a Git LFS pointer: fetch the file itself with git lfs pull"),
];

pub(super) fn name_of(bytes: &[u8]) -> Option<&'static str> {
    KNOWN.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|(_, name)| *name)
}

pub(super) fn refusal(bytes: &[u8]) -> Error {
    match name_of(bytes) {
        Some(name) => fault!("it is {name}"),
        None if bytes.is_empty() => fault!("the file is empty"),
        None => fault!(
            "it is damaged, or in none of the formats that Stepstool reads: PNG, PGM, TIFF, \
             ESRI .asc, .npy, CSV, STL, OBJ, PLY, glTF, PCD, XYZ, and OctoMap .bt and .ot"
        ),
    }
}
