//! A robot's run past the scene, as each kind of bag holds it: see samples/write_runs.py.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use stepstool_core::Params;
use stepstool_import::{
    Error, InputFile, Kind, Part, Prepared, Settings, is_recording, read_part, read_streaming,
};

use crate::{assert_refused, prepare, prepare_all, samples};

const DATABASE: &[u8] = include_bytes!("samples/written/run.db3");
const RUNS: [&[u8]; 4] = [
    include_bytes!("samples/written/run.bag"),
    include_bytes!("samples/written/run.mcap"),
    include_bytes!("samples/written/run-terse.mcap"),
    DATABASE,
];

fn open(bytes: &[u8], topic: &str, messages: Option<&str>) -> Result<Prepared, Error> {
    let mut part = Part::default();
    (part.topic, part.messages) = (Some(topic.into()), messages.map(Into::into));
    let settings = crate::settings(r#"{"cell": 0.02, "clean": false, "up": "z", "level": false}"#);
    read_part(&[InputFile { name: "run", bytes }], &part, |_| {})?
        .prepare(&settings, &Params::default())
}

fn each_run(topic: &str, messages: Option<&str>) -> [Prepared; 4] {
    RUNS.map(|bytes| open(bytes, topic, messages).unwrap())
}

/// Asserts that the map is these columns of the scene, and lies where they do.
#[track_caller]
fn assert_shows(prepared: &Prepared, cols: std::ops::Range<usize>) {
    let (heights, size) = (prepared.map.heights(), prepared.report.map.unwrap());
    assert_eq!(heights.dim(), (samples::ROWS, cols.len()));
    let left = samples::WEST + cols.start as f64 * samples::PITCH;
    assert!((size.edges[0] - left).abs() + (size.edges[1] - samples::NORTH).abs() < 1e-5);
    let tops = samples::tops().enumerate().filter(|(at, _)| cols.contains(&(at % samples::COLS)));
    for (height, (_, top)) in heights.iter().zip(tops) {
        assert!((height - top[2]).abs() < 1e-5, "{height} at {top:?}");
    }
}

#[track_caller]
fn assert_says(sentences: &[String], words: &str) {
    assert!(sentences.iter().any(|one| one.contains(words)), "{sentences:?} lack {words:?}");
}

#[test]
fn scans_are_merged_where_the_transforms_put_them_at_their_times() {
    for merged in each_run("/points", None) {
        assert_shows(&merged, 0..40);
        assert_says(&merged.report.notes, "4 messages are merged");
        assert_says(&merged.report.notes, "in the frame \"map\", by /tf");
        assert_eq!(merged.report.doubts, [""; 0]);
    }
}

#[test]
fn the_last_message_can_be_read_alone() {
    for last in each_run("/points", Some("last")) {
        assert_shows(&last, 30..40);
        let choice = &last.report.choices[1];
        assert_eq!((&*choice.name, &*choice.value, choice.guessed), ("messages", "last", false));
    }
    assert_refused(open(DATABASE, "/points", Some("first")), "choose from all, last");
}

#[test]
fn scans_in_a_fixed_frame_or_from_a_still_sensor_need_no_transforms() {
    for topic in ["/cloud_registered", "/livox/lidar"] {
        for merged in each_run(topic, None) {
            assert_shows(&merged, 0..40);
            assert_eq!((merged.report.count, merged.report.doubts.len()), (800, 0));
        }
    }
}

#[test]
fn a_map_that_is_published_again_is_taken_once_and_empty_messages_are_left_out() {
    for topic in ["/rtabmap/cloud_map", "/octomap_binary"] {
        for map in each_run(topic, None) {
            assert_shows(&map, 0..40);
            assert_eq!(map.report.kind == Kind::Octree, topic == "/octomap_binary");
            assert_says(&map.report.notes, "versions of one map");
            assert_says(&map.report.notes, "Empty messages are left out: 1.");
        }
    }
    // The versions before the loop was closed lie 5 cm off, and hold the same points twice.
    assert_eq!(open(DATABASE, "/rtabmap/cloud_map", Some("all")).unwrap().report.count, 1600);
}

#[test]
fn a_moving_window_gives_the_newest_height_that_is_known() {
    for topic in ["/elevation_map", "/turned"] {
        each_run(topic, None).iter().for_each(|merged| assert_shows(merged, 0..40));
    }
}

#[test]
fn what_the_transforms_do_not_place_is_a_doubt() {
    for last in each_run("/unplaced", None) {
        assert_eq!(last.report.count, 800);
        assert_says(last.map.doubts(), "no /tf tells where \"velodyne\" was. Only the last");
    }
    assert_says(open(DATABASE, "/unplaced", Some("all")).unwrap().map.doubts(), "smears");
    assert_says(open(DATABASE, "/unplaced_grid", None).unwrap().map.doubts(), "Only the last");
    for late in each_run("/late", None) {
        assert_shows(&late, 0..30);
        assert_says(late.map.doubts(), "does not place 1 of the 4 messages");
    }
    for by_recording_time in each_run("/own_clock", None) {
        assert_shows(&by_recording_time, 0..40);
        assert_says(by_recording_time.map.doubts(), "another clock");
    }
}

#[test]
fn maps_go_before_scans_and_empty_space_comes_last() {
    let options = prepare("run", DATABASE, "{}").unwrap().report.choices.remove(0).options;
    let place = |topic: &str| options.iter().position(|option| option == topic).unwrap();
    let order = ["/rtabmap/cloud_map", "/octomap_binary", "/points", "/unplaced"];
    assert!(order.map(place).is_sorted(), "{options:?}");
    assert_eq!(place("/rtabmap/octomap_empty_space"), options.len() - 1);
}

#[test]
fn a_database_that_was_not_closed_is_a_doubt() {
    let with_log = |log: &[u8]| prepare_all(&[("a.db3", DATABASE), ("a.db3-wal", log)], "{}");
    assert_says(with_log(b"\x37\x7f\x06\x82\0").unwrap().map.doubts(), "wal_checkpoint");
    assert_eq!(with_log(b"").unwrap().report.doubts, [""; 0]);
}

#[test]
fn a_database_whose_pages_run_in_a_circle_is_refused() {
    let mut database = DATABASE.to_vec();
    for (index, page) in database.chunks_mut(4096).enumerate().filter(|(_, page)| page[0] == 5) {
        page[8..12].copy_from_slice(&(index as u32 + 1).to_be_bytes());
    }
    assert_refused(prepare("a", database, "{}"), "the database is damaged");
}

#[test]
fn a_chunk_that_holds_nothing_wanted_is_not_even_unpacked() {
    // The last chunk holds the camera's images alone.
    let mut bag = RUNS[0].to_vec();
    let name = bag.windows(4).rposition(|word| word == b"=lz4").unwrap();
    bag[name..name + 4].copy_from_slice(b"=bz2");
    assert_shows(&open(&bag, "/points", None).unwrap(), 0..40);
    let name = bag.windows(4).position(|word| word == b"=lz4").unwrap();
    bag[name..name + 4].copy_from_slice(b"=bz2");
    assert_refused(open(&bag, "/points", None), "damaged");
}

/// Fails once so many bytes have been read.
struct Failing(Cursor<&'static [u8]>, usize);

impl Read for Failing {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(out)?;
        self.1 = self.1.checked_sub(count).ok_or_else(|| io::Error::other("unplugged"))?;
        Ok(count)
    }
}

impl Seek for Failing {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_recording_is_read_from_a_stream_and_its_failure_is_told() {
    for bytes in RUNS {
        let start = InputFile { name: "run", bytes: &bytes[..16_384] };
        assert!(is_recording(&start));
        let stream = |good: usize| {
            let recordings = vec![("run".to_owned(), Failing(Cursor::new(bytes), good))];
            read_streaming(&[start], recordings, &Part::default(), |_| {})?
                .prepare(&Settings::default(), &Params::default())
        };
        assert_shows(&stream(usize::MAX).unwrap(), 0..40);
        assert_refused(stream(30_000), "run: it cannot be read: unplugged");
    }
}
