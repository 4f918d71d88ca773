//! The ROS 1 bag format 2.0: records, each a list of named fields and then its data.

use bzip2::read::BzDecoder;
use lz4_flex::frame::FrameDecoder;

use super::fields::SECOND;
use super::recording::Player;
use super::stored::Stored;
use crate::error::{Result, fault, quoted, require};
use crate::formats::large::cursor::Cursor;

const MAGIC: &[u8] = b"#ROSBAG V2.0\n";
const MESSAGE: u8 = 2;
const BAG_HEADER: u8 = 3;
const CHUNK: u8 = 5;
const CHUNK_INFO: u8 = 6;
const CONNECTION: u8 = 7;

/// A record of the file, whose data are fetched only if they are wanted.
struct Record {
    kind: u8,
    header: Vec<u8>,
    data_start: u64,
    end: u64,
}

pub(super) fn play(file: &mut Stored, player: &mut Player) -> Result<()> {
    require!(
        file.bytes(0, MAGIC.len() as u64)? == MAGIC,
        "it is no bag of version 2.0: run `rosbag fix`"
    );
    let first = Record::at(file, MAGIC.len() as u64)?;
    require!(first.kind == BAG_HEADER, "it does not start with a bag's header, so it is damaged");
    let index = field(&first.header, "index_pos")?.u64()?;
    require!(
        (1..=file.size).contains(&index),
        "the recording is cut short or was not closed: mend it with `rosbag reindex`"
    );
    // The index repeats the connections, and some writers put them nowhere else. It also tells
    // which chunks need not be unpacked.
    let mut offset = index;
    while offset < file.size {
        let record = Record::at(file, offset)?;
        if matches!(record.kind, CONNECTION | CHUNK_INFO) {
            hand_over(&record.header, &record.data(file)?, player)?;
        }
        offset = record.end;
    }
    player.drop_incomplete_index();
    offset = first.end;
    while offset < file.size {
        player.show(offset, file.size);
        let record = Record::at(file, offset)?;
        if record.kind == CHUNK && player.wants_chunk(offset) {
            play_chunk(&record.header, record.data(file)?, player)?;
        } else if matches!(record.kind, CONNECTION | MESSAGE) {
            hand_over(&record.header, &record.data(file)?, player)?;
        }
        offset = record.end;
    }
    Ok(())
}

impl Record {
    fn at(file: &mut Stored, offset: u64) -> Result<Self> {
        let header_length = Cursor(&file.bytes(offset, 4)?).u32()?.into();
        let header = file.bytes(offset + 4, header_length)?;
        let data_start = offset + 4 + header_length + 4;
        let data_length = Cursor(&file.bytes(data_start - 4, 4)?).u32()?.into();
        let end = file.end_of(data_start, data_length)?;
        Ok(Self { kind: field(&header, "op")?.u8()?, header, data_start, end })
    }

    fn data(&self, file: &mut Stored) -> Result<Vec<u8>> {
        file.bytes(self.data_start, self.end - self.data_start)
    }
}

fn play_chunk(header: &[u8], data: Vec<u8>, player: &mut Player) -> Result<()> {
    let size = Some(field(header, "size")?.u32()?.into());
    let chunk = match text(header, "compression")?.as_str() {
        "none" => data,
        "bz2" => player.reading.unpack_briefly(BzDecoder::new(&data[..]), size)?,
        "lz4" => player.reading.unpack_briefly(FrameDecoder::new(&data[..]), size)?,
        other => {
            return Err(fault!("its compression is {}, which bags do not have", quoted(other)));
        }
    };
    let mut rest = Cursor(&chunk);
    while !rest.0.is_empty() {
        hand_over(rest.counted()?, rest.counted()?, player)?;
    }
    Ok(())
}

fn hand_over(header: &[u8], data: &[u8], player: &mut Player) -> Result<()> {
    let channel = || field(header, "conn")?.u32();
    match field(header, "op")?.u8()? {
        CONNECTION => player.open(channel()?, text(header, "topic")?, text(data, "type")?, "ros1"),
        MESSAGE => {
            let mut time = field(header, "time")?;
            let (seconds, nanoseconds) = (u64::from(time.u32()?), u64::from(time.u32()?));
            player.hand_over(channel()?, seconds * SECOND + nanoseconds, data)?;
        }
        CHUNK_INFO => {
            // Each entry is a connection, and the count of its messages.
            let channels = data.chunks(8).map(|entry| Cursor(entry).u32());
            let offset = field(header, "chunk_pos")?.u64()?;
            player.chunks.insert(offset, channels.collect::<Result<_>>()?);
        }
        _ => {}
    }
    Ok(())
}

/// The value of `name=value`.
fn field<'a>(fields: &'a [u8], name: &str) -> Result<Cursor<'a>> {
    let mut rest = Cursor(fields);
    while !rest.0.is_empty() {
        if let Some([b'=', value @ ..]) = rest.counted()?.strip_prefix(name.as_bytes()) {
            return Ok(Cursor(value));
        }
    }
    Err(fault!("a record has no {name}, so the bag is damaged"))
}

fn text(fields: &[u8], name: &str) -> Result<String> {
    Ok(String::from_utf8_lossy(field(fields, name)?.0).into_owned())
}
