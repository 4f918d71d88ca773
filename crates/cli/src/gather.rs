//! Loads the files that make one map: a file and all that it names, or a folder.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use stepstool_import::{InputFile, check_size, companions, missing_companions};

use crate::disk;
use crate::lookup::Lookup;

/// More than a workspace of Gazebo models has. It keeps a slip such as `solve /` short.
const MOST_FILES: usize = 20_000;

#[derive(Default)]
pub struct Gathered {
    files: Vec<(PathBuf, String, Vec<u8>)>,
    /// The ROS bags, of which `files` has only the start.
    recordings: Vec<(String, File)>,
    seen: BTreeSet<PathBuf>,
    bytes: u64,
}

impl Gathered {
    pub fn at(path: &Path) -> Result<Self> {
        let mut all = Self::default();
        if path.is_dir() {
            let files =
                files_under(path).with_context(|| format!("cannot read {}", path.display()))?;
            files.into_iter().try_for_each(|file| all.add(file))?;
            all.add_named(all.files.len())?;
        } else {
            all.add(path.to_owned())?;
            all.add_named(0)?;
            description_of(path).map_or(Ok(()), |yaml| all.add(yaml))?;
        }
        Ok(all)
    }

    /// Adds what the files name, and what those name in turn. The first `in_folder` of them came
    /// with their folder, and are followed out of it only for a world's missing parts.
    fn add_named(&mut self, in_folder: usize) -> Result<()> {
        let (mut lookup, mut done) = (Lookup::default(), 0);
        while done < self.files.len() {
            let new = done..self.files.len();
            done = new.end;
            for index in new.start.max(in_folder)..new.end {
                let ((_, name, bytes), folder) = (&self.files[index], self.folder_of(index));
                // If one is missing, the reader says what it was needed for.
                for name in companions(&InputFile { name, bytes }) {
                    lookup.file(&folder, &name).map_or(Ok(()), |other| self.add(other))?;
                }
            }
            let (files, mut further) = (self.files(), Vec::new());
            for index in new {
                for endings in missing_companions(&files[index], &files) {
                    further.extend(lookup.anywhere(&self.folder_of(index), &endings));
                }
            }
            further.into_iter().try_for_each(|other| self.add(other))?;
        }
        Ok(())
    }

    fn folder_of(&self, index: usize) -> PathBuf {
        self.files[index].0.parent().unwrap_or(Path::new("")).to_owned()
    }

    pub fn files(&self) -> Vec<InputFile<'_>> {
        self.files.iter().map(|(_, name, bytes)| InputFile { name, bytes }).collect()
    }

    pub fn recordings(&self) -> Vec<(String, &File)> {
        self.recordings.iter().map(|(name, file)| (name.clone(), file)).collect()
    }

    fn add(&mut self, path: PathBuf) -> Result<()> {
        // Links to one file stay apart, since the readers find each by its own name.
        let folder =
            std::path::absolute(&path).ok().and_then(|path| path.parent()?.canonicalize().ok());
        if self.seen.insert(folder.unwrap_or_default().join(path.file_name().unwrap_or_default())) {
            let name = path.display().to_string();
            let bytes = match disk::open_recording(&path) {
                Some((start, file)) => {
                    self.recordings.push((name.clone(), file));
                    start
                }
                None => disk::read(&path)?,
            };
            self.bytes += bytes.len() as u64;
            check_size(self.bytes).with_context(|| format!("with {name}"))?;
            self.files.push((path, name, bytes));
        }
        Ok(())
    }
}

/// In the order of their names, without what is hidden or in a linked folder.
fn files_under(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    let (mut open, mut files, mut count) = (vec![folder.to_owned()], BTreeSet::new(), 0);
    while let Some(folder) = open.pop() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            count += 1;
            ensure!(count <= MOST_FILES, "it holds over {MOST_FILES} files: name the map's own");
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type()?.is_dir() {
                open.push(entry.path());
            } else if entry.path().is_file() {
                files.insert(entry.path());
            }
        }
    }
    ensure!(!files.is_empty(), "it is a folder with no files");
    Ok(files)
}

/// The ROS YAML beside an image, if there is one of the same name that names this image.
fn description_of(image: &Path) -> Option<PathBuf> {
    let beside = ["yaml", "yml"].map(|extension| image.with_extension(extension));
    beside.into_iter().filter(|path| path != image && path.is_file()).find(|path| {
        let bytes = disk::read(path).unwrap_or_default();
        let named = companions(&InputFile { name: &path.to_string_lossy(), bytes: &bytes });
        named.iter().any(|name| Path::new(name).file_name() == image.file_name())
    })
}
