//! Stands in for the large readers in a build without them.

use super::detect::Large;
use super::{InputFile, Reading};
use crate::content::Content;
use crate::error::{Error, Result};

pub(super) fn parse(
    _: &InputFile,
    _: Large,
    _: &[InputFile],
    _: &mut Reading,
) -> Result<(&'static str, Content)> {
    Err(Error::NeedsLargeReaders)
}

pub(super) fn unpack(_: &InputFile, _: Large, _: &mut Reading) -> Result<Vec<(String, Vec<u8>)>> {
    Err(Error::NeedsLargeReaders)
}

pub(super) fn companions(_: &InputFile) -> Vec<String> {
    Vec::new()
}

pub(super) fn missing_companions(_: &InputFile, _: &[InputFile]) -> Vec<Vec<String>> {
    Vec::new()
}

pub(super) fn choose_world<'a>(
    _: &[InputFile<'a>],
    _: &[InputFile<'a>],
    _: &mut Reading,
) -> Result<InputFile<'a>> {
    Err(Error::NeedsLargeReaders)
}
