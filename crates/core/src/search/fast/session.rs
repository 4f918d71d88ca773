//! The state of one learning search for plans that reach certain nodes, and its setting up.

use index_vec::IndexVec;

use super::ascent::Ascent;
use super::brancher::Brancher;
use super::engine::{Engine, Literal};
use super::lazy::LazyConstraints;
use super::narrator::Narrator;
use super::network::Network;
use super::objective::Objective;
use crate::search::monitor::Monitor;
use crate::search::problem::NodeId;

pub(super) struct Session<'a> {
    pub network: &'a Network<'a>,
    pub monitor: &'a Monitor,
    pub engine: Engine,
    /// The blocks that a plan costs.
    pub cost: Objective,
    /// How many more branches may be explored. `u32::MAX` never runs out.
    pub effort: u32,
    pub brancher: Brancher<'a>,
    pub narrator: Narrator<'a>,
    pub lazy: LazyConstraints<'a>,
    /// Whether the facts contradict each other.
    pub impossible: bool,
}

impl<'a> Session<'a> {
    /// Plans may be asked to reach any of `nodes`; all others count as skipped.
    pub fn new(network: &'a Network<'a>, monitor: &'a Monitor, nodes: &[NodeId]) -> Self {
        let problem = network.problem;
        let mut engine = Engine::new(network.variables());
        let mut tallies = IndexVec::with_capacity(network.bundles.len());
        for (id, bundle) in network.bundles.iter_enumerated() {
            let (unused, arcs) = (network.used(id).no(), network.arcs(id));
            let built: Vec<_> = bundle.edges.iter().map(|edge| network.built(*edge)).collect();
            engine.add_definition(unused, built.iter().copied());
            engine.add_definition(unused, arcs.iter().map(|arc| arc.variable));
            tallies.push(engine.add_counter(built));
        }

        let unusable = problem
            .edges
            .iter_enumerated()
            .filter(|(_, edge)| !edge.usable)
            .map(|(id, _)| network.built(id));
        for variable in unusable.chain([network.skipped(problem.root)]) {
            engine.choose(variable.no());
        }
        for edge in &problem.forced {
            engine.choose(network.built(*edge).yes());
        }
        let mut listed = index_vec::index_vec![false; problem.areas.len()];
        nodes.iter().for_each(|node| listed[*node] = true);
        for node in problem.nodes().filter(|node| !listed[*node]) {
            engine.choose(network.skipped(node).yes());
        }
        let (brancher, narrator) =
            (Brancher::new(network, tallies, nodes.to_vec()), Narrator::new(network, monitor));
        let (cost, lazy) = (Objective::default(), LazyConstraints::new(network));
        Self {
            network,
            monitor,
            engine,
            cost,
            effort: u32::MAX,
            brancher,
            narrator,
            lazy,
            impossible: false,
        }
    }

    /// Plans must reach all of `nodes`.
    pub async fn requiring(
        network: &'a Network<'a>,
        monitor: &'a Monitor,
        nodes: &[NodeId],
    ) -> Self {
        let mut session = Self::new(network, monitor, nodes);
        session.assert_facts(nodes.iter().map(|node| network.skipped(*node).no()));
        session.price(nodes).await;
        session
    }

    /// Goes back to the facts, with some new ones.
    pub fn assert_facts(&mut self, facts: impl IntoIterator<Item = Literal>) {
        self.engine.backtrack(0);
        for fact in facts {
            self.impossible |= !self.engine.choose(fact);
        }
        self.impossible |= self.engine.propagate(self.network).is_err();
    }

    /// Adds that one of these literals holds.
    pub fn require_one_of(&mut self, literals: Vec<Literal>) {
        self.assert_facts([]);
        self.impossible |= self.engine.add_clause(literals, false).is_err();
        self.assert_facts([]);
    }

    /// Sets up `cost`, whose bound holds for plans that reach all of `nodes`.
    pub async fn price(&mut self, nodes: &[NodeId]) {
        self.assert_facts([]);
        let network = self.network;
        self.monitor.after_steps(network.variables()).await;
        let ascent =
            Ascent::new(network, self.monitor, nodes, |arc| !self.engine.holds(arc.no())).await;
        self.cost = Objective::default();
        self.cost.bound = ascent.bound.into();
        for arc in network.bundles.indices().flat_map(|bundle| network.arcs(bundle)) {
            self.cost.charge(arc.variable, ascent.left_to_pay(&arc).into());
        }
        for (bundle, tally) in network.bundles.iter().zip(&self.brancher.tallies) {
            self.cost.charge_second(&mut self.engine, *tally, bundle.cost.into());
        }
        for cut in ascent.cuts {
            self.monitor.after_steps(cut.arcs.len()).await;
            self.require_one_of(
                cut.arcs
                    .iter()
                    .map(|arc| arc.yes())
                    .chain([network.skipped(cut.node).yes()])
                    .collect(),
            );
            let counter = self.engine.add_counter(cut.arcs);
            self.cost.charge_second(&mut self.engine, counter, cut.charge.into());
        }
    }
}
