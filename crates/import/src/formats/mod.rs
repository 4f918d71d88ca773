//! Tells a file's format by its content, and hands it to that format's reader.

mod columns;
mod esri;
mod faces;
mod foreign;
mod gltf;
mod npy;
mod obj;
mod octomap;
mod pcd;
mod pgm;
mod pixels;
mod ply;
mod png;
mod ros_yaml;
mod scalar;
mod stl;
mod table;
mod text;
mod tiff;

pub use npy::{read_npy, write_npy};
use ros_yaml::MapInfo;

use crate::content::Content;
use crate::error::{Error, Result, fault, quoted, require};
use crate::{Source, check_size};

/// A file's name and its bytes.
#[derive(Debug, Clone, Copy)]
pub struct InputFile<'a> {
    /// Used in messages, to find one file that another names, and where content is ambiguous.
    pub name: &'a str,
    /// The whole file.
    pub bytes: &'a [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Png,
    Pgm,
    Tiff,
    Npy,
    Esri,
    Table,
    Stl,
    Obj,
    Ply,
    Gltf,
    Pcd,
    OctoMap,
    RosYaml,
    Unknown,
}

/// What a reader has to tell besides the file's content.
struct Reading<'a> {
    notes: Vec<String>,
    progress: &'a mut dyn FnMut(f64),
    steps: u32,
    shown: f64,
}

impl Reading<'_> {
    /// Called for each line or record. Only now and then is the share that is done worked out.
    fn advance(&mut self, share: impl FnOnce() -> f64) {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(512) {
            let share = share();
            if share >= self.shown + 0.01 {
                self.shown = share;
                (self.progress)(share);
            }
        }
    }
}

/// Reads one map. `files` are the map and any that go with it, in any order: the YAML of a ROS
/// image, or the buffers of a glTF. `progress` is called with the share that is done, up to 1.
pub fn read(files: &[InputFile], mut progress: impl FnMut(f64)) -> Result<Source> {
    for file in files {
        check_size(file.bytes.len() as u64).map_err(in_file(file))?;
    }
    let formats: Vec<(InputFile, Format)> =
        files.iter().map(|file| (*file, detect(file))).collect();
    let yaml = formats.iter().find(|(_, format)| *format == Format::RosYaml).map(|(file, _)| file);
    let info = yaml.map(|file| MapInfo::parse(file.bytes).map_err(in_file(file))).transpose()?;
    let (file, format) = choose(&formats, info.as_ref().and_then(MapInfo::image))?;
    let mut reading = Reading { notes: Vec::new(), progress: &mut progress, steps: 0, shown: 0.0 };
    let (name, mut content) = parse(&file, format, files, &mut reading).map_err(in_file(&file))?;
    if let (Content::Grid(grid), Some((yaml, info))) = (&mut content, yaml.zip(info)) {
        info.apply(grid).map_err(in_file(yaml))?;
        reading.notes.push(format!("The resolution and origin are from {}.", yaml.name));
    }
    check(&content).map_err(in_file(&file))?;
    let notes = reading.notes;
    progress(1.0);
    Ok(Source { name: file.name.to_owned(), format: name, content, notes })
}

