//! Turns images, elevation grids, meshes, point clouds and OctoMaps into height maps.
//!
//! [`read`] parses a file once. [`Source::prepare`] then makes a map from it, as often as the
//! settings change, and guesses each setting that is not given.
//!
//! ```
//! use stepstool_core::Params;
//! use stepstool_import::{InputFile, Settings, read};
//!
//! let file = InputFile { name: "step.csv", bytes: b"0;0;0,16\n0;0;0,16\n" };
//! let mut settings = Settings::default();
//! settings.resolution = Some(0.04);
//! let prepared = read(&[file], |_| {})?.prepare(&settings, &Params::default())?;
//! assert_eq!(prepared.map.resolution(), 0.02);
//! assert_eq!(prepared.map.heights().row(0).to_vec(), [0.0, 0.0, 0.0, 0.0, 0.16, 0.16]);
//! # Ok::<(), stepstool_import::Error>(())
//! ```

mod content;
mod error;
mod formats;
mod limits;
mod prepare;
mod report;
mod resample;
mod settings;
mod source;

pub use error::Error;
pub use formats::{InputFile, companions, read, read_npy, write_npy};
pub use limits::check_size;
pub use report::{Kind, MapSize, Report};
pub use resample::resample;
pub use settings::{Axis, Setting, Settings, Units};
pub use source::{Prepared, Source};
