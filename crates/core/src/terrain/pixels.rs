//! Rules 1 to 3 on a height map: cliffs, steep pixels and clear poses. Each pass is a plain loop along rows, which
//! the compiler turns into vector instructions. Most read bytes of flags, and not heights.

use crate::model::{EPS, HeightMap, Params};

pub(super) const OPEN_RIGHT: u8 = 1;
pub(super) const OPEN_DOWN: u8 = 2;
pub(super) const STEEP: u8 = 4;
pub(super) const CLEAR: u8 = 8;
pub(super) const SAME_RIGHT: u8 = 16;
pub(super) const SAME_DOWN: u8 = 32;
pub(super) const KNOWN: u8 = 64;
const LEVEL: u8 = KNOWN | OPEN_RIGHT | OPEN_DOWN | SAME_RIGHT | SAME_DOWN;
/// Flat squares are measured up to this side, so that an edit changes none further off.
pub(super) const WIDEST_FLAT: u8 = 64;
/// The flags that are looked at together, and likewise the heights.
pub(super) const STRETCH: usize = 32;
const SHORT_STRETCH: usize = 8;

/// The flags of each pixel.
pub(super) fn classify(
    map: &HeightMap,
    params: &Params,
    steep_radius: usize,
    pose_side: usize,
) -> Vec<u8> {
    let (heights, cols) = (map.pixels(), map.heights().ncols());
    let mut flags = compare_neighbours(heights, cols, params.cliff + EPS);
    if any_tilt(&flags) {
        mark_steep(map, params, steep_radius, &mut flags);
    }
    mark_clear(cols, pose_side, &mut flags);
    flags
}

/// How many pixels from the first on have all of these flags.
pub(super) fn leading(flags: &[u8], wanted: u8) -> usize {
    let has_them = |flags: &[u8]| flags.iter().fold(wanted, |all, flags| all & flags) == wanted;
    let whole =
        STRETCH * flags.chunks_exact(STRETCH).take_while(|stretch| has_them(stretch)).count();
    whole + flags[whole..].iter().take_while(|flags| *flags & wanted == wanted).count()
}

fn compare_neighbours(heights: &[f64], cols: usize, step: f64) -> Vec<u8> {
    let compare = |here: f64, right: f64, below: f64| {
        let side = |other: f64| {
            u8::from((other - here).abs() <= step) * OPEN_RIGHT
                + u8::from(other == here) * SAME_RIGHT
        };
        // Each flag for the side below is the next bit after that for the right.
        u8::from(!here.is_nan()) * KNOWN + side(right) + 2 * side(below)
    };
    let (mut flags, off_the_map) = (vec![LEVEL; heights.len()], vec![f64::NAN; cols]);
    let rows = heights.chunks_exact(cols);
    let rows_below = rows.clone().skip(1).chain([&off_the_map[..]]);
    for ((flags, here), below) in flags.chunks_exact_mut(cols).zip(rows).zip(rows_below) {
        let [own, right, under] =
            [here, &here[1..], below].map(|row| row.as_chunks::<SHORT_STRETCH>().0);
        let stretches = flags.as_chunks_mut::<SHORT_STRETCH>().0.iter_mut();
        for (flags, ((own, right), under)) in stretches.zip(own.iter().zip(right).zip(under)) {
            let differences = (0..SHORT_STRETCH).fold(0, |any, at| {
                let own = own[at].to_bits();
                any | (own ^ right[at].to_bits()) | (own ^ under[at].to_bits())
            });
            if differences != 0 || own[0].is_nan() {
                *flags = std::array::from_fn(|at| compare(own[at], right[at], under[at]));
            }
        }
        for col in right.len() * SHORT_STRETCH..cols {
            flags[col] = compare(here[col], *here.get(col + 1).unwrap_or(&f64::NAN), below[col]);
        }
    }
    flags
}

/// Slides the window down the map, keeping the sum of each pixel column inside it.
fn mark_steep(map: &HeightMap, params: &Params, radius: usize, flags: &mut [u8]) {
    let ((rows, cols), heights) = (map.heights().dim(), map.pixels());
    let limit = (params.steep + EPS) * map.resolution();
    // Each pixel's rise above the limit: a window is steep if these add up to more than 0.
    let mut excess = vec![0.0; cols * (2 * radius + 1).min(rows)];
    let kept_rows = excess.len() / cols;
    let mut column_sums = vec![0.0; cols];
    // The sums up to each column, from `radius` before the map to as far after it.
    let mut prefix = vec![0.0; cols + 2 * radius + 1];
    for entering in 0..rows + radius {
        if let Some(leaving) = entering.checked_sub(2 * radius + 1) {
            let old = &excess[leaving % kept_rows * cols..][..cols];
            column_sums.iter_mut().zip(old).for_each(|(sum, old)| *sum -= old);
        }
        if entering < rows {
            let new = &mut excess[entering % kept_rows * cols..][..cols];
            excess_rise(heights, flags, entering, params.cliff + EPS, limit, new);
            column_sums.iter_mut().zip(&*new).for_each(|(sum, new)| *sum += new);
        }
        let Some(row) = entering.checked_sub(radius) else { continue };
        if !column_sums.iter().fold(false, |any, sum| any | (*sum > 0.0)) {
            continue;
        }
        let mut total = 0.0;
        for (prefix, sum) in prefix[radius + 1..].iter_mut().zip(&column_sums) {
            total += sum;
            *prefix = total;
        }
        prefix[radius + 1 + cols..].fill(total);
        let windows = prefix.iter().zip(&prefix[2 * radius + 1..]);
        for (flags, (before, through)) in flags[row * cols..][..cols].iter_mut().zip(windows) {
            *flags |= u8::from((through > before) & (*flags & KNOWN != 0)) * STEEP;
        }
    }
}

