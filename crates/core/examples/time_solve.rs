//! Times `solve` on a square map of little-endian f64 heights, for the benchmarks.

use std::error::Error;
use std::time::Instant;

use stepstool_core::ndarray::Array2;
use stepstool_core::{Goal, HeightMap, Params, solve};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, side, resolution, repeats] = arguments.as_slice() else {
        return Err("usage: time_solve HEIGHTS SIDE RESOLUTION REPEATS".into());
    };
    let bytes = std::fs::read(path)?;
    let heights = bytes.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect();
    let heights = Array2::from_shape_vec([side.parse()?; 2], heights)?;
    let (mut seconds, mut plan) = (Vec::new(), None);
    for _ in 0..repeats.parse::<u32>()? {
        let started = Instant::now();
        let map = HeightMap::new(heights.clone(), resolution.parse()?)?;
        plan = Some(solve(map, Params::default(), &Goal::default(), |_| false)?);
        seconds.push(started.elapsed().as_secs_f64());
    }
    println!("{}", serde_json::json!({"seconds": seconds, "plan": plan}));
    Ok(())
}
