//! Puts a topic's messages in one frame, and tells the user how well that went.

use glam::DAffine3;

use super::fields::{Header, SECOND};
use super::transforms::Links;
use crate::error::quoted;
use crate::formats::Reading;

/// A stamp that is further from the time of recording is by another clock, or was never set.
const OTHER_CLOCK: u64 = 10 * SECOND;
/// A few messages come before the first transforms in most recordings. More than one in so many
/// that cannot be placed are worth a warning.
const SELDOM: usize = 10;

pub(super) struct Placing<'a> {
    links: &'a Links,
    pub frame: &'a str,
    pub placed: usize,
    unplaced: usize,
    is_transformed: bool,
    used_recording_time: bool,
}

impl<'a> Placing<'a> {
    pub fn new(links: &'a Links, frame: &'a str) -> Self {
        Self {
            links,
            frame,
            placed: 0,
            unplaced: 0,
            is_transformed: false,
            used_recording_time: false,
        }
    }

    /// From the frame of a message that was recorded at `time`, if the transforms tell.
    pub fn pose(&mut self, header: &Header, time: u64) -> Option<DAffine3> {
        let at = |time| self.links.pose(&header.frame, self.frame, time);
        let mut pose = at(header.stamp);
        if pose.is_none() && header.stamp.abs_diff(time) > OTHER_CLOCK {
            pose = at(time);
            self.used_recording_time |= pose.is_some();
        }
        self.placed += usize::from(pose.is_some());
        self.unplaced += usize::from(pose.is_none());
        self.is_transformed |= pose.is_some() && header.frame != self.frame;
        pose
    }

    pub fn report(&self, reading: &mut Reading) {
        let frame = quoted(self.frame);
        if self.is_transformed {
            reading.notes.push(format!("Poses are in the frame {frame}, by /tf."));
        } else if !self.frame.is_empty() {
            reading.notes.push(format!("Poses are in the frame {frame}."));
        }
        if self.unplaced > 0 {
            let all = self.placed + self.unplaced;
            let is_seldom = self.unplaced * SELDOM <= all;
            let sentences = if is_seldom { &mut reading.notes } else { &mut reading.doubts };
            sentences.push(format!(
                "/tf does not place {} of the {all} messages in {frame} at their times, so they are \
                 left out.",
                self.unplaced
            ));
        }
        if self.used_recording_time {
            let doubt = "The messages' stamps are by another clock than /tf's, so they are placed \
                         by when they were recorded. That smears what was scanned in motion.";
            reading.doubts.push(doubt.into());
        }
    }
}
