//! MCAP: records, each an opcode, a length and its fields. The `mcap` crate is not used, because its
//! Zstandard is C, which does not build for the page.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use lz4_flex::frame::FrameDecoder;

use super::recording::Player;
use super::stored::Stored;
use crate::error::{Result, fault, quoted, require};
use crate::formats::Reading;
use crate::formats::large::cursor::Cursor;
use crate::formats::large::zstd::Zstd;

const MAGIC: &[u8] = b"\x89MCAP0\r\n";
const SCHEMA: u8 = 3;
const CHANNEL: u8 = 4;
const MESSAGE: u8 = 5;
const CHUNK: u8 = 6;
const CHUNK_INDEX: u8 = 8;
/// The bytes of a record's opcode and length.
const HEAD: u64 = 9;
/// The bytes of the last record's fields. The first is the summary's offset, or 0 if there is none.
const FOOTER: u64 = 20;

/// The name of each schema's type.
type Schemas = BTreeMap<u16, String>;

pub(super) fn play(file: &mut Stored, player: &mut Player) -> Result<()> {
    let magic = MAGIC.len() as u64;
    let end = file.size.saturating_sub(magic);
    require!(
        end >= magic + FOOTER && file.bytes(0, magic)? == MAGIC && file.bytes(end, magic)? == MAGIC,
        "the recording is cut short or was not closed: mend it with `mcap recover`"
    );
    // A channel with no schema names schema 0.
    let mut schemas = Schemas::from([(0, String::new())]);
    // The summary repeats the channels, and tells which chunks need not be unpacked.
    let summary = Cursor(&file.bytes(end - FOOTER, 8)?).u64()?;
    if summary != 0 {
        play_records(file, summary..end, false, &mut schemas, player)?;
        player.drop_incomplete_index();
    }
    play_records(file, magic..end, true, &mut schemas, player)
}

fn play_records(
    file: &mut Stored,
    Range { start: mut offset, end }: Range<u64>,
    with_messages: bool,
    schemas: &mut Schemas,
    player: &mut Player,
) -> Result<()> {
    while offset < end {
        let head = file.bytes(offset, HEAD)?;
        let (opcode, length) = (head[0], Cursor(&head[1..]).u64()?);
        let start = offset + HEAD;
        let is_wanted = match opcode {
            SCHEMA | CHANNEL => true,
            CHUNK_INDEX => !with_messages,
            CHUNK => with_messages && player.wants_chunk(offset),
            MESSAGE => with_messages && player.wants(Cursor(&file.bytes(start, 2)?).u16()?.into()),
            _ => false,
        };
        if is_wanted && opcode == CHUNK {
            play_chunk(Cursor(&file.bytes(start, length)?), schemas, player)?;
        } else if is_wanted {
            hand_over(opcode, Cursor(&file.bytes(start, length)?), schemas, player)?;
        }
        offset = file.end_of(start, length)?;
        if with_messages {
            player.show(offset, file.size);
        }
    }
    require!(offset == end, "the file is cut short or damaged");
    Ok(())
}

fn play_chunk(fields: Cursor, schemas: &mut Schemas, player: &mut Player) -> Result<()> {
    let chunk = unpack(fields, player.reading)?;
    let mut rest = Cursor(&chunk);
    while !rest.0.is_empty() {
        let (opcode, length) = (rest.u8()?, rest.u64()?);
        hand_over(opcode, Cursor(rest.take(length)?), schemas, player)?;
    }
    Ok(())
}

fn hand_over(
    opcode: u8,
    mut fields: Cursor,
    schemas: &mut Schemas,
    player: &mut Player,
) -> Result<()> {
    match opcode {
        SCHEMA => drop(schemas.insert(fields.u16()?, fields.text()?)),
        CHANNEL => {
            let (channel, schema) = (fields.u16()?, fields.u16()?);
            // A summary may repeat a channel without its schema. The data then have both.
            if let Some(kind) = schemas.get(&schema) {
                player.open(channel.into(), fields.text()?, kind.clone(), &fields.text()?);
            }
        }
        MESSAGE => {
            let (channel, _sequence) = (fields.u16()?, fields.u32()?);
            let (logged, _published) = (fields.u64()?, fields.u64()?);
            player.hand_over(channel.into(), logged, fields.0)?;
        }
        CHUNK_INDEX => {
            let (_times, offset, _length) = (fields.take(16)?, fields.u64()?, fields.u64()?);
            // Each entry is a channel, and the offset of the index of its messages.
            let entries = fields.counted()?.chunks(10);
            let channels = entries.map(|entry| Cursor(entry).u16().map(u32::from));
            player.chunks.insert(offset, channels.collect::<Result<_>>()?);
        }
        _ => {}
    }
    Ok(())
}

fn unpack<'a>(mut fields: Cursor<'a>, reading: &mut Reading) -> Result<Cow<'a, [u8]>> {
    let _times = fields.take(16)?;
    let (size, checksum, compression) = (Some(fields.u64()?), fields.u32()?, fields.text()?);
    let length = fields.u64()?;
    let data = fields.take(length)?;
    let chunk: Cow<[u8]> = match compression.as_str() {
        "" => data.into(),
        "lz4" => reading.unpack_briefly(FrameDecoder::new(data), size)?.into(),
        "zstd" => reading.unpack_briefly(Zstd::new(data), size)?.into(),
        other => {
            return Err(fault!("its compression is {}: save it with zstd or lz4", quoted(other)));
        }
    };
    require!(
        checksum == 0 || checksum == crc32fast::hash(&chunk),
        "a chunk is damaged: its checksum is wrong"
    );
    Ok(chunk)
}
