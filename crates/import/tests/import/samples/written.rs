//! The scene as other programs write it: see write.py and write_runs.py.

use super::{NORTH, Sample, WEST};

macro_rules! written {
    ($name:literal) => {
        Sample::new($name, &include_bytes!(concat!("written/", $name))[..])
    };
}

const FOOT: f64 = 0.3048;

fn picture(sample: Sample) -> Sample {
    Sample { settings: super::grids::RANGE, ..from_corner(sample) }
}

fn from_corner(sample: Sample) -> Sample {
    sample.in_frame(|[x, y, z]| [WEST + x, NORTH - y, z])
}

/// Those that hold the scene exactly.
pub fn exact() -> Vec<Sample> {
    vec![
        picture(written!("grey.bmp")),
        picture(written!("lossless.webp")),
        from_corner(written!("layers.npz")),
        written!("organised.npz"),
        written!("records.npz"),
        written!("feet.tif").in_frame(|[x, y, z]| [WEST + x * FOOT, NORTH + y * FOOT, z * FOOT]),
        written!("unit-type.tif").in_frame(|[x, y, z]| [WEST + x, NORTH + y, z]),
        written!("mercator.tif")
            .in_frame(|[x, y, z]| [WEST + x / 2.0, NORTH + (y - 8399738.29) / 2.0, z]),
        written!("plain.las").in_frame(|[x, y, z]| [x - 1e5, y - 2e5, z]),
        written!("feet.laz").in_frame(|[x, y, z]| [x - 1e5, y - 2e5, z].map(|feet| feet * FOOT)),
        written!("layered.laz").in_frame(|[x, y, z]| [x - 1e5, y - 2e5, z]),
        written!("nodes.dae").in_frame(|[x, y, z]| [x, -z, y].map(|inches| inches * 0.0254)),
        written!("grid.bag"),
        written!("cloud.bag"),
        written!("grid.mcap"),
        written!("cloud.mcap"),
        written!("run.bag"),
        written!("run.mcap"),
        written!("run.db3"),
    ]
}

/// Those that blur its heights, round them, or mask its post.
pub fn inexact() -> Vec<Sample> {
    let pictures = [
        written!("turned.jpg"),
        written!("lossy.webp"),
        written!("bits.bmp"),
        written!("viridis.png"),
        written!("jet.png"),
        written!("turbo.png"),
        written!("terrain.png"),
    ];
    pictures.map(picture).into_iter().chain([written!("mask.tif"), written!("alpha.tif")]).collect()
}
