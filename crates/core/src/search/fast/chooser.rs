//! What to decide next. It grows a tree from the root, toward the nodes that have lately been in
//! trouble, and places each structure as it goes. What is never decided is not built.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::engine::{Counter, Engine, Literal, Variable};
use super::network::{Arc, Meaning, Network};
use super::objective::Objective;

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

pub(super) struct Chooser<'a> {
    network: &'a Network<'a>,
    /// For each bundle, the counter of its built edges.
    pub tallies: Vec<Counter>,
    /// The nodes that may be wanted, largest first.
    nodes: Vec<u32>,
    node_trouble: Vec<f64>,
    bundle_trouble: Vec<f64>,
    bump: f64,
    /// The edge last built in each bundle, and the arc last taken into each node.
    last_edge: Vec<u32>,
    last_arc: Vec<Variable>,
    /// Where in each bundle to look when its last edge is ruled out.
    first_try: Vec<usize>,
    unsettled: Vec<usize>,
    linked: Vec<bool>,
    arcs: Vec<Arc>,
    /// For the walk back from a node: the price of each node met, and the arc that leads on.
    ways: Vec<Option<(u64, Option<Arc>)>>,
    met: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> Chooser<'a> {
    pub fn new(network: &'a Network<'a>, tallies: Vec<Counter>, mut nodes: Vec<u32>) -> Self {
        let count = network.entering.len();
        network.problem.sort_largest_first(&mut nodes);
        Self {
            network,
            tallies,
            nodes,
            node_trouble: vec![0.0; count],
            bundle_trouble: vec![0.0; network.bundles.len()],
            bump: 1.0,
            last_edge: network.bundles.iter().map(|bundle| bundle.edges[0]).collect(),
            first_try: vec![0; network.bundles.len()],
            unsettled: Vec::new(),
            last_arc: vec![Variable(u32::MAX); count],
            linked: vec![false; count],
            arcs: Vec::new(),
            ways: vec![None; count],
            met: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Notes who took part in a contradiction.
    pub fn note_trouble(&mut self, involved: &[Variable]) {
        for &variable in involved {
            let bundle = match self.network.meaning(variable) {
                Meaning::Built(edge) => self.network.bundle_of(edge),
                Meaning::Used(bundle) | Meaning::Arc(bundle, _) => bundle,
                Meaning::Other => continue,
            };
            self.bundle_trouble[bundle as usize] += self.bump;
            for node in self.network.bundles[bundle as usize].ends {
                self.node_trouble[node as usize] += self.bump;
            }
        }
        self.bump *= RECENCY;
        if self.bump > 1e100 {
            self.node_trouble
                .iter_mut()
                .chain(&mut self.bundle_trouble)
                .for_each(|trouble| *trouble /= self.bump);
            self.bump = 1.0;
        }
    }

    /// Notes that an edge helped to cut a piece off. Its neighbours in the bundle are a pixel away
    /// and would do the same, so the bundle is next tried somewhere else.
    pub fn unsettle(&mut self, edge: u32) {
        let bundle = self.network.bundle_of(edge) as usize;
        self.first_try[bundle] =
            (self.first_try[bundle] + LEAP) % self.network.bundles[bundle].edges.len();
        self.unsettled.push(bundle);
    }

    pub fn restart(&mut self) {
        for bundle in self.unsettled.drain(..) {
            self.last_edge[bundle] = self.network.bundles[bundle].edges[self.first_try[bundle]];
        }
    }

    pub fn next(&mut self, engine: &Engine, prices: &Objective) -> Move {
        if let Some(bundle) = self.survey(engine) {
            return Move::Decide(self.place(engine, prices, bundle));
        }
        let skipped = |node: u32| self.network.skipped(node);
        let waiting = self.nodes.iter().copied().filter(|&node| {
            engine.is_open(skipped(node))
                || (!self.linked[node as usize] && engine.holds(skipped(node).no()))
        });
        match most_troubled(waiting, &self.node_trouble) {
            Some(node) if engine.is_open(skipped(node)) => Move::Decide(skipped(node).no()),
            Some(node) => self.lead_to(engine, prices, node),
            None => Move::Complete,
        }
    }

    /// Finds the nodes that the arcs so far link to the root, and returns a bundle in use that
    /// still lacks a place or a direction.
    fn survey(&mut self, engine: &Engine) -> Option<u32> {
        let network = self.network;
        self.arcs.clear();
        let unplaced = engine.yeses().iter().filter_map(|&variable| {
            match network.meaning(variable) {
                Meaning::Built(edge) => self.last_edge[network.bundle_of(edge) as usize] = edge,
                Meaning::Arc(bundle, end) => self.arcs.push(network.arcs(bundle)[end]),
                Meaning::Used(bundle) => {
                    let directed =
                        network.arcs(bundle).iter().any(|arc| engine.holds(arc.variable.yes()));
                    return (!directed || engine.count(self.tallies[bundle as usize]) == 0)
                        .then_some(bundle);
                }
                Meaning::Other => {}
            }
            None
        });
        let unplaced = most_troubled(unplaced, &self.bundle_trouble);
        self.arcs.iter().for_each(|arc| self.last_arc[arc.to as usize] = arc.variable);
        self.linked.fill(false);
        self.linked[network.problem.root as usize] = true;
        // Arcs mostly come in the order in which the tree grew, so a pass or two is enough.
        let mut left = usize::MAX;
        while self.arcs.len() < left {
            left = self.arcs.len();
            self.arcs.retain(|arc| {
                let from_linked = self.linked[arc.from as usize];
                self.linked[arc.to as usize] |= from_linked;
                !from_linked
            });
        }
        unplaced
    }

    fn place(&self, engine: &Engine, prices: &Objective, bundle: u32) -> Literal {
        let network = self.network;
        if engine.count(self.tallies[bundle as usize]) > 0 {
            let arcs = network.arcs(bundle).map(|arc| arc.variable);
            return arcs
                [usize::from(price(engine, prices, arcs[1]) < price(engine, prices, arcs[0]))]
            .yes();
        }
        let all = &network.bundles[bundle as usize].edges;
        let (before, after) = all.split_at(self.first_try[bundle as usize]);
        let edges = [&self.last_edge[bundle as usize]].into_iter().chain(after).chain(before);
        let mut choices = edges.map(|edge| network.built(*edge));
        choices
            .find(|built| engine.is_open(*built))
            .expect("a bundle in use has an edge left")
            .yes()
    }

    /// Walks back from a node to the tree by the cheapest arcs, and takes the first step from there.
    fn lead_to(&mut self, engine: &Engine, prices: &Objective, goal: u32) -> Move {
        self.met.drain(..).for_each(|node| self.ways[node as usize] = None);
        self.queue.clear();
        self.meet(goal, 0, None);
        while let Some(Reverse((so_far, node))) = self.queue.pop() {
            let Some((_, onward)) = self.ways[node as usize].filter(|way| way.0 == so_far) else {
                continue;
            };
            if self.linked[node as usize] {
                return Move::Decide(onward.expect("the goal is not linked").variable.yes());
            }
            for arc in &self.network.entering[node as usize] {
                if engine.holds(arc.variable.yes()) {
                    self.meet(arc.from, so_far, Some(*arc));
                } else if engine.is_open(arc.variable) {
                    let novelty = 1 + 2 * u64::from(self.last_arc[node as usize] != arc.variable);
                    self.meet(
                        arc.from,
                        so_far + (price(engine, prices, arc.variable) << 16) + novelty,
                        Some(*arc),
                    );
                }
            }
        }
        let into_met = self.met.iter().flat_map(|node| &self.network.entering[*node as usize]);
        let ways_in = into_met
            .filter(|arc| self.ways[arc.from as usize].is_none())
            .map(|arc| arc.variable.yes());
        Move::DeadEnd(ways_in.chain([self.network.skipped(goal).yes()]).collect())
    }

    fn meet(&mut self, node: u32, price: u64, onward: Option<Arc>) {
        match self.ways[node as usize] {
            Some((known, _)) if known <= price => return,
            Some(_) => {}
            None => self.met.push(node),
        }
        self.ways[node as usize] = Some((price, onward));
        self.queue.push(Reverse((price, node)));
    }
}

/// What a yes would add to the cost, beyond the bound.
fn price(engine: &Engine, prices: &Objective, variable: Variable) -> u64 {
    prices.weight(variable)
        + engine.tripped_by(variable).map(|output| prices.weight(output)).sum::<u64>()
}

/// The first of the most troubled.
fn most_troubled(items: impl Iterator<Item = u32>, trouble: &[f64]) -> Option<u32> {
    items.reduce(
        |best, item| if trouble[item as usize] > trouble[best as usize] { item } else { best },
    )
}
