//! Propagation and clause learning over yes-or-no choices. It knows nothing of graphs.
//!
//! Level 0 holds facts, level 1 all assumptions, and each later level one decision.

mod clauses;
mod counters;
mod learning;

use std::ops::Not;

use self::clauses::Clauses;
use self::counters::Counters;
pub(super) use self::counters::{Counter, Threshold};

pub(super) const ASSUMPTION_LEVEL: u32 = 1;

/// A yes-or-no choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Variable(pub u32);

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn yes(self) -> Literal {
        Literal(2 * self.0)
    }

    pub fn no(self) -> Literal {
        !self.yes()
    }
}

/// One answer to a choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    pub fn variable(self) -> Variable {
        Variable(self.0 / 2)
    }

    pub fn is_yes(self) -> bool {
        self.0 & 1 == 0
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Two-literal constraints that are too many to write down before they are needed.
pub(super) trait Implications {
    fn implied_by(&self, literal: Literal, imply: impl FnMut(Literal));
}

/// Why a literal holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Cause {
    Chosen,
    Implied(Literal),
    Clause(u32),
    Count(Threshold),
}

/// A clause whose literals are all false.
pub(super) type Contradiction = Vec<Literal>;

/// The answers so far.
#[derive(Default)]
struct Trail {
    /// For each literal, whether it holds.
    holds: Vec<bool>,
    origins: Vec<(u32, Cause)>,
    literals: Vec<Literal>,
    /// The few variables answered with yes, in order.
    yeses: Vec<Variable>,
    /// The lengths of `literals` and `yeses` where each level above 0 starts.
    level_starts: Vec<(usize, usize)>,
}

impl Trail {
    fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    fn is_open(&self, variable: Variable) -> bool {
        !self.holds(variable.yes()) && !self.holds(variable.no())
    }

    fn level_of(&self, literal: Literal) -> u32 {
        self.origins[literal.variable().index()].0
    }

    /// False if the opposite holds.
    fn set(&mut self, literal: Literal, cause: Cause) -> bool {
        if self.is_open(literal.variable()) {
            self.holds[literal.index()] = true;
            self.origins[literal.variable().index()] = (self.level_starts.len() as u32, cause);
            self.literals.push(literal);
            if literal.is_yes() {
                self.yeses.push(literal.variable());
            }
        }
        self.holds(literal)
    }
}

#[derive(Default)]
pub(super) struct Engine {
    trail: Trail,
    propagated: usize,
    clauses: Clauses,
    counters: Counters,
    marks: Vec<bool>,
    marked: Vec<Variable>,
    /// The variables whose yes took part in the last lesson.
    pub involved: Vec<Variable>,
}

impl Engine {
    pub fn new(variables: usize) -> Self {
        let mut engine = Self::default();
        engine.grow_to(variables);
        engine
    }

    fn grow_to(&mut self, variables: usize) {
        self.trail.holds.resize(2 * variables, false);
        self.trail.origins.resize(variables, (0, Cause::Chosen));
        self.marks.resize(variables, false);
        self.clauses.grow_to(variables);
        self.counters.grow_to(variables);
    }

    pub fn level(&self) -> u32 {
        self.trail.level_starts.len() as u32
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.trail.holds(literal)
    }

    pub fn is_open(&self, variable: Variable) -> bool {
        self.trail.is_open(variable)
    }

    pub fn yeses(&self) -> &[Variable] {
        &self.trail.yeses
    }

    /// The literal that directly implied this variable's answer, if one did.
    pub fn implier(&self, variable: Variable) -> Option<Literal> {
        match self.trail.origins[variable.index()].1 {
            Cause::Implied(by) => Some(by),
            _ => None,
        }
    }

    pub fn open_level(&mut self) {
        self.trail.level_starts.push((self.trail.literals.len(), self.trail.yeses.len()));
    }

    /// Makes a literal hold at the present level. False if its opposite holds.
    pub fn choose(&mut self, literal: Literal) -> bool {
        self.trail.set(literal, Cause::Chosen)
    }

    pub fn backtrack(&mut self, level: u32) {
        let trail = &mut self.trail;
        let Some(&(literals, yeses)) = trail.level_starts.get(level as usize) else { return };
        trail.literals.drain(literals..).for_each(|literal| trail.holds[literal.index()] = false);
        trail.yeses.drain(yeses..).rev().for_each(|variable| self.counters.uncount(variable));
        trail.level_starts.truncate(level as usize);
        self.propagated = self.propagated.min(literals);
    }

    pub fn propagate(&mut self, implications: &impl Implications) -> Result<(), Contradiction> {
        while let Some(&literal) = self.trail.literals.get(self.propagated) {
            self.propagated += 1;
            let mut clash = None;
            implications.implied_by(literal, |implied| {
                if !self.trail.set(implied, Cause::Implied(literal)) {
                    clash.get_or_insert(implied);
                }
            });
            if let Some(implied) = clash {
                return Err(vec![implied, !literal]);
            }
            self.counters.propagate(literal, &mut self.trail)?;
            self.clauses.propagate(literal, &mut self.trail)?;
        }
        Ok(())
    }
}
