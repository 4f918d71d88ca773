//! Variables, and the answers that they have so far.

use std::ops::Not;

/// A yes-or-no choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable(pub u32);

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
pub(crate) struct Literal(u32);

impl Literal {
    pub fn variable(self) -> Variable {
        Variable(self.0 / 2)
    }

    pub fn is_yes(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Counter(pub(super) u32);

/// "At least `count` of the counter's inputs are yes."
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Threshold {
    pub counter: Counter,
    pub count: u32,
}

/// Why a literal holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Chosen,
    Implied(Literal),
    Clause(u32),
    Count(Threshold),
}

/// A clause whose literals are all false.
pub(crate) type Contradiction = Vec<Literal>;

/// The answers so far.
#[derive(Default)]
pub(super) struct Trail {
    /// For each literal, whether it holds.
    pub holds: Vec<bool>,
    pub origins: Vec<(u32, Cause)>,
    pub literals: Vec<Literal>,
    /// The few variables answered with yes, in order.
    pub yeses: Vec<Variable>,
    /// The lengths of `literals` and `yeses` where each level above 0 starts.
    pub level_starts: Vec<(usize, usize)>,
}

impl Trail {
    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    pub fn is_open(&self, variable: Variable) -> bool {
        !self.holds(variable.yes()) && !self.holds(variable.no())
    }

    pub fn level_of(&self, literal: Literal) -> u32 {
        self.origins[literal.variable().index()].0
    }

    /// False if the opposite holds.
    #[inline(always)]
    pub fn set(&mut self, literal: Literal, cause: Cause) -> bool {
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
