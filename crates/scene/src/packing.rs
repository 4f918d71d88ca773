//! A lossless code for heights, made for maps of a few flat levels. Stored scenes depend on it.
//!
//! All numbers are LEB128. First comes the number of distinct heights, then their bit patterns in
//! rising order, each as its difference from the one before. Each row follows as runs of one level.
//! An edge seldom moves far between rows, so a run is mostly one token that names a run of the row
//! above and how far its end has shifted. Any other run is a 0, the change of level, and its length.

/// How many runs of the row above a token can choose from.
const LOOKAHEAD: usize = 4;
/// The furthest that the writer lets the end of a run shift, so that a token is one byte.
const MAX_SHIFT: usize = 15;

#[derive(Clone, Copy, Default)]
struct Run {
    level: usize,
    end: usize,
}

/// The most bytes that `pack` writes for so many pixels.
pub(crate) fn max_packed_size(pixels: usize) -> usize {
    pixels.saturating_mul(16).saturating_add(32)
}

pub(crate) fn pack(heights: &[f64], columns: usize) -> Vec<u8> {
    let same = |a: &f64, b: &f64| a.to_bits() == b.to_bits();
    let mut levels: Vec<u64> = heights.chunk_by(same).map(|run| run[0].to_bits()).collect();
    levels.sort_unstable();
    levels.dedup();

    let mut bytes = Vec::new();
    write_number(&mut bytes, levels.len() as u64);
    let mut previous = 0;
    for &bits in &levels {
        write_number(&mut bytes, bits - previous);
        previous = bits;
    }

    let mut above: Vec<Run> = Vec::new();
    for row in heights.chunks(columns) {
        let (mut runs, mut left, mut cursor) = (Vec::new(), Run::default(), 0);
        for pixels in row.chunk_by(same) {
            let level = levels.partition_point(|&bits| bits < pixels[0].to_bits());
            let run = Run { level, end: left.end + pixels.len() };
            let alike =
                |other: &Run| other.level == level && other.end.abs_diff(run.end) <= MAX_SHIFT;
            if let Some(skipped) = above[cursor..].iter().take(LOOKAHEAD).position(alike) {
                let shift = difference(above[cursor + skipped].end, run.end);
                write_number(&mut bytes, 1 + skipped as u64 + shift * LOOKAHEAD as u64);
                cursor += skipped + 1;
            } else {
                for number in [0, difference(left.level, level), pixels.len() as u64] {
                    write_number(&mut bytes, number);
                }
                cursor = pass_runs(&above, cursor, run.end);
            }
            runs.push(run);
            left = run;
        }
        above = runs;
    }
    bytes
}

/// None if the bytes are not exactly a map of that size.
pub(crate) fn unpack(mut bytes: &[u8], rows: usize, columns: usize) -> Option<Vec<f64>> {
    let bytes = &mut bytes;
    let (mut levels, mut bits) = (Vec::new(), 0_u64);
    for _ in 0..read_number(bytes).filter(|&count| count <= (rows * columns) as u64)? {
        bits = bits.checked_add(read_number(bytes)?)?;
        levels.push(f64::from_bits(bits));
    }

    let mut heights = Vec::new();
    let mut above: Vec<Run> = Vec::new();
    for row in 0..rows {
        let (mut runs, mut left, mut cursor) = (Vec::new(), Run::default(), 0);
        while left.end < columns {
            let run = if let Some(token) = read_number(bytes)?.checked_sub(1) {
                cursor += (token % LOOKAHEAD as u64) as usize + 1;
                let Run { level, end } = *above.get(cursor - 1)?;
                Run { level, end: shifted(end, token / LOOKAHEAD as u64)? }
            } else {
                let level = shifted(left.level, read_number(bytes)?)?;
                let end = left.end.checked_add(read_number(bytes)?.try_into().ok()?)?;
                cursor = pass_runs(&above, cursor, end);
                Run { level, end }
            };
            if run.end <= left.end || run.end > columns {
                return None;
            }
            heights.resize(row * columns + run.end, *levels.get(run.level)?);
            runs.push(run);
            left = run;
        }
        above = runs;
    }
    bytes.is_empty().then_some(heights)
}

/// The first run from `cursor` on that reaches past `end`.
fn pass_runs(above: &[Run], cursor: usize, end: usize) -> usize {
    cursor + above[cursor..].iter().take_while(|run| run.end <= end).count()
}

/// The step between two numbers, with its sign in the lowest bit.
fn difference(from: usize, to: usize) -> u64 {
    2 * from.abs_diff(to) as u64 - u64::from(to < from)
}

fn shifted(from: usize, difference: u64) -> Option<usize> {
    let distance = usize::try_from(difference.div_ceil(2)).ok()?;
    if difference % 2 == 1 { from.checked_sub(distance) } else { from.checked_add(distance) }
}

fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_map(random: &mut fastrand::Rng) -> (Vec<f64>, usize, usize) {
        let (rows, columns) = (random.usize(1..30), random.usize(1..60));
        let mut levels = vec![f64::NAN, 0.0, -0.0];
        levels.extend((0..random.usize(0..900)).map(|_| f64::from_bits(random.u64(..))));
        let change = random.f64().powi(3);
        let mut heights = vec![0.0];
        for index in 1..rows * columns {
            let source = index.saturating_sub(if random.bool() { columns } else { 1 });
            let fresh = levels[random.usize(..levels.len())];
            heights.push(if random.f64() < change { fresh } else { heights[source] });
        }
        (heights, rows, columns)
    }

    #[test]
    fn every_bit_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (heights, rows, columns) = random_map(&mut random);
            let packed = pack(&heights, columns);
            assert!(packed.len() <= max_packed_size(heights.len()));
            let unpacked = unpack(&packed, rows, columns).unwrap();
            assert!(heights.iter().map(|z| z.to_bits()).eq(unpacked.iter().map(|z| z.to_bits())));
        }
    }

    #[test]
    fn damage_never_changes_the_size() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..3000 {
            let (heights, rows, columns) = random_map(&mut random);
            let mut packed = pack(&heights, columns);
            let index = random.usize(..packed.len());
            assert!(unpack(&packed[..index], rows, columns).is_none());
            packed[index] = random.u8(..);
            assert!(unpack(&packed, rows, columns).is_none_or(|map| map.len() == heights.len()));
        }
    }
}
