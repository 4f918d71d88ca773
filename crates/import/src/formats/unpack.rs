//! Replaces what is packed, among the files that are given, by what it holds.

use std::borrow::Cow;

use flate2::read::MultiGzDecoder;

use super::choose::{Find, best_find};
use super::detect::{Format, Large, detect};
use super::{InputFile, Reading, in_file, large};
use crate::check_size;
use crate::error::{Result, require};

/// Model sites put the author's archive inside their own. Much deeper is an archive of itself.
const MOST_NESTING: usize = 4;

type Named<'a> = (String, Cow<'a, [u8]>);

pub(super) fn all<'a>(files: &[InputFile<'a>], reading: &mut Reading) -> Result<Vec<Named<'a>>> {
    for file in files {
        check_size(file.bytes.len() as u64).map_err(in_file(file))?;
    }
    let named = files.iter().map(|file| (file.name.to_owned(), file.bytes.into()));
    opened(named.collect(), 0, reading)
}

/// `files` came out of `depth` archives, one inside the other.
fn opened<'a>(
    files: Vec<Named<'a>>,
    depth: usize,
    reading: &mut Reading,
) -> Result<Vec<Named<'a>>> {
    let beside = best_of(&files);
    let mut all = Vec::new();
    for (name, bytes) in files {
        let file = InputFile { name: &name, bytes: &bytes };
        match detect(&file) {
            Format::Gzip => {
                let bytes = reading.unpack(MultiGzDecoder::new(file.bytes), None);
                let bytes = bytes.map_err(in_file(&file))?;
                all.push((name, bytes.into()));
            }
            Format::Large(format @ (Large::Zip | Large::Zstd)) if beside < Find::Map => {
                require!(depth < MOST_NESTING, "{name}: it is packed too often: unpack it first");
                let members = large::unpack(&file, format, reading).map_err(in_file(&file))?;
                let members = members.into_iter().map(|(name, bytes)| (name, bytes.into()));
                let members = opened(members.collect(), depth + 1, reading)?;
                // Beside a picture, an archive counts only if it holds something better.
                if beside == Find::Nothing || best_of(&members) > beside {
                    all.extend(members);
                }
            }
            _ => all.push((name, bytes)),
        }
    }
    Ok(all)
}

fn best_of(files: &[Named]) -> Find {
    best_find(files.iter().map(|(name, bytes)| InputFile { name, bytes }))
}
