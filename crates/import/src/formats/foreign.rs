//! Formats that people may bring and that are not read, each with a way to convert it.

use super::paths::{InputFile, has_extension};
use super::text;
use crate::error::{Error, fault};

/// How a format is told.
enum Sign {
    /// Bytes at this place.
    Magic(usize, &'static [u8]),
    XmlRoot(&'static str),
    FirstWord(&'static [&'static str]),
    /// For a ZIP archive.
    Zipped(&'static [&'static str]),
    /// These two count only when no format that is read fits.
    Start(&'static [u8]),
    Extension(&'static [&'static str]),
}

use Sign::{Extension, FirstWord, Magic, Start, XmlRoot, Zipped};

const MESH: &str = "convert it with `assimp export FILE out.obj`";
const BLENDER: &str = "open it in Blender, and export it as glTF";
const EXPORT: &str = "export it as STL or glTF";
const UNPACK: &str = "unpack it, and open the folder";
const RASTER: &str = "convert it with `gdal_translate FILE out.tif`";
const SHEET: &str = "save the sheet as CSV";
const PICTURE: &str = "save it as PNG";
pub(super) const SPLATS: &str = "convert it with `npx @playcanvas/splat-transform FILE out.ply`";

/// The sign, what the file is, and what to do.
const KNOWN: &[(Sign, &str, &str)] = &[
    (
        Start(b"SQLite format 3"),
        "an SQLite database, but not a ROS 2 bag",
        "export its map from the program that made it",
    ),
    (
        FirstWord(&["rosbag2_bagfile_information:"]),
        "the description of a ROS 2 bag",
        "open its folder",
    ),
    (
        Magic(0, b"ASTM-E57"),
        "an E57 cloud",
        "save it as PLY in CloudCompare, or in Python with \
         `numpy.save('out.npy', e57.read_points(FILE).points)` (pip install e57)",
    ),
    (
        FirstWord(&["OFF", "COFF", "NOFF", "CNOFF", "STOFF"]),
        "an OFF mesh",
        "convert it with `meshio convert FILE out.ply` (pip install meshio), or in MeshLab",
    ),
    (
        XmlRoot("mujoco"),
        "a MuJoCo model (MJCF)",
        "open the mesh or the image that it names, or sample its heights with mj_ray as \
         docs/formats.md shows",
    ),
    (XmlRoot("robot"), "a URDF model", "convert it with `gz sdf -p FILE > out.sdf`"),
    (XmlRoot("X3D"), "an X3D model", MESH),
    (Magic(0, b"GIF8"), "a GIF image", PICTURE),
    (Magic(4, b"ftypavif"), "an AVIF image", PICTURE),
    (Magic(4, b"ftypheic"), "a HEIC image", PICTURE),
    (Magic(4, b"jP  "), "a JPEG 2000 image", RASTER),
    (Magic(0, b"v/1\x01"), "an OpenEXR image", "save it as a float TIFF"),
    (Magic(0, b"\x89HDF"), "an HDF5 or NetCDF file", RASTER),
    (Magic(0, b"MATLAB"), "a MATLAB file", "save the matrix with writematrix, as CSV"),
    (Magic(0, b"\xd0\xcf\x11\xe0"), "an Office document", SHEET),
    (Zipped(&["xlsx", "ods"]), "a spreadsheet", SHEET),
    (Zipped(&["3mf"]), "a 3MF model", MESH),
    (Zipped(&["usdz"]), "a USDZ model", BLENDER),
    (Magic(0, b"PXR-USDC"), "a USD model", BLENDER),
    (Magic(0, b"#usda"), "a USD model", BLENDER),
    (Magic(0, b"NGSP"), "Gaussian splats as SPZ", SPLATS),
    (Magic(257, b"ustar"), "a tar archive", UNPACK),
    (Magic(0, b"ISO-10303"), "a STEP model", EXPORT),
    (Magic(0, b"Kaydara FBX"), "an FBX model", BLENDER),
    (Magic(0, b"BLENDER"), "a Blender file", BLENDER),
    (Start(b"%PDF"), "a PDF document", "a map is a height map, a model or a scan"),
    (Start(b"<"), "XML or HTML, but not COLLADA or SDF", "if it was downloaded, take the raw file"),
    (Start(b"{"), "JSON, but not a glTF model", "save heights as CSV"),
    (
        Magic(0, b"version https://git-lfs"),
        "a Git LFS pointer",
        "fetch the file itself with git lfs pull",
    ),
    (
        Extension(&["raw", "r16", "r32", "r8"]),
        "a RAW height map, which does not say its size or its type",
        "convert it in Python with `numpy.save('out.npy', numpy.fromfile(FILE, '<u2').reshape(ROWS, -1))`, \
         or '<f4' for 32 bits",
    ),
    (Magic(0, b"Rar!\x1a\x07"), "a RAR archive", UNPACK),
    (Magic(0, b"7z\xbc\xaf"), "a 7-Zip archive", UNPACK),
    (Extension(&["usd", "usda", "usdc"]), "a USD model", BLENDER),
    (Extension(&["fbx"]), "an FBX model", BLENDER),
    (Extension(&["blend", "abc"]), "a Blender or Alembic file", BLENDER),
    (Extension(&["3ds", "dxf", "ifc", "lwo"]), "a model in an exchange format", MESH),
    (
        Extension(&["max", "ma", "mb", "c4d", "skp", "3dm", "dwg", "rvt", "wrl", "igs", "iges"]),
        "a model in a modelling program's format",
        EXPORT,
    ),
    (Extension(&["hgt", "bil", "dem", "flt"]), "an elevation model for GIS", RASTER),
    (Extension(&["splat", "ksplat"]), "Gaussian splats in a viewer's own format", SPLATS),
];

