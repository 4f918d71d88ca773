//! Lazy constraints: flaws that were met before, watched so that they are caught when they recur.
//!
//! Any plan can be directed away from the component that holds the root. So an exit mends a flaw
//! only if it points away from the root's side. Without this, the search would have to refute each
//! way of hanging more surfaces on a component that is cut off.

use std::cell::{Cell, LazyCell};
use std::mem::take;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::engine::{Counter, Cursor, Engine, Literal, Threshold, Variable};
use super::network::{BundleId, Meaning, Network};
use crate::search::problem::{EdgeId, Flaw};
use crate::support::order;

/// A flaw that recurs in the decisions so far.
pub(super) enum Violation<'a> {
    /// Nothing can mend it: this clause is false.
    Conflict(Vec<Literal>, &'a Flaw),
    /// This decision is its cheapest remedy.
    Mendable(Literal),
}

struct Constraint {
    flaw: Flaw,
    /// Cheapest first.
    remedies: Vec<Remedy>,
    /// The remedy that mended it last. While that still does, nothing else need be looked at.
    mended_by: Cell<usize>,
}

/// The edges of one bundle that would mend a flaw in the same way.
struct Remedy {
    bundle: BundleId,
    /// For exits, the arc that points away from the root. Buriers may point either way.
    arc: Option<Variable>,
    edges: Vec<EdgeId>,
}

pub(super) struct LazyConstraints<'a> {
    network: &'a Network<'a>,
    constraints: Vec<Constraint>,
    /// The constraints by their last culprit, and those that have none.
    by_culprit: FxHashMap<EdgeId, Vec<usize>>,
    unconditional: Vec<usize>,
    /// The constraints whose last culprit is built.
    awake: Vec<usize>,
    cursor: Cursor,
}

impl<'a> LazyConstraints<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Self {
            network,
            constraints: Vec::new(),
            by_culprit: FxHashMap::default(),
            unconditional: Vec::new(),
            awake: Vec::new(),
            cursor: Cursor::default(),
        }
    }

    pub fn record(&mut self, mut flaw: Flaw) {
        let remedies = remedies(self.network, &mut flaw);
        let list = match flaw.culprits.last() {
            Some(culprit) => self.by_culprit.entry(*culprit).or_default(),
            None => &mut self.unconditional,
        };
        list.push(self.constraints.len());
        self.constraints.push(Constraint { flaw, remedies, mended_by: Cell::new(0) });
        self.cursor = Cursor::default();
    }

    /// A conflict if there is any, or else the first flaw that can be mended.
    pub fn violation(
        &mut self,
        engine: &Engine,
        tallies: &IndexVec<BundleId, Counter>,
    ) -> Option<Violation<'_>> {
        if self.constraints.is_empty() {
            return None;
        }
        let (afresh, news) = self.cursor.news(engine);
        if afresh {
            self.awake.clear();
        }
        for variable in news {
            if let Meaning::Built(edge) = self.network.meaning(*variable) {
                self.awake.extend(self.by_culprit.get(&edge).into_iter().flatten());
            }
        }
        let state = State { network: self.network, engine, tallies };
        let watched = self.awake.iter().chain(&self.unconditional).map(|at| &self.constraints[*at]);
        let mut mendable = None;
        for constraint in watched.filter(|constraint| state.applies(&constraint.flaw)) {
            match state.examine(constraint) {
                Some(conflict @ Violation::Conflict(..)) => return Some(conflict),
                found => mendable = mendable.or(found),
            }
        }
        mendable
    }
}

/// Takes a flaw's exits and buriers, and groups them.
fn remedies(network: &Network, flaw: &mut Flaw) -> Vec<Remedy> {
    let exits = take(&mut flaw.exits).into_iter().map(|exit| (exit.edge, Some(exit.far_node)));
    let buriers = take(&mut flaw.buriers).into_iter().map(|edge| (edge, None));
    let usable = exits.chain(buriers).filter(|(edge, _)| network.problem.edges[*edge].usable);
    let mut remedies: Vec<Remedy> = Vec::new();
    for (edge, far_node) in usable {
        let bundle = network.bundle_of(edge);
        let arcs = network.arcs(bundle);
        let arc = arcs.iter().find(|arc| Some(arc.to) == far_node).map(|arc| arc.variable);
        match remedies.iter_mut().rfind(|remedy| (remedy.bundle, remedy.arc) == (bundle, arc)) {
            Some(remedy) => remedy.edges.push(edge),
            None => {
                let cost = |bundle: BundleId| network.bundles[bundle].cost;
                let at = remedies.partition_point(|other| cost(other.bundle) <= cost(bundle));
                remedies.insert(at, Remedy { bundle, arc, edges: vec![edge] });
            }
        }
    }
    remedies
}

