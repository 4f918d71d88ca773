//! Finds the map among the files that are given, and hands it to its format's reader.

mod basic;
mod choose;
mod columns;
mod crs;
mod detect;
mod esri;
mod faces;
mod foreign;
mod gltf;
#[cfg_attr(not(feature = "large-readers"), path = "large/absent.rs")]
mod large;
mod npy;
mod obj;
mod octomap;
mod paths;
mod pcd;
mod pgm;
mod pixels;
mod ply;
mod png;
mod prepared;
mod ptx;
mod reading;
mod ros_yaml;
mod scalar;
mod stl;
mod table;
mod text;
mod tiff;
mod unpack;

use std::collections::BTreeSet;
use std::io::{Read, Seek};

use detect::{Format, Large, detect};
use flate2::read::MultiGzDecoder;
pub use paths::InputFile;
pub use prepared::{read_npy, write_npy};
use reading::Reading;
use ros_yaml::MapInfo;

use crate::content::Content;
use crate::error::{Error, Result, fault, require};
use crate::{Part, Source, doubts};

/// So much of a gzipped file is unpacked to see which others it names.
const PEEK: u64 = 1 << 22;

/// Reads one map. `files` are the map and any that go with it, in any order: the YAML of a ROS
/// image, the buffers of a glTF, or all of a Gazebo model's folder. `progress` is called with the
/// share that is done, up to 1.
pub fn read(files: &[InputFile], progress: impl FnMut(f64)) -> Result<Source> {
    read_part(files, &Part::default(), progress)
}

/// As [`read`], for one of the maps in a file that holds several.
pub fn read_part(files: &[InputFile], part: &Part, progress: impl FnMut(f64)) -> Result<Source> {
    read_streaming(files, Vec::<(String, std::io::Empty)>::new(), part, progress)
}

/// Whether a file is a ROS bag, which [`read_streaming`] reads without holding it in memory. Its
/// first 16 KiB are enough to tell.
pub fn is_recording(start: &InputFile) -> bool {
    matches!(detect(start), Format::Large(Large::Bag | Large::Mcap | Large::Sqlite))
}

/// As [`read_part`], for bags of any size. Each is in `files` with only the start that
/// [`is_recording`] was shown, and in `recordings` by the same name.
pub fn read_streaming(
    files: &[InputFile],
    recordings: Vec<(String, impl Read + Seek)>,
    part: &Part,
    mut progress: impl FnMut(f64),
) -> Result<Source> {
    let mut reading = Reading::new(part, &mut progress);
    for (name, recording) in recordings {
        reading.streams.insert(name, Box::new(recording));
    }
    let source = read_with(files, reading)?;
    progress(1.0);
    Ok(source)
}

fn read_with(files: &[InputFile], mut reading: Reading) -> Result<Source> {
    let unpacked = unpack::all(files, &mut reading)?;
    let files: Vec<_> = unpacked.iter().map(|(name, bytes)| InputFile { name, bytes }).collect();
    let (file, format, yaml) = choose::map_among(&files, &mut reading)?;
    let info = yaml.map(|yaml| MapInfo::parse(yaml.bytes).map_err(in_file(&yaml))).transpose()?;
    reading.is_occupancy = info.as_ref().is_some_and(MapInfo::is_occupancy);
    let parsed = match format {
        Format::Large(format) => large::parse(&file, format, &files, &mut reading),
        _ => basic::parse(&file, format, &files, &mut reading),
    };
    let (format, mut content) = parsed.map_err(in_file(&file))?;
    if let (Content::Grid(grid), Some((yaml, info))) = (&mut content, yaml.zip(info)) {
        info.apply(grid).map_err(in_file(&yaml))?;
        reading.notes.push(format!("The resolution and origin are from {}.", yaml.name));
    }
    check(&content).map_err(in_file(&file))?;
    reading.doubts.extend(doubts::global_coordinates(&content));
    let Reading { mut notes, mut doubts, choices, part, .. } = reading;
    for (name, given) in [
        ("topic", &part.topic),
        ("layer", &part.layer),
        ("messages", &part.messages),
        ("world", &part.world),
    ] {
        if given.is_some() && choices.iter().all(|choice| choice.name != name) {
            notes.push(format!("The setting \"{name}\" does not apply to this file."));
        }
    }
    // Each part of a model may have said the same.
    for sentences in [&mut notes, &mut doubts] {
        let mut said = BTreeSet::new();
        sentences.retain(|sentence| said.insert(sentence.clone()));
    }
    Ok(Source { name: file.name.to_owned(), format, content, notes, doubts, choices })
}

/// The paths, relative to this file, of the others that [`read`] needs with it. Some are only places
/// where such a file may be, and each that is found may name more.
pub fn companions(file: &InputFile) -> Vec<String> {
    let mut start = Vec::new();
    let mut file = *file;
    if detect(&file) == Format::Gzip {
        // Damage is reported when the file is read.
        let _ = MultiGzDecoder::new(file.bytes).take(PEEK).read_to_end(&mut start);
        file.bytes = &start;
    }
    match detect(&file) {
        Format::Gltf => gltf::buffer_files(&text::to_utf8(file.bytes)),
        Format::RosYaml => {
            // map_saver writes the path as it was typed, and the two files may since have moved.
            let path = ros_yaml::image_path(file.bytes);
            let beside = path.as_deref().map(paths::file_name).map(str::to_owned);
            let mut places: Vec<_> = path.into_iter().chain(beside).collect();
            places.dedup();
            places
        }
        Format::Esri => esri::projection_files(file.name).into(),
        Format::Large(Large::Sqlite) => vec![format!("{}-wal", paths::file_name(file.name))],
        Format::Tiff => vec![tiff::mask_file(file.name)],
        Format::Large(Large::Sdf) => large::companions(&file),
        _ if paths::file_name(file.name) == "model.config" => large::companions(&file),
        _ => Vec::new(),
    }
}

/// What a Gazebo world or model names, and `files` lack. People keep models in many places, so for
/// each this gives the endings that its path may have, likeliest first, to be tried in any folder.
pub fn missing_companions(file: &InputFile, files: &[InputFile]) -> Vec<Vec<String>> {
    let is_sdf = |file: &InputFile| detect(file) == Format::Large(Large::Sdf);
    // A URDF is read only where an SDF includes it.
    if is_sdf(file) || (paths::has_extension(file.name, &["urdf"]) && files.iter().any(is_sdf)) {
        return large::missing_companions(file, files);
    }
    Vec::new()
}

fn check(content: &Content) -> Result<()> {
    match content {
        Content::Grid(grid) => {
            require!(grid.values.iter().any(|value| !value.is_nan()), "every pixel is unknown");
            let is_placed = grid.placement.is_none_or(|placement| placement.is_sound());
            require!(is_placed, "its position or its pixel size is not a usable number");
        }
        Content::Mesh(mesh) => {
            require!(!mesh.triangles.is_empty(), "it has no triangles");
        }
        Content::Cloud(cloud) => {
            require!(!cloud.points.is_empty(), "it has no points with finite coordinates");
        }
    }
    Ok(())
}

fn in_file<'a>(file: &'a InputFile) -> impl Fn(Error) -> Error + 'a {
    |error| match error {
        Error::NeedsLargeReaders => error,
        _ => fault!("{}: {error}", file.name),
    }
}
