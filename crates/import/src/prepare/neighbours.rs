//! The pixels around a pixel.

pub(super) type Pixel = (usize, usize);

/// In order around the pixel, so that the one four places on is opposite.
pub(super) const RING: [(isize, isize); 8] =
    [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1)];

#[inline]
pub(super) fn offset(
    (row, col): Pixel,
    (down, across): (isize, isize),
    (rows, cols): Pixel,
) -> Option<Pixel> {
    let (row, col) = (row.wrapping_add_signed(down), col.wrapping_add_signed(across));
    (row < rows && col < cols).then_some((row, col))
}

/// Those of the eight neighbours that are on the map.
pub(super) fn around(pixel: Pixel, shape: Pixel) -> impl Iterator<Item = Pixel> {
    RING.into_iter().filter_map(move |step| offset(pixel, step, shape))
}

/// The lower median, which is one of the values and so never lies halfway up a cliff.
pub(super) fn median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by((values.len() - 1) / 2, f64::total_cmp).1
}
