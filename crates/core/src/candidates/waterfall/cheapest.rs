//! The dynamic programme.

use std::ops::{Range, RangeInclusive};

use crate::geometry::{ceil, floor};
use crate::model::{Column, EPS, Params, Top};
use crate::placement::Landing;
use crate::terrain::Footing;

/// Blocks in the high half; in the low half, how rough the ride is, which breaks ties.
type Price = u64;
const ONE_BLOCK: Price = 1 << 32;
const IMPOSSIBLE: Price = Price::MAX / 2;
/// A step of a whole block is this rough. A wedge is 1, so that flat bridges stay flat.
const ROUGHNESS_OF_A_BLOCK: f64 = 1000.0;

/// The cheapest ways to one level, where a step above `lip` matters and where it does not.
#[derive(Clone, Copy)]
struct ByLip<T> {
    any: T,
    /// Leaving a column: not by a wedge's high end. Entering one: fit to be a wedge's high end.
    strict: T,
}

impl<T: Copy> ByLip<T> {
    fn both(way: T) -> Self {
        Self { any: way, strict: way }
    }

    fn get(&self, strict: bool) -> T {
        if strict { self.strict } else { self.any }
    }
}

/// A way onto a column.
#[derive(Clone, Copy)]
struct Entry {
    price: Price,
    /// How the column before was left.
    from_level: i16,
    from_strict: bool,
}

const NO_ENTRY: Entry = Entry { price: IMPOSSIBLE, from_level: 0, from_strict: false };

/// A way over a column. The entry's price includes that column.
#[derive(Clone, Copy)]
struct Way {
    entry: Entry,
    top: Top,
}

/// The ways over one cell, for consecutive levels.
#[derive(Clone, Copy)]
struct Stage {
    footing: Footing,
    lowest: i32,
    highest: i32,
    first_way: usize,
    least_price: Price,
    /// What to add to the price of each of its ways, if it shares those of the cell before.
    surcharge: Price,
}

impl Stage {
    fn ways(&self) -> Range<usize> {
        self.first_way..self.first_way + (self.highest - self.lowest + 1) as usize
    }
}

/// The levels at which one cell can be entered.
#[derive(Clone, Default)]
pub(super) struct Entrances {
    first: i32,
    entries: Vec<ByLip<Entry>>,
    /// The most pieces that the cell can carry.
    pub tallest: u32,
}

impl Entrances {
    pub fn levels(&self) -> Range<u32> {
        self.first as u32..self.first as u32 + self.entries.len() as u32
    }

    pub fn allow(&self, level: u32, by_high_end: bool) -> bool {
        self.at(level as i32, by_high_end).price < IMPOSSIBLE
    }

    fn at(&self, level: i32, by_high_end: bool) -> Entry {
        let entry = self.entries.get((level - self.first) as usize);
        entry.map_or(NO_ENTRY, |entry| entry.get(by_high_end))
    }
}

/// The outward pass along one ray. It keeps its buffers between rays.
pub(crate) struct Waterfall {
    block_height: f64,
    blocks_to_a_metre: f64,
    step: f64,
    lip: f64,
    /// How many levels a column's top can climb: 1, or 0 if wedges are too steep.
    climb: i32,
    start: Option<Landing>,
    /// No way needs to rise above this height.
    height_limit: f64,
    stages: Vec<Stage>,
    /// How many of the stages the last call asked for.
    length: usize,
    steps: usize,
    ways: Vec<ByLip<Way>>,
    entrances: Entrances,
}

impl Waterfall {
    pub fn new(params: &Params) -> Self {
        Self {
            block_height: params.block_height(),
            blocks_to_a_metre: 1.0 / params.block_height(),
            step: params.cliff + EPS,
            lip: params.lip() + EPS,
            climb: i32::from(params.climbs_wedges()),
            start: None,
            height_limit: f64::NEG_INFINITY,
            stages: Vec::new(),
            length: 0,
            steps: 0,
            ways: Vec::new(),
            entrances: Entrances::default(),
        }
    }

    /// Starts a ray. What is known of earlier ones from the same start is kept.
    pub fn begin(&mut self, start: Landing) {
        self.steps = 0;
        if self.start.replace(start) != Some(start) {
            self.height_limit = f64::NEG_INFINITY;
            self.forget_from(0);
        }
    }

    /// For when the ground differs from this cell on.
    pub fn forget_from(&mut self, cell: usize) {
        self.stages.truncate(cell);
        self.ways.truncate(self.stages.last().map_or(0, |last| last.ways().end));
    }

