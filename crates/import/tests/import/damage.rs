//! No damaged file may panic, hang or exhaust memory.

use stepstool_core::Params;
use stepstool_import::{InputFile, Settings, read};

use crate::samples::{self, Sample, grids, meshes};
use crate::{assert_refused, prepare};

/// The count of what was read, with one of the sample's files replaced.
fn count_with(sample: &Sample, index: usize, bytes: &[u8]) -> Option<usize> {
    let mut files: Vec<_> =
        sample.files.iter().map(|(name, bytes)| InputFile { name, bytes }).collect();
    files[index].bytes = bytes;
    let source = read(&files, |share| assert!((0.0..=1.0).contains(&share))).ok()?;
    // A damaged coordinate may make a valid map of millions of pixels, which is only slow.
    let mut probe = Settings::default();
    probe.cell = Some(1e-9);
    let report = source.inspect(&probe, &Params::default());
    if report.extent.is_some_and(|[x0, y0, _, x1, y1, _]| (x1 - x0 + 1.0) * (y1 - y0 + 1.0) < 30.0)
    {
        source.inspect(&Settings::default(), &Params::default());
    }
    Some(report.count)
}

#[test]
fn seeded_damage_never_panics() {
    const WORDS: [&[u8]; 9] = [
        b"4294967295",
        b"-1",
        b"1e308",
        b"nan",
        b"0",
        b"\n",
        b"\xff\xff\xff\x7f",
        b"\0\0\x80\x7f",
        b"\xc3",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    let (mut read, mut refused) = (0, 0);
    for sample in samples::every() {
        for _ in 0..60 {
            let index = random.usize(..sample.files.len());
            let mut bytes = sample.files[index].1.clone();
            for _ in 0..random.usize(1..4) {
                // Headers are short, and hold most of what can go wrong.
                let reach = if random.bool() { bytes.len().min(250) } else { bytes.len() };
                let at = random.usize(..reach);
                let end = (at + random.usize(..5)).min(bytes.len());
                match random.u8(..3) {
                    0 => bytes[at] = random.u8(..),
                    1 => bytes[at] ^= 1 << random.u8(..8),
                    _ => drop(
                        bytes.splice(at..end, WORDS[random.usize(..WORDS.len())].iter().copied()),
                    ),
                }
            }
            match count_with(&sample, index, &bytes) {
                Some(_) => read += 1,
                None => refused += 1,
            }
        }
    }
    assert!(read > 200 && refused > 200, "the damage is one-sided: {read} read, {refused} refused");
}

#[test]
fn a_file_that_declares_its_size_is_never_read_in_part() {
    for sample in samples::every() {
        let (name, bytes) = &sample.files[0];
        let declares_size = ![".csv", ".tsv", ".txt", ".obj"].iter().any(|end| name.ends_with(end));
        for length in (0..60).chain((60..bytes.len() - 60).step_by(bytes.len() / 40)) {
            let count = count_with(&sample, 0, &bytes[..length]);
            assert!(count.is_none() || !declares_size, "{name} was read from {length} bytes");
        }
    }
}

#[test]
fn declared_sizes_are_checked_before_anything_is_allocated() {
    let mut stl = meshes::binary_stl(&meshes::sides(&samples::BOXES));
    stl[80..84].fill(0xff);
    let ply = "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\nproperty float x\nend_header\n";
    let cases: [(&str, Vec<u8>, &str); 8] = [
        ("a.stl", stl, "4294967295 triangles"),
        ("a.npy", grids::npy("<f8", false, "5000, 5000", &[0; 8]), "cut short"),
        ("a.npy", grids::npy("<f8", false, "99999999999, 99999999999", &[]), "limit"),
        ("a.pgm", b"P5 60000 60000 255 ".into(), "limit"),
        ("a.asc", b"ncols 6000\nnrows 6000\ncellsize 1\n1 2".into(), "2 of 36000000"),
        ("a.ply", ply.into(), "too small"),
        ("a.pcd", b"FIELDS x y z\nPOINTS 4000000000\nDATA binary\n".into(), "limit"),
        ("a.bt", b"# Octomap OcTree binary file\nsize 2\nres 0.1\ndata\n\x02\0".into(), "limit"),
    ];
    for (name, bytes, words) in cases {
        assert_refused(prepare(name, bytes, "{}"), words);
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (name, bytes, words) in [
        ("a.png", "GIF89a", "a.png: it is a GIF"),
        ("a", "SQLite format 3\0", "not a ROS 2 bag"),
        ("a", "ASTM-E57", "an E57 cloud"),
        ("a", "# made up\nCOFF\n3 1 0\n0 0 0\n", "an OFF mesh"),
        ("a.xml", "<?xml version='1.0'?>\n<!-- <sdf> -->\n<mujoco model='a'/>", "MJCF"),
        ("a.xml", "<robot/>", "URDF"),
        ("a.R16", "1212", "a RAW height map"),
        ("a.xlsx", "PK\x03\x04", "a spreadsheet"),
    ] {
        assert_refused(prepare(name, bytes, "{}"), words);
    }
    assert_refused(
        prepare("a.stl", "version https://git-lfs.github.com/spec/v1\n", "{}"),
        "Git LFS",
    );
    assert_refused(prepare("a.csv", "", "{}"), "empty");
    assert_refused(prepare("a.txt", "Dear reader,\nthis is prose.\n", "{}"), "no rows of numbers");
    assert_refused(
        prepare("a.yaml", "image: a.pgm\nresolution: 0.05\n", "{}"),
        "together with its image",
    );
}
