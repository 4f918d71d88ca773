//! Prepared maps as NumPy files.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use npyz::WriterBuilder;
use stepstool_core::{HeightMap, Params, ndarray::Array2};

#[derive(clap::Args)]
pub struct InputFlags {
    /// The input's metres to a pixel
    #[arg(long, value_name = "M")]
    resolution: Option<f64>,
}

pub struct Prepared {
    pub map: HeightMap,
}

impl InputFlags {
    pub fn is_set(&self) -> bool {
        self.resolution.is_some()
    }

    pub fn prepare(&self, path: &Path, _: &Params) -> Result<Prepared> {
        Ok(Prepared { map: read_prepared(path, self.resolution.context("set --resolution")?)? })
    }
}

pub fn read_prepared(path: &Path, resolution: f64) -> Result<HeightMap> {
    let bytes = std::fs::read(path).with_context(|| path.display().to_string())?;
    let file = npyz::NpyFile::new(&bytes[..])?;
    ensure!(file.shape().len() == 2 && file.order() == npyz::Order::C, "expected rows of heights");
    let shape = (file.shape()[0] as usize, file.shape()[1] as usize);
    let heights = file.into_vec::<f64>().or_else(|_| {
        let narrow = npyz::NpyFile::new(&bytes[..])?.into_vec::<f32>();
        narrow.map(|heights| heights.into_iter().map(f64::from).collect())
    })?;
    Ok(HeightMap::new(Array2::from_shape_vec(shape, heights)?, resolution)?)
}

pub fn write_npy(map: &HeightMap) -> Result<Vec<u8>> {
    let (mut bytes, (rows, columns)) = (Vec::new(), map.heights().dim());
    let options =
        npyz::WriteOptions::<f64>::new().default_dtype().shape(&[rows as u64, columns as u64]);
    let mut writer = options.writer(&mut bytes).begin_nd()?;
    writer.extend(map.heights().iter().copied())?;
    writer.finish()?;
    Ok(bytes)
}