    /// Pass 1: carries the ways out to the end of `ground`, which agrees with that of earlier calls.
    /// `goal` is the height of the landing in view. False if some cell can carry no column.
    pub fn extend(&mut self, ground: &[Footing], goal: f64) -> bool {
        let start = self.start.expect("begin comes first");
        let new = ground.iter().skip(self.stages.len());
        let top = new.fold(goal.max(start.ground), |top, footing| top.max(footing.ground));
        // With wedges a structure can hold its height, so it never needs to rise far above both.
        let spare =
            if self.climb > 0 { self.step + 2.0 * self.block_height } else { f64::INFINITY };
        if top + spare > self.height_limit {
            self.forget_from(0);
            self.height_limit = top + spare;
        }
        self.length = ground.len();
        ground
            .iter()
            .skip(self.stages.len())
            .all(|&footing| self.repeat_stage(footing) || self.add_stage(start, footing))
    }

    /// The most that the robot can rise or fall by over one column and the step onto it: if that
    /// column's ground differs from the ground before, and if it does not.
    pub fn greatest_changes(&self) -> [f64; 2] {
        let whole_levels = f64::from(floor(self.step * self.blocks_to_a_metre)) * self.block_height;
        [self.step, whole_levels].map(|step| step + f64::from(self.climb) * self.block_height + EPS)
    }

    /// The levels that have been priced for this ray.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The least cost of columns as far as the last cell.
    pub fn least_blocks(&self) -> u32 {
        self.last().map_or(0, |last| (last.least_price / ONE_BLOCK) as u32)
    }

    /// The cost of the cheapest structure that meets `landing` after the last cell.
    pub fn blocks(&self, landing: Landing) -> Option<u32> {
        self.best_exit(landing).map(|exit| (exit.price / ONE_BLOCK) as u32)
    }

    /// Pass 3: the columns of that structure.
    pub fn columns(&self, landing: Landing) -> Option<Vec<Column>> {
        let mut next = self.best_exit(landing)?;
        let mut columns = Vec::with_capacity(self.length);
        for stage in self.stages[..self.length].iter().rev() {
            let level = i32::from(next.from_level);
            let Way { entry, top } = self.ways_to(stage, level).get(next.from_strict);
            columns.push(Column { height: level as u32 + u32::from(top == Top::WedgeDown), top });
            next = entry;
        }
        columns.reverse();
        Some(columns)
    }

    /// How each cell can be entered, however high, as far as any can.
    pub(super) fn entrances(
        mut self,
        start: Landing,
        ground: impl Iterator<Item = Footing>,
    ) -> Vec<Entrances> {
        self.height_limit = f64::INFINITY;
        ground
            .map_while(|footing| self.add_stage(start, footing).then(|| self.entrances.clone()))
            .collect()
    }

    fn last(&self) -> Option<&Stage> {
        self.stages.get(self.length.checked_sub(1)?)
    }

    fn height(&self, ground: f64, level: i32) -> f64 {
        ground + f64::from(level) * self.block_height
    }

    /// The levels over a footing that lie between two heights. Only a wedge has an end at level 0.
    fn levels_between(&self, footing: Footing, lowest: f64, highest: f64) -> RangeInclusive<i32> {
        let (ground, tallest) = (footing.ground, footing.tallest as i32);
        let first =
            ceil((lowest - ground) * self.blocks_to_a_metre).clamp(1 - self.climb, tallest + 1);
        first..=floor((highest - ground) * self.blocks_to_a_metre).clamp(-1, tallest)
    }

    fn roughness(&self, step: f64) -> Price {
        ((step.abs() * self.blocks_to_a_metre * ROUGHNESS_OF_A_BLOCK + 0.5) as u16).into()
    }

    fn ways_to(&self, stage: &Stage, level: i32) -> &ByLip<Way> {
        &self.ways[stage.first_way + (level - stage.lowest) as usize]
    }

    /// The cheapest way onto a landing.
    fn best_exit(&self, landing: Landing) -> Option<Entry> {
        let last = self.last()?;
        let meeting = self.levels_between(last.footing, landing.lowest, landing.highest);
        let levels = last.lowest.max(*meeting.start())..last.highest.min(*meeting.end()) + 1;
        let exits = levels.map(|level| {
            let height = self.height(last.footing.ground, level);
            let from_strict = landing.top - height > self.lip;
            let price = self.ways_to(last, level).get(from_strict).entry.price
                + last.surcharge
                + self.roughness(height - landing.ground);
            Entry { price, from_level: level as i16, from_strict }
        });
        exits.min_by_key(|exit| exit.price).filter(|exit| exit.price < IMPOSSIBLE)
    }

