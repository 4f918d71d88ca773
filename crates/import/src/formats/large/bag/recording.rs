//! Plays a recording from its start, whatever holds it, and hands over the messages that are wanted.

use std::collections::BTreeMap;
use std::ops::Range;

use super::stored::Stored;
use super::topics::Topic;
use super::{mcap, ros1, sqlite};
use crate::error::{Result, fault};
use crate::formats::Reading;
use crate::formats::detect::{Large, ZSTD_MAGIC};
use crate::formats::large::zstd::Zstd;

/// A recording is played at most so often: for its topics, for a look at one, and to merge that.
const PLAYS: usize = 3;

/// Takes a message's topic, the nanoseconds at which it was recorded, and its bytes.
type Listener<'a> = dyn FnMut(&mut Topic, u64, &[u8]) -> Result<()> + 'a;

pub(super) struct Recording<'a> {
    format: Large,
    files: Vec<Stored<'a>>,
    /// By name and type. The first play fills this in.
    pub topics: BTreeMap<(String, String), Topic>,
    files_played: usize,
}

/// What the reader of one file tells of its channels and messages.
pub(super) struct Player<'a, 'b> {
    pub reading: &'a mut Reading<'b>,
    topics: &'a mut BTreeMap<(String, String), Topic>,
    /// The topic of each channel, if it is wanted. A topic has a channel for each publisher.
    channels: BTreeMap<u32, Option<(String, String)>>,
    /// The channels in the chunk at each offset, if the file has an index.
    pub chunks: BTreeMap<u64, Vec<u32>>,
    wants: &'a dyn Fn(&Topic) -> bool,
    listener: &'a mut Listener<'a>,
    /// This file's part of all the progress.
    span: Range<f64>,
}

impl<'a> Recording<'a> {
    pub fn new(format: Large, files: Vec<Stored<'a>>) -> Self {
        Self { format, files, topics: BTreeMap::new(), files_played: 0 }
    }

    /// Messages come in the order in which they are stored, which is not always that of time.
    pub fn play(
        &mut self,
        reading: &mut Reading,
        wants: impl Fn(&Topic) -> bool,
        mut listener: impl FnMut(&mut Topic, u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let all = (PLAYS * self.files.len()) as f64;
        for file in &mut self.files {
            let done = self.files_played as f64;
            self.files_played += 1;
            let mut player = Player {
                reading,
                topics: &mut self.topics,
                channels: BTreeMap::new(),
                chunks: BTreeMap::new(),
                wants: &wants,
                listener: &mut listener,
                span: done / all..(done + 1.0) / all,
            };
            match self.format {
                Large::Bag => ros1::play(file, &mut player)?,
                Large::Mcap => mcap::play(file, &mut player)?,
                _ => sqlite::play(file, &mut player)?,
            }
        }
        Ok(())
    }
}

impl Player<'_, '_> {
    pub fn open(&mut self, channel: u32, name: String, kind: String, encoding: &str) {
        let key = (name.clone(), kind.clone());
        let topic =
            self.topics.entry(key.clone()).or_insert_with(|| Topic::new(name, kind, encoding));
        self.channels.insert(channel, (self.wants)(topic).then_some(key));
    }

    /// A channel that was never opened is wanted too, so that `hand_over` reports it.
    pub fn wants(&self, channel: u32) -> bool {
        self.channels.get(&channel).is_none_or(Option::is_some)
    }

    /// Called once the index is read. If that lacks a channel, a chunk that is passed over might be
    /// the one that opens it.
    pub fn drop_incomplete_index(&mut self) {
        if !self.chunks.values().flatten().all(|channel| self.channels.contains_key(channel)) {
            self.chunks.clear();
        }
    }

    /// A chunk is passed over only if the index lists its channels, and none is wanted.
    pub fn wants_chunk(&self, offset: u64) -> bool {
        let channels = self.chunks.get(&offset).filter(|channels| !channels.is_empty());
        channels.is_none_or(|channels| channels.iter().any(|channel| self.wants(*channel)))
    }

    pub fn hand_over(&mut self, channel: u32, time: u64, message: &[u8]) -> Result<()> {
        let key = self.channels.get(&channel);
        let key = key.ok_or_else(|| fault!("a message is of no known topic"))?;
        let Some(topic) = key.as_ref().and_then(|key| self.topics.get_mut(key)) else {
            return Ok(());
        };
        // rosbag2 can compress each message by itself.
        if topic.is_cdr && message.starts_with(ZSTD_MAGIC) {
            let message = self.reading.unpack_briefly(Zstd::new(message), None)?;
            return (self.listener)(topic, time, &message);
        }
        (self.listener)(topic, time, message)
    }

    pub fn show(&mut self, offset: u64, size: u64) {
        let Range { start, end } = self.span;
        self.reading.show((start + (end - start) * offset as f64 / size as f64).min(1.0));
    }
}
