//! Counters: "if at least k of these are yes, so is that". They let the objective charge for a
//! second structure where it has paid for one.

use super::{Cause, Contradiction, Engine, Literal, Trail, Variable};

const NONE: u32 = u32::MAX;
/// No counter has an output for fewer yeses than this.
const FIRST_THRESHOLD: u32 = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::search::fast) struct Counter(u32);

/// "At least `count` of the counter's inputs are yes."
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::search::fast) struct Threshold {
    pub counter: Counter,
    pub count: u32,
}

struct Tally {
    inputs: Vec<Variable>,
    /// The inputs counted so far, in the order of their answers.
    yeses: Vec<Variable>,
    outputs: Vec<Variable>,
}

impl Tally {
    fn output(&self, count: u32) -> Option<Variable> {
        self.outputs.get(count.checked_sub(FIRST_THRESHOLD)? as usize).copied()
    }
}

#[derive(Default)]
pub(super) struct Counters {
    tallies: Vec<Tally>,
    /// The counters that each variable feeds, as linked lists: most variables feed just one.
    first_links: Vec<u32>,
    links: Vec<(Counter, u32)>,
    /// Outputs are the last variables; this has the meaning of each.
    thresholds: Vec<Threshold>,
}

impl Counters {
    pub fn grow_to(&mut self, variables: usize) {
        self.first_links.resize(variables, NONE);
    }

    fn threshold_of(&self, variable: Variable) -> Option<Threshold> {
        let first_output = self.first_links.len() - self.thresholds.len();
        variable.index().checked_sub(first_output).map(|at| self.thresholds[at])
    }

    pub fn propagate(&mut self, literal: Literal, trail: &mut Trail) -> Result<(), Contradiction> {
        let variable = literal.variable();
        if !literal.is_yes() {
            return self
                .threshold_of(variable)
                .map_or(Ok(()), |threshold| self.settle(threshold.counter, trail));
        }
        let mut link = self.first_links[variable.index()];
        while let Some(&(counter, next)) = self.links.get(link as usize) {
            self.tallies[counter.0 as usize].yeses.push(variable);
            self.settle(counter, trail)?;
            link = next;
        }
        Ok(())
    }

    fn settle(&self, counter: Counter, trail: &mut Trail) -> Result<(), Contradiction> {
        let tally = &self.tallies[counter.0 as usize];
        let count = tally.yeses.len() as u32;
        if let Some(reached) = tally.output(count)
            && !trail.set(reached.yes(), Cause::Count(Threshold { counter, count }))
        {
            return Err(tally
                .yeses
                .iter()
                .map(|input| input.no())
                .chain([reached.yes()])
                .collect());
        }
        if tally.output(count + 1).is_some_and(|next| trail.holds(next.no())) {
            for input in &tally.inputs {
                // An input that is yes but not yet counted will be a contradiction once it is.
                trail.set(input.no(), Cause::Count(Threshold { counter, count: count + 1 }));
            }
        }
        Ok(())
    }

    pub fn uncount(&mut self, variable: Variable) {
        let mut link = self.first_links[variable.index()];
        while let Some(&(counter, next)) = self.links.get(link as usize) {
            self.tallies[counter.0 as usize].yeses.pop_if(|last| *last == variable);
            link = next;
        }
    }

    /// Appends the false literals that made a counter answer `variable`.
    pub fn explain(&self, threshold: Threshold, variable: Variable, out: &mut Vec<Literal>) {
        let tally = &self.tallies[threshold.counter.0 as usize];
        let output = tally.output(threshold.count).expect("only outputs propagate");
        let counted = threshold.count as usize - usize::from(output != variable);
        out.extend(tally.yeses[..counted].iter().map(|input| input.no()));
        out.extend((output != variable).then_some(output.yes()));
    }
}

impl Engine {
    /// Only at level 0, with nothing left to propagate.
    pub fn add_counter(&mut self, mut inputs: Vec<Variable>) -> Counter {
        inputs.retain(|input| !self.trail.holds(input.no()));
        let counters = &mut self.counters;
        let counter = Counter(counters.tallies.len() as u32);
        for input in &inputs {
            counters.links.push((counter, counters.first_links[input.index()]));
            counters.first_links[input.index()] = counters.links.len() as u32 - 1;
        }
        let yeses = inputs.iter().copied().filter(|input| self.trail.holds(input.yes())).collect();
        counters.tallies.push(Tally { inputs, yeses, outputs: Vec::new() });
        counter
    }

    /// The variable for a threshold, made on first use, after those for lower counts. None if the
    /// count cannot be reached. Only at level 0.
    pub fn output(&mut self, threshold: Threshold) -> Option<Variable> {
        let tally = &mut self.counters.tallies[threshold.counter.0 as usize];
        if let Some(output) = tally.output(threshold.count) {
            return Some(output);
        } else if threshold.count as usize > tally.inputs.len() {
            return None;
        }
        let output = Variable(self.marks.len() as u32);
        tally.outputs.push(output);
        let reached = tally.yeses.len() >= threshold.count as usize;
        self.counters.thresholds.push(threshold);
        self.grow_to(output.index() + 1);
        if reached {
            self.choose(output.yes());
        }
        Some(output)
    }

    /// The variable for a threshold, if it has been made.
    pub fn known_output(&self, threshold: Threshold) -> Option<Variable> {
        self.counters.tallies[threshold.counter.0 as usize].output(threshold.count)
    }

    pub fn threshold_of(&self, variable: Variable) -> Option<Threshold> {
        self.counters.threshold_of(variable)
    }

    pub fn count(&self, counter: Counter) -> usize {
        self.counters.tallies[counter.0 as usize].yeses.len()
    }

    /// The outputs that a yes to this variable would turn to yes.
    pub fn tripped_by(&self, variable: Variable) -> impl Iterator<Item = Variable> {
        let Counters { first_links, links, tallies, .. } = &self.counters;
        let first = links.get(first_links[variable.index()] as usize);
        std::iter::successors(first, |(_, next)| links.get(*next as usize)).filter_map(
            |(counter, _)| {
                let tally = &tallies[counter.0 as usize];
                tally.output(tally.yeses.len() as u32 + 1)
            },
        )
    }
}