    /// Far out on level ground, each cell adds the same to the price of every way. False until then.
    fn repeat_stage(&mut self, footing: Footing) -> bool {
        let [.., before, last] = self.stages[..] else { return false };
        let toll = last.least_price.wrapping_sub(before.least_price);
        let adds_the_toll = |(before, last): (&ByLip<Way>, &ByLip<Way>)| {
            [false, true].into_iter().all(|strict| {
                let [before, last] = [before, last].map(|ways| ways.get(strict).entry.price);
                last == IMPOSSIBLE.min(before.wrapping_add(toll))
            })
        };
        let shape = |stage: Stage| (stage.footing, stage.lowest, stage.highest);
        let repeats = footing == last.footing
            && shape(before) == shape(last)
            && (last.surcharge > 0
                || before.surcharge == 0
                    && self.ways[before.ways()]
                        .iter()
                        .zip(&self.ways[last.ways()])
                        .all(adds_the_toll));
        if repeats {
            let (least_price, surcharge) = (last.least_price + toll, last.surcharge + toll);
            self.stages.push(Stage { least_price, surcharge, ..last });
        }
        repeats
    }

    fn add_stage(&mut self, start: Landing, footing: Footing) -> bool {
        self.entrances.entries.clear();
        self.entrances.tallest = footing.tallest;
        match self.stages.last() {
            None => self.enter_from_landing(start, footing),
            Some(&before) => self.enter_from_column(before, footing),
        }
        let Entrances { first, ref entries, tallest } = self.entrances;
        if entries.is_empty() {
            return false;
        }
        let mut stage = Stage {
            footing,
            lowest: (first - self.climb).max(0),
            highest: (first + entries.len() as i32 - 1 + self.climb).min(tallest as i32),
            first_way: self.ways.len(),
            least_price: IMPOSSIBLE,
            surcharge: 0,
        };
        for level in stage.lowest..stage.highest + 1 {
            let ways = self.ways_over(level);
            stage.least_price = stage.least_price.min(ways.any.entry.price);
            self.ways.push(ways);
        }
        self.steps += self.ways.len() - stage.first_way;
        if stage.least_price < IMPOSSIBLE {
            self.stages.push(stage);
        } else {
            self.ways.truncate(stage.first_way);
        }
        stage.least_price < IMPOSSIBLE
    }

    /// The cheapest columns that are left at this level.
    fn ways_over(&self, level: i32) -> ByLip<Way> {
        let way = |top: Top, entry_level: i32, pieces: i32| {
            let is_wedge = top != Top::Block;
            let mut entry = self.entrances.at(entry_level, top == Top::WedgeDown);
            entry.price = if pieces > 0 && (self.climb > 0 || !is_wedge) {
                IMPOSSIBLE.min(entry.price + pieces as Price * ONE_BLOCK + Price::from(is_wedge))
            } else {
                IMPOSSIBLE
            };
            Way { entry, top }
        };
        let cheaper = |a: Way, b: Way| if b.entry.price < a.entry.price { b } else { a };
        let block = way(Top::Block, level, level);
        let (up, down) =
            (way(Top::WedgeUp, level - 1, level), way(Top::WedgeDown, level + 1, level + 1));
        ByLip { any: cheaper(cheaper(block, up), down), strict: cheaper(block, down) }
    }

    fn enter_from_landing(&mut self, start: Landing, footing: Footing) {
        let levels = self.levels_between(footing, start.lowest, start.highest);
        self.entrances.first = *levels.start();
        for level in levels {
            let height = self.height(footing.ground, level);
            let any = Entry { price: self.roughness(height - start.ground), ..NO_ENTRY };
            let strict = if start.top - height > self.lip { NO_ENTRY } else { any };
            self.entrances.entries.push(ByLip { any, strict });
        }
    }

    fn enter_from_column(&mut self, before: Stage, footing: Footing) {
        // Rule 8 allows the same changes of level, whatever the level.
        let drop = before.footing.ground - footing.ground;
        let change = |step: f64| ((drop + step) * self.blocks_to_a_metre).clamp(-1e6, 1e6);
        let (least, most) = (ceil(change(-self.step)), floor(change(self.step)));
        let allowed = self.levels_between(footing, f64::NEG_INFINITY, self.height_limit);
        let first = (before.lowest + least).max(*allowed.start());
        let last = (before.highest + most).min(*allowed.end());
        if least > most || first > last {
            return;
        }
        self.entrances.first = first;
        self.entrances.entries.resize((last - first + 1) as usize, ByLip::both(NO_ENTRY));
        for change in least.max(first - before.highest)..most.min(last - before.lowest) + 1 {
            let rise = f64::from(change) * self.block_height - drop;
            let (roughness, from_strict) = (self.roughness(rise), rise > self.lip);
            for level in before.lowest.max(first - change)..before.highest.min(last - change) + 1 {
                let price = self.ways_to(&before, level).get(from_strict).entry.price
                    + before.surcharge
                    + roughness;
                let entry = Entry { price, from_level: level as i16, from_strict };
                let known = &mut self.entrances.entries[(level + change - first) as usize];
                if price < known.any.price {
                    known.any = entry;
                }
                if price < known.strict.price && -rise <= self.lip {
                    known.strict = entry;
                }
            }
        }
    }
}
