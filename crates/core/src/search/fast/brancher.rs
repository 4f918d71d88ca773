//! What to decide next. It grows a tree from the root, toward the nodes that have lately been in
//! conflicts, and places each structure as it goes. What is never decided is not built.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::engine::{Counter, Engine, Literal, Variable};
use super::growth::Growth;
use super::network::{BundleId, DirectedBundle, Meaning, Network};
use super::objective::Objective;
use crate::search::problem::{EdgeId, NodeId};
use crate::support::order;

/// Each contradiction counts this much more than the one before.
const RECENCY: f64 = 1.05;

/// A prime, so that leaps through a bundle land everywhere in turn.
const LEAP: usize = 7919;

pub(super) enum Move {
    Decide(Literal),
    /// A wanted node has no way in; the clause says so.
    DeadEnd(Vec<Literal>),
    /// Every wanted node is linked by structures that do not collide.
    Complete,
}

pub(super) struct Brancher<'a> {
    network: &'a Network<'a>,
    /// For each bundle, the counter of its built edges.
    pub tallies: IndexVec<BundleId, Counter>,
    /// The nodes that may be wanted, largest first.
    nodes: Vec<NodeId>,
    /// Those that may yet have to be linked. The most active is the last.
    waiting: Vec<NodeId>,
    growth: Growth<'a>,
    /// How often, and how lately, each took part in a conflict.
    node_activity: IndexVec<NodeId, f64>,
    bundle_activity: IndexVec<BundleId, f64>,
    bump: f64,
    /// Where in each bundle to look when its last edge is ruled out.
    first_try: IndexVec<BundleId, usize>,
    unsettled: Vec<BundleId>,
    /// The bundles that held culprits at the last check of a whole tree.
    last_culprits: Vec<BundleId>,
    /// Those that did so at the check before too. They are placed last, so that the rest of the
    /// tree stands while they are tried in one place after another.
    deferred: Vec<BundleId>,
    /// The bundles in use that may lack a place or a direction, by their index among those in use.
    /// So many have been queued.
    unplaced: BinaryHeap<Reverse<(u64, usize)>>,
    queued: usize,
    /// For the walk back from a node: the price of each node met, and the arc that leads on.
    ways: IndexVec<NodeId, Option<(u64, Option<DirectedBundle>)>>,
    met: Vec<NodeId>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<'a> Brancher<'a> {
    pub fn new(
        network: &'a Network<'a>,
        tallies: IndexVec<BundleId, Counter>,
        mut nodes: Vec<NodeId>,
    ) -> Self {
        let count = network.entering.len();
        network.problem.sort_largest_first(&mut nodes);
        Self {
            network,
            tallies,
            nodes,
            waiting: Vec::new(),
            growth: Growth::new(network),
            node_activity: index_vec![0.0; count],
            bundle_activity: index_vec![0.0; network.bundles.len()],
            bump: 1.0,
            first_try: index_vec![0; network.bundles.len()],
            unsettled: Vec::new(),
            last_culprits: Vec::new(),
            deferred: Vec::new(),
            unplaced: BinaryHeap::new(),
            queued: 0,
            ways: index_vec![None; count],
            met: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Notes who took part in a contradiction.
    pub fn bump_activity(&mut self, involved: &[Variable]) {
        for &variable in involved {
            let bundle = match self.network.meaning(variable) {
                Meaning::Built(edge) => self.network.bundle_of(edge),
                Meaning::Used(bundle) | Meaning::Leads(bundle, _) => bundle,
                Meaning::Other => continue,
            };
            self.bundle_activity[bundle] += self.bump;
            for node in self.network.bundles[bundle].ends {
                self.node_activity[node] += self.bump;
            }
        }
        self.bump *= RECENCY;
        if self.bump > 1e100 {
            self.node_activity
                .iter_mut()
                .chain(&mut self.bundle_activity)
                .for_each(|activity| *activity /= self.bump);
            self.bump = 1.0;
        }
    }

    /// Notes the edges that helped to cut components off. Their neighbours in a bundle are a pixel
    /// away and would do the same, so each bundle is next tried somewhere else.
    pub fn unsettle(&mut self, culprits: impl Iterator<Item = EdgeId>) {
        let bundles: Vec<_> = culprits.map(|edge| self.network.bundle_of(edge)).collect();
        for &bundle in &bundles {
            self.first_try[bundle] =
                (self.first_try[bundle] + LEAP) % self.network.bundles[bundle].edges.len();
        }
        self.unsettled.extend(&bundles);
        self.deferred = std::mem::replace(&mut self.last_culprits, bundles);
        self.deferred.retain(|bundle| self.last_culprits.contains(bundle));
        self.queued = 0;
    }

    pub fn restart(&mut self) {
        for bundle in self.unsettled.drain(..) {
            self.growth.last_edge[bundle] =
                self.network.bundles[bundle].edges[self.first_try[bundle]];
        }
    }

    pub fn next(&mut self, engine: &Engine, prices: &Objective) -> Move {
        if self.growth.update(engine) {
            // The bits of numbers that are not negative sort as the numbers do.
            self.waiting.clone_from(&self.nodes);
            order::sort_by_key(&mut self.waiting, |node| !self.node_activity[*node].to_bits());
            self.waiting.reverse();
            self.queued = 0;
        }
        let unplaced = self.most_urgent(engine);
        if let Some(bundle) = unplaced.filter(|bundle| !self.deferred.contains(bundle)) {
            return Move::Decide(self.place(engine, prices, bundle));
        }
        while let Some(&node) = self.waiting.last() {
            let skipped = self.network.skipped(node);
            if engine.is_open(skipped) {
                return Move::Decide(skipped.no());
            } else if engine.holds(skipped.no()) && !self.growth.linked[node] {
                return self.lead_to(engine, prices, node);
            }
            self.waiting.pop();
        }
        debug_assert!(self.growth.is_current(engine));
        unplaced.map_or(Move::Complete, |bundle| Move::Decide(self.place(engine, prices, bundle)))
    }

    /// The most active bundle that lacks a place or a direction. Deferred ones come last.
    fn most_urgent(&mut self, engine: &Engine) -> Option<BundleId> {
        let used = &self.growth.used;
        if self.queued == 0 {
            self.unplaced.clear();
        }
        for (at, bundle) in used.iter().enumerate().skip(self.queued) {
            let calm = !self.bundle_activity[*bundle].to_bits() >> 1;
            self.unplaced
                .push(Reverse((u64::from(self.deferred.contains(bundle)) << 63 | calm, at)));
        }
        self.queued = used.len();
        loop {
            let bundle = used[self.unplaced.peek()?.0.1];
            let arcs = self.network.arcs(bundle);
            let is_directed = arcs.iter().any(|arc| engine.holds(arc.variable.yes()));
            if !is_directed || engine.count(self.tallies[bundle]) == 0 {
                return Some(bundle);
            }
            self.unplaced.pop();
        }
    }

    fn place(&self, engine: &Engine, prices: &Objective, bundle: BundleId) -> Literal {
        let network = self.network;
        if engine.count(self.tallies[bundle]) > 0 {
            let arcs = network.arcs(bundle).map(|arc| arc.variable);
            return arcs
                [usize::from(price(engine, prices, arcs[1]) < price(engine, prices, arcs[0]))]
            .yes();
        }
        let all = &network.bundles[bundle].edges;
        let (before, after) = all.split_at(self.first_try[bundle]);
        let edges = [&self.growth.last_edge[bundle]].into_iter().chain(after).chain(before);
        let mut choices = edges.map(|edge| network.built(*edge));
        choices
            .find(|built| engine.is_open(*built))
            .expect("a bundle in use has an edge left")
            .yes()
    }

    /// Walks back from a node to the tree by the cheapest arcs, and takes the first step from there.
    fn lead_to(&mut self, engine: &Engine, prices: &Objective, goal: NodeId) -> Move {
        self.met.drain(..).for_each(|node| self.ways[node] = None);
        self.queue.clear();
        self.meet(goal, 0, None);
        while let Some(Reverse((so_far, node))) = self.queue.pop() {
            let Some((_, onward)) = self.ways[node].filter(|way| way.0 == so_far) else {
                continue;
            };
            if self.growth.linked[node] {
                return Move::Decide(onward.expect("the goal is not linked").variable.yes());
            }
            for arc in &self.network.entering[node] {
                if engine.holds(arc.variable.yes()) {
                    self.meet(arc.from, so_far, Some(*arc));
                } else if engine.is_open(arc.variable) {
                    let novelty = 1 + 2 * u64::from(self.growth.last_arc[node] != arc.variable);
                    self.meet(
                        arc.from,
                        so_far + (price(engine, prices, arc.variable) << 16) + novelty,
                        Some(*arc),
                    );
                }
            }
        }
        let into_met = self.met.iter().flat_map(|node| &self.network.entering[*node]);
        let ways_in =
            into_met.filter(|arc| self.ways[arc.from].is_none()).map(|arc| arc.variable.yes());
        Move::DeadEnd(ways_in.chain([self.network.skipped(goal).yes()]).collect())
    }

    fn meet(&mut self, node: NodeId, price: u64, onward: Option<DirectedBundle>) {
        match self.ways[node] {
            Some((known, _)) if known <= price => return,
            Some(_) => {}
            None => self.met.push(node),
        }
        self.ways[node] = Some((price, onward));
        self.queue.push(Reverse((price, node)));
    }
}

/// What a yes would add to the cost, beyond the bound.
fn price(engine: &Engine, prices: &Objective, variable: Variable) -> u64 {
    prices.weight(variable)
        + engine.tripped_by(variable).map(|output| prices.weight(output)).sum::<u64>()
}
