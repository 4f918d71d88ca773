//! A site and a plan as a person meets them: pictures, side views, reasons and wording.

mod drawing;
mod hindrance;
mod knee;
mod side_view;
mod storeys;
mod tilt;
mod unreached;
pub(crate) mod wording;

pub(crate) use knee::knee;
pub use storeys::{Storey, StoreyView};
pub(crate) use tilt::tilt_warnings;
pub(crate) use unreached::Situation;
