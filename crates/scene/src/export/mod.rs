//! A plan as a picture, a 3D model, or a sheet to build from.

mod build_sheet;
mod geometry;
mod legend;
mod markup;
mod mesh;
mod model;
mod picture;
mod relief;
mod side_drawing;

pub use build_sheet::build_sheet;
pub use model::{glb, stl};
pub use picture::svg;
