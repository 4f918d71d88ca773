//! Warns of structures that the rules allow on sloping ground.

use crate::geometry::Ray;
use crate::model::{EPS, Structure, Warning};
use crate::placement::tilt;
use crate::terrain::Ground;

/// The slope of 10 degrees. A tall stack leans visibly there, and smooth pieces start to slide.
const NOTABLE_TILT: f64 = 0.176;
/// For a weak robot less matters, since the ground's slope adds to a wedge's.
const NOTABLE_SHARE_OF_STEEP: f64 = 0.5;

/// One for each structure that needs it, at the column whose ground slopes most.
pub(crate) fn tilt_warnings(ground: &Ground, structures: &[Structure]) -> Vec<Warning> {
    let notable = NOTABLE_TILT.min(NOTABLE_SHARE_OF_STEEP * ground.params.steep) + EPS;
    let mut warnings = Vec::new();
    for (number, structure) in (1..).zip(structures) {
        let ray = Ray { origin: structure.origin, direction: structure.direction };
        let tilts =
            (0..).zip(&structure.ground).map(|(at, height)| (at, tilt(ground, ray, at, *height)));
        let steepest = tilts.max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((column, slope)) = steepest.filter(|(_, slope)| *slope > notable) {
            let percent = (100.0 * slope + 0.5) as u32;
            warnings.push(Warning {
                at: ray.at((f64::from(column) + 0.5) * ground.params.block_length()),
                message: format!(
                    "The ground under structure {number} slopes by {percent}% here. Level it, or the \
                     pieces may slide or tip."
                ),
            });
        }
    }
    warnings
}
