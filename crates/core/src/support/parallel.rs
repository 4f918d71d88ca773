//! Work on several cores, where the build has threads. No result depends on how many there are.

/// Works on each item, on all cores if there are enough. A worker's state is kept between items.
pub(crate) fn for_each<T: Send, S>(
    items: &mut [T],
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize, &mut T) + Sync,
) {
    let in_turn = |first: usize, items: &mut [T]| {
        let mut state = state();
        (first..).zip(items).for_each(|(at, item)| work(&mut state, at, item));
    };
    #[cfg(feature = "threads")]
    {
        use rayon::prelude::*;
        const CHUNK: usize = 16;
        if items.len() > 2 * CHUNK {
            return items
                .par_chunks_mut(CHUNK)
                .enumerate()
                .for_each(|(at, items)| in_turn(at * CHUNK, items));
        }
    }
    in_turn(0, items);
}

/// Below this many pixels, a pass over the map is not worth waking a thread for.
#[cfg(feature = "threads")]
const MANY_PIXELS: usize = 200_000;

/// Starts a pass over so many pixels whose result is kept for later, if another core can take it.
#[cfg_attr(not(feature = "threads"), expect(unused_variables))]
pub(crate) fn ahead_of_time(pixels: usize, work: impl FnOnce() + Send + 'static) {
    #[cfg(feature = "threads")]
    if pixels > MANY_PIXELS && rayon::current_num_threads() > 1 {
        rayon::spawn(work);
    }
}