/// The paths, relative to this file, of the others that [`read`] needs with it.
pub fn companions(file: &InputFile) -> Vec<String> {
    match detect(file) {
        Format::Gltf => gltf::buffer_files(&text::to_utf8(file.bytes)),
        Format::RosYaml => {
            let info = MapInfo::parse(file.bytes).ok();
            info.as_ref().and_then(MapInfo::image).map(str::to_owned).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// The file that is the map. Textures and other stray files may have come with it.
fn choose<'a>(
    files: &[(InputFile<'a>, Format)],
    image: Option<&str>,
) -> Result<(InputFile<'a>, Format)> {
    let rank = |(file, format): &(InputFile, Format)| match format {
        Format::RosYaml => 0,
        Format::Unknown => 1,
        _ if image.is_some_and(|image| same_file(image, file.name)) => 5,
        Format::Table => 2,
        Format::Png | Format::Pgm | Format::Tiff | Format::Npy | Format::Esri => 3,
        _ => 4,
    };
    let best = files.iter().map(rank).max().ok_or_else(|| fault!("no file was given"))?;
    let chosen: Vec<_> = files.iter().filter(|file| rank(file) == best).collect();
    let (file, format) = *chosen[0];
    require!(
        format != Format::RosYaml,
        "{} only describes a map: open it together with its image{}",
        file.name,
        image.map(|image| format!(", {}", quoted(image))).unwrap_or_default()
    );
    require!(
        chosen.len() == 1 || format == Format::Unknown,
        "both {} and {} could be the map: open one at a time",
        file.name,
        chosen[1].0.name
    );
    Ok((file, format))
}

fn detect(file: &InputFile) -> Format {
    let bytes = file.bytes;
    let start = text::to_utf8(&bytes[..bytes.len().min(16_384)]);
    let words = text::decode(&start);
    match () {
        () if bytes.starts_with(png::MAGIC) => Format::Png,
        () if bytes.starts_with(npy::MAGIC) => Format::Npy,
        () if stl::is_whole_binary(bytes) => Format::Stl,
        () if tiff::matches(bytes) => Format::Tiff,
        () if pgm::matches(&start) => Format::Pgm,
        () if ply::matches(&words) => Format::Ply,
        () if octomap::matches(&words) => Format::OctoMap,
        () if gltf::matches(&words, file.name) => Format::Gltf,
        () if pcd::matches(&words) => Format::Pcd,
        () if ros_yaml::matches(&words) => Format::RosYaml,
        () if esri::matches(&words) => Format::Esri,
        () if stl::is_text(&words) => Format::Stl,
        () if obj::matches(&words) => Format::Obj,
        () if bytes.is_empty() || foreign::name_of(&start).is_some() => Format::Unknown,
        // These have no signature that survives damage.
        () if has_extension(file.name, &["stl"]) => Format::Stl,
        () if has_extension(file.name, &["obj"]) => Format::Obj,
        () if has_extension(file.name, &["yaml", "yml"]) => Format::RosYaml,
        () if words.is_empty() || words.contains('\0') => Format::Unknown,
        () => Format::Table,
    }
}

fn parse(
    file: &InputFile,
    format: Format,
    files: &[InputFile],
    reading: &mut Reading,
) -> Result<(&'static str, Content)> {
    let text = || text::to_utf8(file.bytes);
    Ok(match format {
        Format::Png => ("PNG", png::read(file.bytes, reading)?),
        Format::Pgm => ("PGM", pgm::read(&text(), reading)?),
        Format::Tiff => ("TIFF", tiff::read(file.bytes, reading)?),
        Format::Npy => ("NumPy array", npy::read(file.bytes, reading)?),
        Format::Esri => ("ESRI ASCII grid", esri::read(&text(), reading)?),
        Format::Table => ("text table", table::read(&text(), file.name, reading)?),
        Format::Stl => ("STL", stl::read(file.bytes, reading)?),
        Format::Obj => ("OBJ", obj::read(&text(), reading)?),
        Format::Ply => ("PLY", ply::read(&text(), reading)?),
        Format::Gltf => ("glTF", gltf::read(&text(), files, reading)?),
        Format::Pcd => ("PCD", pcd::read(&text(), reading)?),
        Format::OctoMap => ("OctoMap", octomap::read(file.bytes, reading)?),
        Format::RosYaml | Format::Unknown => return Err(foreign::refusal(file.bytes)),
    })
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
    |error| fault!("{}: {error}", file.name)
}

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

/// A browser gives files without their folders, so only the last part of a path is compared.
fn same_file(path: &str, other: &str) -> bool {
    path.rsplit(['/', '\\']).next() == other.rsplit(['/', '\\']).next()
}
