//! Reads and writes files so that none is lost.
//!
//! Every file that is read here is remembered, and no write replaces one of them. A file is written
//! beside its place and then renamed, so a write that fails leaves the earlier one whole.

use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use stepstool_import::{InputFile, is_recording};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

fn inputs() -> MutexGuard<'static, Vec<PathBuf>> {
    static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps outputs off a file, as reading it does.
pub fn protect(path: &Path) {
    inputs().push(path.to_owned());
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    protect(path);
    let read = || {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "it is a folder");
        stepstool_import::check_size(metadata.len())?;
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        // A pipe does not know its size beforehand.
        while (&file).take(1 << 26).read_to_end(&mut bytes)? > 0 {
            stepstool_import::check_size(bytes.len() as u64)?;
        }
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// The start of a ROS bag, and the open file, which may be too large to read whole. None for any
/// other file, and for a pipe, which can be read only once.
pub fn open_recording(path: &Path) -> Option<(Vec<u8>, File)> {
    let file = path.is_file().then(|| File::open(path).ok())??;
    let mut start = Vec::new();
    (&file).take(1 << 14).read_to_end(&mut start).ok()?;
    protect(path);
    is_recording(&InputFile { name: &path.to_string_lossy(), bytes: &start })
        .then_some((start, file))
}

/// Refuses a path that cannot be written, is an input so far, or is named twice.
pub fn check_outputs<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let mut taken: Vec<PathBuf> = Vec::new();
    for path in paths {
        let Some(place) = place_of(path).with_context(|| cannot_write(path))? else { continue };
        let is_taken = taken.iter().any(|other| *other == place || is_same_file(other, &place));
        ensure!(!is_taken, "{} is named for two outputs", path.display());
        taken.push(place);
    }
    Ok(())
}

/// Gives `path` all that `fill` writes, or else leaves it as it was.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let pour = |file: &File| -> Result<()> {
        let mut out = BufWriter::new(file);
        fill(&mut out)?;
        Ok(out.flush()?)
    };
    let write = || {
        let Some(place) = place_of(path)? else {
            return pour(&File::options().append(true).open(path)?);
        };
        let draft = tempfile::Builder::new()
            .prefix(".stepstool-")
            .make_in(place.parent().unwrap_or(&place), |draft| File::create_new(draft))?;
        if let Ok(earlier) = place.metadata() {
            draft.as_file().set_permissions(earlier.permissions())?;
        }
        pour(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(place).map_err(|failure| failure.error)?;
        Ok(())
    };
    write().with_context(|| cannot_write(path))
}

/// The file that writing to `path` makes or replaces. None for a stream, such as /dev/stdout.
fn place_of(path: &Path) -> Result<Option<PathBuf>> {
    if let Some(input) = inputs().iter().find(|input| is_same_file(input, path)) {
        bail!("it is the input {}: write to another name", input.display());
    }
    if let Ok(earlier) = path.metadata() {
        ensure!(!earlier.is_dir(), "it is a folder");
        // Standard output that was sent to a file is still a stream.
        let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
        if !earlier.is_file() || is_stream.iter().any(|name| path.starts_with(name)) {
            return Ok(None);
        }
        ensure!(!earlier.permissions().readonly(), "it is read-only");
    }
    // A link stays a link, even one to a file that is not there yet.
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        let folder = folder.context("its folder does not exist")?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(folder.join(path.file_name().unwrap_or_default()))),
        }
    }
    bail!("its links run in a circle")
}

/// By identity, which hard links share. Pipes are left alone, since opening one would wait.
fn is_same_file(one: &Path, other: &Path) -> bool {
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_leaves_the_earlier_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plan.json");
        fs::write(&path, "earlier").unwrap();
        let failed = write(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            bail!("the disk is full")
        });
        assert!(format!("{:#}", failed.unwrap_err()).ends_with("plan.json: the disk is full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
