//! A linear support vector machine in the plane, with squared hinge loss.

use crate::model::Point;

/// How dear a misplaced pixel is against a narrow margin. Higher follows the pixel stairs more.
const PENALTY: f64 = 0.5;
/// The line's offset is all but free. This keeps the system solvable when no sample is in the margin.
const OFFSET_RIDGE: f64 = 1e-6;
const MOST_ITERATIONS: usize = 30;

/// The line `weights[0] * x + weights[1] * y + weights[2] = 0`, positive on the side labelled 1.
pub(super) fn separate(samples: &[(Point, f64)]) -> [f64; 3] {
    // Newton's steps: each is a ridge regression on the samples inside the margin. Few of those
    // change from one step to the next, and sums of halves are exact, so the sums are kept.
    let mut sums = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4]];
    let (mut weights, mut is_inside) = (first_guess(samples), vec![false; samples.len()]);
    for iteration in 0..MOST_ITERATIONS {
        let mut has_changed = iteration == 0;
        for (sample @ &([x, y], label), is_inside) in samples.iter().zip(&mut is_inside) {
            if (margin(weights, sample) < 1.0) == *is_inside {
                continue;
            }
            (*is_inside, has_changed) = (!*is_inside, true);
            let weight = if *is_inside { 2.0 * PENALTY } else { -2.0 * PENALTY };
            for (row, feature) in sums.iter_mut().zip([x, y, 1.0]) {
                for (entry, other) in row.iter_mut().zip([x, y, 1.0, label]) {
                    *entry += weight * feature * other;
                }
            }
        }
        if !has_changed {
            break;
        }
        let mut system = sums;
        system[2][2] += OFFSET_RIDGE;
        weights = solve(system);
    }
    weights
}

/// The line through the origin that faces from the one label's samples to the other's.
fn first_guess(samples: &[(Point, f64)]) -> [f64; 3] {
    let [x, y] = (samples.iter())
        .fold([0.0; 2], |sum, ([x, y], label)| [sum[0] + label * x, sum[1] + label * y]);
    let length = (x * x + y * y).sqrt().max(1.0);
    [x / length, y / length, 0.0]
}

/// Negative if the sample is on the wrong side.
pub(super) fn margin(weights: [f64; 3], &([x, y], label): &(Point, f64)) -> f64 {
    label * (weights[0] * x + weights[1] * y + weights[2])
}

/// Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
fn solve(mut system: [[f64; 4]; 3]) -> [f64; 3] {
    for pivot in 0..3 {
        let unit = system[pivot].map(|entry| entry / system[pivot][pivot]);
        for row in &mut system {
            let factor = row[pivot];
            row.iter_mut().zip(unit).for_each(|(entry, unit)| *entry -= factor * unit);
        }
        system[pivot] = unit;
    }
    system.map(|row| row[3])
}