/// The decisions so far.
struct State<'a> {
    network: &'a Network<'a>,
    engine: &'a Engine,
    tallies: &'a IndexVec<BundleId, Counter>,
}

impl State<'_> {
    fn built(&self, edge: EdgeId) -> Literal {
        self.network.built(edge).yes()
    }

    /// Whether the flaw's culprits are built and its nodes are wanted.
    fn applies(&self, flaw: &Flaw) -> bool {
        flaw.culprits.iter().all(|edge| self.engine.holds(self.built(*edge)))
            && flaw.nodes.iter().all(|node| self.engine.holds(self.network.skipped(*node).no()))
    }

    /// The false literal that keeps an edge from being built, if there is one.
    fn ruling_out(&self, edge: EdgeId) -> Option<Literal> {
        let is_false = |literal: &Literal| self.engine.holds(!*literal);
        (Some(self.built(edge)).filter(is_false)).or_else(|| {
            Some(self.network.used(self.network.bundle_of(edge)).yes()).filter(is_false)
        })
    }

    /// None if a remedy is built.
    fn examine<'b>(&self, constraint: &'b Constraint) -> Option<Violation<'b>> {
        let Constraint { flaw, remedies, mended_by } = constraint;
        // An exit's direction counts only while the root is sure to stay where it is.
        let root_stays = LazyCell::new(|| -> Option<Vec<Literal>> {
            flaw.root_buriers.as_deref()?.iter().map(|edge| self.ruling_out(*edge)).collect()
        });
        let wrong_way = |remedy| self.wrong_way(remedy).filter(|_| root_stays.is_some());
        let mends = |at: &usize| {
            let remedy @ Remedy { bundle, edges, .. } = &remedies[*at];
            self.engine.count(self.tallies[*bundle]) > 0
                && edges.iter().any(|edge| self.engine.holds(self.built(*edge)))
                && wrong_way(remedy).is_none()
        };
        if let Some(at) = (mended_by.get()..remedies.len()).chain(0..mended_by.get()).find(mends) {
            mended_by.set(at);
            return None;
        }
        let mut clause = Vec::new();
        for remedy in remedies {
            if let Some(false_literals) = wrong_way(remedy) {
                clause.extend(false_literals.into_iter().flatten());
                continue;
            }
            for &edge in &remedy.edges {
                match self.ruling_out(edge) {
                    Some(false_literal) => clause.push(false_literal),
                    None => return Some(Violation::Mendable(self.built(edge))),
                }
            }
        }
        clause.extend(root_stays.iter().flatten());
        Some(Violation::Conflict(self.with_premises(clause, flaw), flaw))
    }

    /// Completes a clause of remedies: or a culprit goes, or a node is skipped.
    fn with_premises(&self, mut clause: Vec<Literal>, flaw: &Flaw) -> Vec<Literal> {
        clause.extend(flaw.culprits.iter().map(|edge| !self.built(*edge)));
        clause.extend(flaw.nodes.iter().map(|node| self.network.skipped(*node).yes()));
        clause.dedup();
        order::sort_by_key(&mut clause, |literal| literal.variable().0.into());
        clause.dedup();
        clause
    }

    /// The false literals that keep an exit from pointing away from the root: its arc, and a
    /// second structure in its bundle, which may point either way.
    fn wrong_way(&self, remedy: &Remedy) -> Option<[Option<Literal>; 2]> {
        let second = Threshold { counter: self.tallies[remedy.bundle], count: 2 };
        let ways = [Some(remedy.arc?.yes()), self.engine.known_output(second).map(Variable::yes)];
        ways.iter().flatten().all(|way| self.engine.holds(!*way)).then_some(ways)
    }
}
