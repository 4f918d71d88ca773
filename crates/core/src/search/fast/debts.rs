//! Flaws that were met before, watched so that they are caught as soon as they recur.
//!
//! Any plan can be directed away from the piece that holds the root. So an exit mends a flaw only
//! if it points away from the root's side, and an arc that points the other way is no help. Without
//! this, the search would have to refute each way of hanging more surfaces on a cut-off piece.

use std::cell::{Cell, LazyCell};

use rustc_hash::FxHashMap;

use super::engine::{Counter, Engine, Literal, Threshold, Variable};
use super::network::Network;
use crate::order;
use crate::search::problem::{Exit, Flaw};

/// What a recurring flaw calls for.
pub(super) enum Due<'a> {
    /// Nothing can mend it: this clause is false.
    Default(Vec<Literal>, &'a Flaw),
    /// This is its cheapest remedy.
    Remedy(Literal),
}

struct Debt {
    flaw: Flaw,
    /// The remedy that mended it last. While that still does, nothing else need be looked at.
    mended_by: Cell<Option<Remedy>>,
}

#[derive(Clone, Copy)]
enum Remedy {
    Exit(Exit),
    Burier(u32),
}

pub(super) struct Debts<'a> {
    network: &'a Network<'a>,
    /// Flaws by their last culprit.
    flaws: FxHashMap<Option<u32>, Vec<Debt>>,
}

impl<'a> Debts<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Self { network, flaws: FxHashMap::default() }
    }

    pub fn record(&mut self, mut flaw: Flaw) {
        flaw.exits.retain(|exit| self.network.problem.edges[exit.edge as usize].usable);
        self.flaws
            .entry(flaw.culprits.last().copied())
            .or_default()
            .push(Debt { flaw, mended_by: Cell::new(None) });
    }

    /// A flaw of the decisions so far: one that is past mending, if there is any.
    pub fn due(&self, engine: &Engine, tallies: &[Counter]) -> Option<Due<'_>> {
        if self.flaws.is_empty() {
            return None;
        }
        let network = self.network;
        let built = network.built_edges(engine).map(Some);
        let mut remedy = None;
        for debt @ Debt { flaw, .. } in
            built.chain([None]).filter_map(|culprit| self.flaws.get(&culprit)).flatten()
        {
            let recurs = flaw.culprits.iter().all(|edge| engine.holds(network.built(*edge).yes()))
                && flaw.nodes.iter().all(|node| engine.holds(network.skipped(*node).no()));
            match recurs.then(|| self.examine(engine, tallies, debt)).flatten() {
                Some(default @ Due::Default(..)) => return Some(default),
                found => remedy = remedy.or(found),
            }
        }
        remedy
    }

    fn examine<'b>(
        &self,
        engine: &Engine,
        tallies: &[Counter],
        Debt { flaw, mended_by }: &'b Debt,
    ) -> Option<Due<'b>> {
        let network = self.network;
        let built = |edge: &u32| network.built(*edge).yes();
        let rooted = LazyCell::new(|| {
            flaw.uprooters
                .as_ref()
                .filter(|edges| edges.iter().all(|edge| engine.holds(!built(edge))))
        });
        let (mut clause, mut cheapest) = (Vec::new(), None);
        let every = flaw
            .exits
            .iter()
            .map(|exit| Remedy::Exit(*exit))
            .chain(flaw.buriers.iter().map(|edge| Remedy::Burier(*edge)));
        for remedy in mended_by.take().into_iter().chain(every) {
            let (Remedy::Exit(Exit { edge, .. }) | Remedy::Burier(edge)) = remedy;
            if let Remedy::Exit(exit) = remedy
                && let Some(excuses) = self.wrong_way(engine, tallies, exit)
                && rooted.is_some()
            {
                clause.extend(excuses.into_iter().flatten());
            } else if engine.holds(built(&edge)) {
                mended_by.set(Some(remedy));
                return None;
            } else if engine.is_open(network.built(edge)) {
                let offer = (network.problem.edges[edge as usize].cost, edge);
                cheapest = Some(cheapest.unwrap_or(offer).min(offer));
            } else {
                clause.push(built(&edge));
            }
        }
        if let Some((_, edge)) = cheapest {
            return Some(Due::Remedy(built(&edge)));
        }
        clause.extend(rooted.iter().flat_map(|edges| edges.iter().map(built)));
        clause.extend(flaw.culprits.iter().map(|edge| !built(edge)));
        clause.extend(flaw.nodes.iter().map(|node| network.skipped(*node).yes()));
        order::sort_by_key(&mut clause, |literal| literal.variable().0.into());
        clause.dedup();
        Some(Due::Default(clause, flaw))
    }

    /// The false literals that keep an exit from pointing away from the root: its arc, and a
    /// second structure in its bundle, which may point either way.
    fn wrong_way(
        &self,
        engine: &Engine,
        tallies: &[Counter],
        exit: Exit,
    ) -> Option<[Option<Literal>; 2]> {
        let bundle = self.network.bundle_of(exit.edge);
        let arc = self.network.arcs(bundle).into_iter().find(|arc| arc.to == exit.far_node)?;
        let second = engine.known_output(Threshold { counter: tallies[bundle as usize], count: 2 });
        let ways = [Some(arc.variable.yes()), second.map(Variable::yes)];
        ways.iter().flatten().all(|way| engine.holds(!*way)).then_some(ways)
    }
}
