//! Connected sets of poses: the regions of a bare map, or the components that a plan leaves of them.

use std::iter::successors;
use std::ops::Range;

use petgraph::unionfind::UnionFind;

/// Pixels or poses side by side, from column `start` up to but not including `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub row: usize,
    pub start: usize,
    pub end: usize,
}

/// A place for the robot's square, named by its top-left pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pose {
    pub row: usize,
    pub col: usize,
}

/// An area is named by the index of one of its spans.
pub(super) type Area = usize;

#[derive(Debug, Default)]
pub(super) struct Areas {
    /// In reading order. The robot can drive along each, and not from one to the next in its row.
    pub spans: Vec<Span>,
    /// For each row, and one more, the index of its first span.
    row_starts: Vec<usize>,
    pub area_of_span: Vec<Area>,
    has_stand: Vec<bool>,
}

impl Areas {
    /// `leads_down` says whether the robot can drive from a pose to the one below, if both are in
    /// spans. It can also drive between the two poses of a seam. No area has a stand yet.
    pub fn new(
        spans: Vec<Span>,
        rows: usize,
        seams: &[[Pose; 2]],
        leads_down: impl Fn(Pose) -> bool,
    ) -> Self {
        let row_starts = (0..=rows).map(|row| spans.partition_point(|span| span.row < row));
        let mut areas = Self { row_starts: row_starts.collect(), spans, ..Self::default() };
        areas.area_of_span = areas.connect(seams, leads_down);
        areas.has_stand = vec![false; areas.spans.len()];
        areas
    }

    /// The index of the span that holds a pose.
    pub fn span_at(&self, pose: Pose) -> Option<usize> {
        let row = self.row(pose.row);
        let at = row.start + self.spans[row.clone()].partition_point(|span| span.end <= pose.col);
        (at < row.end && self.spans[at].start <= pose.col).then_some(at)
    }

    pub fn at(&self, pose: Pose) -> Option<Area> {
        self.span_at(pose).map(|span| self.area_of_span[span])
    }

    pub fn has_stand(&self, area: Area) -> bool {
        self.has_stand[area]
    }

    pub fn with_stands(&self) -> impl Iterator<Item = Area> {
        (0..self.spans.len()).filter(|area| self.has_stand[*area])
    }

    pub fn some_pose(&self, area: Area) -> Pose {
        let Span { row, start, end } = self.spans[area];
        Pose { row, col: start.midpoint(end - 1) }
    }

    fn row(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    fn connect(&self, seams: &[[Pose; 2]], leads_down: impl Fn(Pose) -> bool) -> Vec<Area> {
        let mut sets = UnionFind::new(self.spans.len());
        for row in 0..self.row_starts.len() - 2 {
            let (mut upper, mut lower) = (self.row(row), self.row(row + 1));
            while !upper.is_empty() && !lower.is_empty() {
                let (above, below) = (self.spans[upper.start], self.spans[lower.start]);
                let mut shared = above.start.max(below.start)..above.end.min(below.end);
                if shared.any(|col| leads_down(Pose { row, col })) {
                    sets.union(upper.start, lower.start);
                }
                if above.end < below.end { upper.start += 1 } else { lower.start += 1 }
            }
        }
        for (one, other) in seams.iter().filter_map(|[a, b]| self.span_at(*a).zip(self.span_at(*b)))
        {
            sets.union(one, other);
        }
        sets.into_labeling()
    }

    /// Rule 4 on a map with levels, where a stand is a square of poses that are joined.
    pub fn find_joined_stands(
        &mut self,
        side: usize,
        right: impl Fn(&Pose) -> Option<Pose>,
        below: impl Fn(&Pose) -> Option<Pose>,
    ) {
        for at in 0..self.spans.len() {
            let (Span { row, start, end }, area) = (self.spans[at], self.area_of_span[at]);
            let mut col = start;
            while col < end && !self.has_stand[area] {
                let mut lefts = successors(Some(Pose { row, col }), &below);
                let width_from = |left: Pose| {
                    let poses = successors(Some(left), &right).take(side);
                    poses.take_while(|pose| self.span_at(*pose).is_some()).count()
                };
                // No stand that starts before a gap can reach past it.
                let mut widths = (0..side).map(|_| lefts.next().map_or(0, width_from));
                match widths.find(|width| *width < side) {
                    Some(width) => col += width + 1,
                    None => self.has_stand[area] = true,
                }
            }
        }
    }

    /// Rule 4 on a height map. An area's poses are looked at only until its first stand is found.
    pub fn find_stands(&mut self, cols: usize, side: usize) {
        /// So many rows, down to `last_row`, have `side` poses of an area from one column on.
        #[derive(Clone, Copy, Default)]
        struct Stack {
            area: Area,
            last_row: usize,
            rows: usize,
        }

        let has_stand = &mut self.has_stand;
        let mut stacks = vec![Stack::default(); cols];
        let mut spans = self.spans.iter().zip(&self.area_of_span).peekable();
        while let Some((&Span { row, start, mut end }, &area)) = spans.next() {
            // A point robot's stand may hold a cliff, if the area goes on beyond it.
            while let Some((next, _)) =
                spans.next_if(|(next, other)| (next.row, next.start, **other) == (row, end, area))
            {
                end = next.end;
            }
            if has_stand[area] || end - start < side {
                continue;
            }
            for stack in &mut stacks[start..=end - side] {
                let goes_on = stack.area == area && stack.last_row + 1 == row;
                *stack = Stack { area, last_row: row, rows: 1 + usize::from(goes_on) * stack.rows };
                has_stand[area] |= stack.rows >= side;
            }
        }
    }
}
