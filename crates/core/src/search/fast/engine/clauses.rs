//! Clauses, each watched at two of its literals.

use super::trail::{Cause, Contradiction, Literal, Trail};
use crate::search::fast::pace::paced;
use crate::support::order;

/// Learned clauses are thinned out when they hold this many literals, and then a tenth later.
const FIRST_THINNING: usize = paced(200_000) as usize;

struct Header {
    start: u32,
    length: u32,
    /// Where the last hunt for a literal to watch ended. Starting afresh would be quadratic.
    resume_at: u32,
    /// When a learned clause was last of use. None for a clause that must stay.
    used_at: Option<u32>,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// While this literal of the clause holds, the clause need not be looked at.
    blocker: Literal,
}

#[derive(Default)]
pub(super) struct Clauses {
    literals: Vec<Literal>,
    headers: Vec<Header>,
    /// For each literal, the clauses to visit when it turns false.
    watches: Vec<Vec<Watch>>,
    learned_literals: usize,
    thinnings: usize,
}

impl Clauses {
    pub fn grow_to(&mut self, variables: usize) {
        self.watches.resize_with(2 * variables, Vec::new);
    }

    /// The literals of a clause that has just been of use.
    pub fn consult(&mut self, clause: u32) -> &[Literal] {
        let now = self.headers.len() as u32;
        let header = &mut self.headers[clause as usize];
        header.used_at = header.used_at.map(|_| now);
        &self.literals[header.start as usize..][..header.length as usize]
    }

    /// Watches the first two literals.
    pub fn attach(&mut self, literals: &[Literal], learned: bool) -> u32 {
        let clause = self.headers.len() as u32;
        let (start, length) = (self.literals.len() as u32, literals.len() as u32);
        self.headers.push(Header {
            start,
            length,
            resume_at: 2,
            used_at: learned.then_some(clause),
        });
        self.literals.extend_from_slice(literals);
        self.learned_literals += usize::from(learned) * literals.len();
        self.watches[literals[0].index()].push(Watch { clause, blocker: literals[1] });
        self.watches[literals[1].index()].push(Watch { clause, blocker: literals[0] });
        clause
    }

    pub fn propagate(&mut self, literal: Literal, trail: &mut Trail) -> Result<(), Contradiction> {
        let failed = !literal;
        if self.watches[failed.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[failed.index()]);
        let mut contradicted = None;
        watches.retain_mut(|watch| {
            if trail.holds(watch.blocker) || contradicted.is_some() {
                return true;
            }
            let header = &mut self.headers[watch.clause as usize];
            let literals = &mut self.literals[header.start as usize..][..header.length as usize];
            if literals[0] == failed {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if trail.holds(literals[0]) {
                return true;
            }
            let resume_at = header.resume_at as usize;
            let alive = |literal: &Literal| !trail.holds(!*literal);
            let later = literals[resume_at..].iter().position(alive).map(|at| at + resume_at);
            if let Some(at) =
                later.or_else(|| literals[2..resume_at].iter().position(alive).map(|at| at + 2))
            {
                header.resume_at = at as u32;
                literals.swap(1, at);
                self.watches[literals[1].index()].push(*watch);
                return false;
            }
            if !trail.set(literals[0], Cause::Clause(watch.clause)) {
                contradicted = Some(watch.clause);
            }
            true
        });
        self.watches[failed.index()] = watches;
        contradicted.map_or(Ok(()), |clause| Err(self.consult(clause).to_vec()))
    }

    pub fn is_cluttered(&self) -> bool {
        self.learned_literals > FIRST_THINNING + self.thinnings * FIRST_THINNING / 10
    }

    /// Forgets the half of the learned clauses that was of use least lately. Only at level 0, with
    /// nothing left to propagate: causes are never read there, so clauses may be renumbered.
    pub fn thin_out(&mut self, trail: &Trail) {
        let mut ages: Vec<u32> = self.headers.iter().filter_map(|header| header.used_at).collect();
        order::sort_by_key(&mut ages, |age| u64::from(*age));
        let oldest_kept = ages.get(ages.len() / 2).copied().unwrap_or(0);
        let (headers, literals) =
            (std::mem::take(&mut self.headers), std::mem::take(&mut self.literals));
        self.watches.iter_mut().for_each(Vec::clear);
        self.learned_literals = 0;
        self.thinnings += 1;
        let mut open = Vec::new();
        for header in headers {
            let clause = &literals[header.start as usize..][..header.length as usize];
            let stale =
                header.length > 3 && header.used_at.is_some_and(|used_at| used_at < oldest_kept);
            if !stale && !clause.iter().any(|literal| trail.holds(*literal)) {
                open.clear();
                open.extend(clause.iter().filter(|literal| trail.is_open(literal.variable())));
                self.attach(&open, header.used_at.is_some() && open.len() > 3);
            }
        }
    }
}
