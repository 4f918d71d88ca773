//! ROS 2 bags in SQLite, by sqlite.org/fileformat2.html. SQLite itself is C, which does not build
//! for the page, and reading whole tables takes little: each is a B-tree of pages with rows in its
//! leaves, and a row that does not fit goes on in a chain of overflow pages.

use super::recording::Player;
use super::stored::Stored;
use crate::error::{Error, Result, fault, require};
use crate::formats::large::cursor::Cursor;
use crate::formats::{InputFile, Reading};
use crate::limits::MAX_BYTES;

/// The bytes of the file's header, which is the start of the first page.
const HEADER: usize = 100;
/// The root of the table that lists the others.
const SCHEMA_PAGE: u64 = 1;
const INTERIOR: u8 = 5;
const LEAF: u8 = 13;
const CLOSE: &str = "run `sqlite3 FILE 'PRAGMA wal_checkpoint'` with its -wal file beside it";

struct Database<'a, 'b> {
    file: &'a mut Stored<'b>,
    page_size: u64,
    /// The bytes of a page that are not reserved.
    usable: u64,
    /// No page is read twice in a sound file, so running out of them means a circle.
    pages_left: u64,
}

struct Row<'a> {
    id: u64,
    page: u64,
    /// The start of its record, the length of all of it, and the page on which it goes on.
    start: &'a [u8],
    length: u64,
    overflow: u64,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Integer(u64),
    Bytes(&'a [u8]),
    Other,
}

/// Says what the user should know of these databases, which are among `files`.
pub(super) fn remark(parts: &[&InputFile], files: &[InputFile], reading: &mut Reading) {
    let note = "SQLite has no checksums, as MCAP can, so damage within a message goes unseen.";
    reading.notes.push(note.into());
    // A recorder that is killed leaves its last messages in a write-ahead log beside the file.
    let has_log = |part: &&InputFile| {
        let is_log = |file: &&InputFile| file.name.strip_suffix("-wal") == Some(part.name);
        files.iter().find(is_log).is_some_and(|log| !log.bytes.is_empty())
    };
    if parts.iter().any(has_log) {
        let doubt = format!("The recording was not closed, so its end is not read: {CLOSE}.");
        reading.doubts.push(doubt);
    }
}

pub(super) fn play(file: &mut Stored, player: &mut Player) -> Result<()> {
    use Value::{Bytes, Integer};
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut database = Database::open(file)?;
    let (mut topics, mut messages) = (None, None);
    database.each_row(SCHEMA_PAGE, |database, row| {
        match values(&database.record(row)?)[..] {
            [Bytes(b"table"), Bytes(b"topics"), _, Integer(root), ..] => topics = Some(root),
            [Bytes(b"table"), Bytes(b"messages"), _, Integer(root), ..] => messages = Some(root),
            _ => {}
        }
        Ok(())
    })?;
    let (topics, messages) = topics.zip(messages).ok_or_else(|| {
        fault!(
            "it has no tables of topics and messages. If it is a bag that was not closed, {CLOSE}"
        )
    })?;
    database.each_row(topics, |database, row| {
        let record = database.record(row)?;
        let [_id, Bytes(name), Bytes(kind), Bytes(encoding), ..] = values(&record)[..] else {
            return Err(damaged());
        };
        player.open(row.id as u32, text(name), text(kind), &text(encoding));
        Ok(())
    })?;
    database.each_row(messages, |database, row| {
        player.show(row.page * database.page_size, database.file.size);
        // The topic is in the row's start, so the pages of a camera's images are never read.
        let [_id, Integer(topic), ..] = values(row.start)[..] else { return Err(damaged()) };
        if !player.wants(topic as u32) {
            return Ok(());
        }
        match values(&database.record(row)?)[..] {
            [_, _, Integer(time), Bytes(data), ..] => player.hand_over(topic as u32, time, data),
            _ => Err(damaged()),
        }
    })
}

impl<'a, 'b> Database<'a, 'b> {
    fn open(file: &'a mut Stored<'b>) -> Result<Self> {
        let header = file.bytes(0, HEADER as u64)?;
        let page_size = match big_endian(&header[16..18]) {
            1 => 1 << 16,
            size @ 512.. if size.is_power_of_two() => size,
            _ => return Err(damaged()),
        };
        let pages = file.size / page_size;
        require!(
            big_endian(&header[28..32]) <= pages,
            "the database is cut short. If it was not closed, {CLOSE}"
        );
        Ok(Self { file, page_size, usable: page_size - u64::from(header[20]), pages_left: pages })
    }