/// Fills `out` with each known pixel's rise less `limit`, and 0 for unknown ones.
fn excess_rise(heights: &[f64], flags: &[u8], row: usize, step: f64, limit: f64, out: &mut [f64]) {
    let cols = out.len();
    let (here, flags) = (&heights[row * cols..][..cols], &flags[row * cols..][..cols]);
    let below = heights.get((row + 1) * cols..(row + 2) * cols).unwrap_or(here);
    let excess = |here: f64, right: f64, below: f64| {
        let slope = |rise: f64| if rise.abs() <= step { rise } else { 0.0 };
        let (dx, dy) = (slope(right - here), slope(below - here));
        if here.is_nan() { 0.0 } else { (dx * dx + dy * dy).sqrt() - limit }
    };
    for first in (0..cols - 1).step_by(STRETCH) {
        let end = (first + STRETCH).min(cols - 1);
        // Level ground and cliffs need no square roots.
        if flags[first..end].iter().fold(0, |any, flags| any | tilt(*flags) | !flags & KNOWN) == 0 {
            out[first..end].fill(-limit);
        } else {
            let pixels =
                here[first..end].iter().zip(&here[first + 1..=end]).zip(&below[first..end]);
            for (out, ((here, right), below)) in out[first..end].iter_mut().zip(pixels) {
                *out = excess(*here, *right, *below);
            }
        }
    }
    out[cols - 1] = excess(here[cols - 1], here[cols - 1], below[cols - 1]);
}

pub(super) fn any_tilt(flags: &[u8]) -> bool {
    flags.iter().fold(0, |any, flags| any | tilt(*flags)) != 0
}

/// Not 0 if a pixel differs from a neighbour with no cliff between them.
fn tilt(flags: u8) -> u8 {
    flags & !(flags / SAME_RIGHT) & (OPEN_RIGHT | OPEN_DOWN)
}

/// Grows squares by doubling. Each keeps the flags that all its pixels have, or none if it is not clear.
fn mark_clear(cols: usize, side: usize, flags: &mut [u8]) {
    let is_free = |flags: &u8| flags & (KNOWN | STEEP) == KNOWN;
    let mut clear: Vec<u8> =
        flags.iter().map(|flags| if is_free(flags) { flags | CLEAR } else { 0 }).collect();
    let mut reached = 1;
    while reached < side {
        let shift = reached.min(side - reached);
        for (offset, open) in [(shift, OPEN_RIGHT), (shift * cols, OPEN_DOWN)] {
            let pairs = clear.iter().zip(clear.get(offset..).unwrap_or_default());
            clear = pairs.map(|(own, next)| if own & open != 0 { own & next } else { 0 }).collect();
        }
        reached += shift;
    }
    flags.iter_mut().zip(clear).for_each(|(flags, clear)| *flags |= clear & CLEAR);
}

/// For each pixel, the side of the largest square of one height that has it as its top left. That
/// is a row of this height on top of two squares that are a pixel smaller.
pub(super) fn flat_sides(flags: &[u8], cols: usize) -> Vec<u8> {
    let mut sides = vec![0; flags.len()];
    // For each pixel of the row below, the lesser of its side and the next one's.
    let mut inner = vec![0_u8; cols];
    // How many pixels to the right of each have its height, counted by doubling.
    let [mut same, mut doubled] = [0; 2].map(|_| vec![0_u8; cols + usize::from(WIDEST_FLAT)]);
    for (sides, flags) in sides.chunks_exact_mut(cols).zip(flags.chunks_exact(cols)).rev() {
        same.iter_mut().zip(flags).for_each(|(same, own)| *same = u8::from(own & SAME_RIGHT != 0));
        for counted in (0..WIDEST_FLAT.ilog2()).map(|doublings| 1_u8 << doublings) {
            let pairs = same.iter().zip(&same[counted.into()..]);
            for (sum, (own, further)) in doubled[..cols].iter_mut().zip(pairs) {
                *sum = own + u8::from(*own == counted) * further;
            }
            std::mem::swap(&mut same, &mut doubled);
        }
        for ((side, flags), (inner, same)) in
            sides.iter_mut().zip(flags).zip(inner.iter().zip(&same))
        {
            let under = u8::from(flags & SAME_DOWN != 0) * inner;
            *side = (under.min(*same) + u8::from(flags & KNOWN != 0)).min(WIDEST_FLAT);
        }
        for ((inner, flags), (own, next)) in
            inner.iter_mut().zip(flags).zip(sides.iter().zip(&sides[1..]))
        {
            *inner = u8::from(flags & SAME_RIGHT != 0) * (*own).min(*next);
        }
    }
    sides
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flat_sides_are_those_of_the_largest_squares() {
        let (mut random, rows, cols) = (fastrand::Rng::with_seed(0), 90, 100);
        let mut heights = vec![0.0; rows * cols];
        for _ in 0..12 {
            let (top, left, height) =
                (random.usize(..rows), random.usize(..30), [0.1, f64::NAN][random.usize(..2)]);
            (top..rows.min(top + 9)).for_each(|row| heights[row * cols + left..][..5].fill(height));
        }
        for (at, side) in
            flat_sides(&compare_neighbours(&heights, cols, 0.04), cols).into_iter().enumerate()
        {
            let is_flat = |side: &usize| {
                at / cols + side <= rows
                    && at % cols + side <= cols
                    && (0..*side).all(|step| {
                        [step * cols + side - 1, (side - 1) * cols + step]
                            .iter()
                            .all(|offset| heights[at + offset] == heights[at])
                    })
            };
            assert_eq!(
                usize::from(side),
                (1..=WIDEST_FLAT.into()).take_while(is_flat).count(),
                "{at}"
            );
        }
    }
}