fn find(
    file: &InputFile,
    start: &[u8],
    is_sure: bool,
) -> Option<&'static (Sign, &'static str, &'static str)> {
    let words = text::decode(&start[..start.len().min(4096)]);
    let first_word = words
        .lines()
        .find(|line| !line.starts_with('#'))
        .and_then(|line| line.split_whitespace().next());
    let root = text::xml_root(&words).map(|(_, name)| name);
    KNOWN.iter().find(|(sign, ..)| match sign {
        Magic(at, magic) => start.get(*at..).is_some_and(|rest| rest.starts_with(magic)),
        XmlRoot(name) => root == Some(name),
        FirstWord(known) => first_word.is_some_and(|word| known.contains(&word)),
        Zipped(extensions) => start.starts_with(b"PK") && has_extension(file.name, extensions),
        Start(magic) => !is_sure && start.trim_ascii_start().starts_with(magic),
        Extension(extensions) => !is_sure && has_extension(file.name, extensions),
    })
}

pub(super) fn is_known(file: &InputFile, start: &[u8]) -> bool {
    find(file, start, true).is_some()
}

pub(super) fn is_suspected(file: &InputFile, start: &[u8]) -> bool {
    find(file, start, false).is_some()
}

fn identify(file: &InputFile) -> Option<&'static (Sign, &'static str, &'static str)> {
    find(file, &text::to_utf8(&file.bytes[..file.bytes.len().min(4096)]), false)
}

/// Whether it is a model or a scan, or an archive that may hold one.
pub(super) fn is_model(file: &InputFile) -> bool {
    identify(file).is_some_and(|(_, name, advice)| {
        [MESH, BLENDER, EXPORT, UNPACK, SPLATS].contains(advice)
            || ["mesh", "cloud", "LFS pointer"].iter().any(|kind| name.ends_with(kind))
    })
}

pub(super) fn refusal(file: &InputFile) -> Error {
    match identify(file) {
        _ if file.bytes.is_empty() => fault!("the file is empty"),
        Some((_, name, advice)) => fault!("it is {name}: {advice}"),
        None => fault!(
            "it is damaged, or in none of the formats that Stepstool reads: PNG, JPEG, BMP, WebP, \
             PGM, TIFF, ESRI .asc, .npy, .npz, CSV, STL, OBJ, PLY, glTF, COLLADA, SDF, PCD, LAS, \
             LAZ, XYZ, PTX, OctoMap, and ROS bags"
        ),
    }
}