    /// Pages count from 1.
    fn page(&mut self, number: u64) -> Result<Vec<u8>> {
        self.pages_left = self.pages_left.checked_sub(1).ok_or_else(damaged)?;
        let index = number.checked_sub(1).ok_or_else(damaged)?;
        self.file.bytes(index.saturating_mul(self.page_size), self.usable)
    }

    /// Visits the rows of a table in the order of their ids.
    fn each_row(
        &mut self,
        root: u64,
        mut visit: impl FnMut(&mut Self, &Row) -> Result<()>,
    ) -> Result<()> {
        let mut open = vec![root];
        while let Some(number) = open.pop() {
            let page = self.page(number)?;
            let mut rest = Cursor(&page).at(if number == SCHEMA_PAGE { HEADER } else { 0 })?;
            let [kind, _, _, count @ .., _, _, _] = rest.array::<8>()?;
            match kind {
                INTERIOR => open.push(big_endian(rest.take(4)?)),
                LEAF => {}
                _ => return Err(damaged()),
            }
            let offsets = rest.take(2 * big_endian(&count))?.chunks(2);
            let cells = offsets.map(|offset| Cursor(&page).at(big_endian(offset)));
            if kind == INTERIOR {
                for cell in cells.rev() {
                    open.push(big_endian(cell?.take(4)?));
                }
                require!(open.len() as u64 <= self.pages_left, "{}", damaged());
            } else {
                for cell in cells {
                    let row = self.row(cell?, number)?;
                    visit(self, &row)?;
                }
            }
        }
        Ok(())
    }

    fn row<'c>(&self, mut cell: Cursor<'c>, page: u64) -> Result<Row<'c>> {
        let (length, id) = (varint(&mut cell)?, varint(&mut cell)?);
        // The format's rule for how much of a record stays in the leaf.
        let (most, least) = (self.usable - 35, (self.usable - 12) * 32 / 255 - 23);
        if length <= most {
            return Ok(Row { id, page, start: cell.take(length)?, length, overflow: 0 });
        }
        let filling_pages = least + (length - least) % (self.usable - 4);
        let start = cell.take(if filling_pages <= most { filling_pages } else { least })?;
        Ok(Row { id, page, start, length, overflow: big_endian(cell.take(4)?) })
    }

    fn record(&mut self, row: &Row) -> Result<Vec<u8>> {
        require!(row.length <= self.file.size.min(MAX_BYTES as u64), "{}", damaged());
        let (mut record, mut next) = (row.start.to_vec(), row.overflow);
        while (record.len() as u64) < row.length {
            let page = self.page(next)?;
            next = big_endian(&page[..4]);
            record.extend_from_slice(&page[4..]);
        }
        record.truncate(row.length as usize);
        Ok(record)
    }
}

/// The first columns of a record, as far as these bytes hold them.
fn values(record: &[u8]) -> Vec<Value<'_>> {
    /// No more are needed of any table.
    const COLUMNS: usize = 4;
    let mut types = Cursor(record);
    let Ok(mut body) = varint(&mut types).and_then(|length| Cursor(record).at(length)) else {
        return Vec::new();
    };
    let mut next = || -> Result<Value> {
        Ok(match varint(&mut types)? {
            size @ 1..=4 => Value::Integer(big_endian(body.take(size)?)),
            5 => Value::Integer(big_endian(body.take(6)?)),
            6 => Value::Integer(big_endian(body.take(8)?)),
            7 => body.take(8).map(|_float| Value::Other)?,
            code @ (8 | 9) => Value::Integer(code - 8),
            code @ 12.. => Value::Bytes(body.take((code - 12) / 2)?),
            _ => Value::Other,
        })
    };
    (0..COLUMNS).map_while(|_| next().ok()).collect()
}

/// Seven bits from each byte until one has no high bit, or all eight from the ninth.
fn varint(rest: &mut Cursor) -> Result<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = rest.u8()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Ok(value << 8 | u64::from(rest.u8()?))
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, byte| value << 8 | u64::from(*byte))
}

fn damaged() -> Error {
    fault!("the database is damaged")
}
