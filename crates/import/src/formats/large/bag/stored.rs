//! One file of a recording, which is read a piece at a time because it may not fit in memory.

use std::io::{self, BufReader, Read, SeekFrom};

use crate::error::{Error, Result, fault, require};
use crate::formats::reading::Stream;
use crate::limits::MAX_BYTES;

/// Each read is slow in a browser, so small records are fetched many at a time.
const BUFFER: usize = 1 << 16;

pub(super) struct Stored<'a> {
    file: BufReader<Box<dyn Stream + 'a>>,
    position: u64,
    pub size: u64,
}

impl<'a> Stored<'a> {
    pub fn new(mut file: Box<dyn Stream + 'a>) -> Result<Self> {
        let size = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
        Ok(Self { file: BufReader::with_capacity(BUFFER, file), position: size, size })
    }

    /// The offset after so many bytes, if the file has them.
    pub fn end_of(&self, offset: u64, count: u64) -> Result<u64> {
        let end = offset.checked_add(count).filter(|end| *end <= self.size);
        end.ok_or_else(|| fault!("the file is cut short or damaged"))
    }

    pub fn bytes(&mut self, offset: u64, count: u64) -> Result<Vec<u8>> {
        let end = self.end_of(offset, count)?;
        require!(
            count <= MAX_BYTES as u64,
            "one of its records is over the limit of {} MB",
            MAX_BYTES / 1_000_000
        );
        let mut bytes = vec![0; count as usize];
        self.file.seek_relative(offset as i64 - self.position as i64).map_err(unreadable)?;
        self.file.read_exact(&mut bytes).map_err(unreadable)?;
        self.position = end;
        Ok(bytes)
    }
}

fn unreadable(error: io::Error) -> Error {
    fault!("it cannot be read: {error}")
}
