//! The most area within a budget: a branch and bound over which nodes to reach.
//!
//! Each choice of nodes is bounded by an ascent and a knapsack, conflicts aside. Only a choice that
//! would beat the best plan gets a session of its own, which settles what it really costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::area::cost_of_most_area;
use super::ascent::Ascent;
use super::network::{DirectedBundle, Network};
use super::pace::paced;
use super::session::Session;
use crate::model::Outcome;
use crate::search::monitor::{Finding, Monitor};
use crate::search::problem::NodeId;
use crate::support::order;

/// The branches that a session gets in the first round. A hard choice must not hold up the others.
const FIRST_EFFORT: u32 = paced(500);

/// Nodes that must be reached, and those that may yet be added.
struct Choice {
    taken: Vec<NodeId>,
    open: Vec<NodeId>,
    /// Whether `taken` differs from the parent's.
    fresh: bool,
}

/// An open node, and the least that it adds to the bound.
#[derive(Clone, Copy)]
struct Item {
    node: NodeId,
    area: u64,
    least_cost: u64,
    /// What the whole way to it adds.
    distance: u64,
}

struct BudgetSearch<'a> {
    network: &'a Network<'a>,
    monitor: &'a Monitor,
    /// The network's arcs, by the node that they leave.
    leaving: IndexVec<NodeId, Vec<DirectedBundle>>,
    budget: u32,
    effort: u32,
    /// Whether some session of this round ran out of effort.
    gave_up: bool,
}

pub(super) async fn most_area_within(network: &Network<'_>, monitor: &Monitor, budget: u32) {
    // With forced edges, even a plan for the root alone has to be searched for.
    let fresh = !network.problem.forced.is_empty();
    if !fresh {
        monitor.offer(network.problem, &[], &[network.problem.root]);
    }
    let mut leaving = index_vec![Vec::new(); network.entering.len()];
    network.entering.iter().flatten().for_each(|arc| leaving[arc.from].push(*arc));
    let mut search =
        BudgetSearch { network, monitor, leaving, budget, effort: FIRST_EFFORT, gave_up: true };
    let nodes = network.within_reach();
    let may_be_enough = Ascent::new(network, monitor, &nodes, |_| true).await.bound <= budget;
    while std::mem::take(&mut search.gave_up) {
        // A budget that is enough for everything needs no choosing.
        if may_be_enough
            && cost_of_most_area(network, monitor, search.effort.saturating_mul(4))
                .await
                .is_some_and(|cost| cost <= budget)
        {
            break;
        }
        let mut stack = vec![Choice { taken: Vec::new(), open: nodes.clone(), fresh }];
        while let Some(choice) = stack.pop() {
            monitor.yield_if_spent().await;
            stack.extend(search.explore(choice).await.into_iter().flatten());
        }
        search.effort = search.effort.saturating_mul(4);
    }
    monitor.prove_the_best();
}

impl BudgetSearch<'_> {
    async fn explore(&mut self, Choice { taken, open, fresh }: Choice) -> Option<[Choice; 2]> {
        let ascent = Ascent::new(self.network, self.monitor, &taken, |_| true).await;
        let items = self.items(&ascent, &taken, &open);
        let area = self.area(&taken);
        let (best_area, best_cost) = self.monitor.score().unwrap_or_default();
        let at_most = |blocks: u32| {
            blocks.checked_sub(ascent.bound).map(|spare| area + knapsack(&items, spare.into()))
        };
        let promising = at_most(self.budget) > Some(best_area)
            || best_cost.checked_sub(1).and_then(at_most) >= Some(best_area);
        let would_be_best = (area, Reverse(ascent.bound)) > (best_area, Reverse(best_cost));
        if promising && fresh && would_be_best {
            if !self.fits(&taken).await {
                return None;
            }
        } else {
            self.report(ascent.bound, if promising { Outcome::Branched } else { Outcome::Pruned });
        }
        let next = items
            .iter()
            .filter(|_| promising)
            .min_by(|a, b| (b.area * a.distance).cmp(&(a.area * b.distance)))?
            .node;
        let open: Vec<NodeId> =
            items.iter().map(|item| item.node).filter(|node| *node != next).collect();
        let with =
            Choice { taken: [taken.as_slice(), &[next]].concat(), open: open.clone(), fresh: true };
        Some([Choice { taken, open, fresh: false }, with])
    }

    fn report(&self, bound: u32, outcome: Outcome) {
        self.monitor.report(
            self.monitor.fresh_start(),
            Finding { bound, tree: Vec::new(), conflict: None, outcome },
        );
    }

    fn area(&self, taken: &[NodeId]) -> u64 {
        let problem = self.network.problem;
        problem.area(taken) + problem.area(&[problem.root])
    }

    /// Finds the cheapest plan for these nodes. False if none is known to be within the budget.
    async fn fits(&mut self, nodes: &[NodeId]) -> bool {
        let mut session = Session::requiring(self.network, self.monitor, nodes).await;
        session.effort = self.effort;
        let mut limit = self.budget.saturating_add(1);
        self.gave_up |= !session.minimise_cost(&mut limit, false).await;
        limit <= self.budget
    }

    /// The open nodes that the budget could reach, with the most area for their cost first.
    fn items(&self, ascent: &Ascent, taken: &[NodeId], open: &[NodeId]) -> Vec<Item> {
        let network = self.network;
        let Some(spare) = self.budget.checked_sub(ascent.bound).map(u64::from) else {
            return Vec::new();
        };
        let distances = self.distances(ascent, taken);
        let affordable = open.iter().filter(|node| distances[**node] <= spare);
        let mut items: Vec<_> = affordable
            .map(|&node| {
                let arcs = network.entering[node].iter().filter(|arc| {
                    distances[arc.from].saturating_add(ascent.left_to_pay(arc).into()) <= spare
                });
                let least_cost = arcs.map(|arc| ascent.left_to_pay(arc)).min().unwrap_or(0).into();
                Item {
                    node,
                    area: network.problem.areas[node],
                    least_cost,
                    distance: distances[node],
                }
            })
            .collect();
        order::sort_by_key(&mut items, |item| {
            (item.least_cost as f64 / item.area as f64).to_bits()
        });
        items
    }

    /// The reduced cost of the way to each node.
    fn distances(&self, ascent: &Ascent, taken: &[NodeId]) -> IndexVec<NodeId, u64> {
        let mut distances = index_vec![u64::MAX; self.network.entering.len()];
        let mut queue: BinaryHeap<_> = taken
            .iter()
            .chain([&self.network.problem.root])
            .map(|node| Reverse((0, *node)))
            .collect();
        while let Some(Reverse((distance, node))) = queue.pop() {
            if distances[node] == u64::MAX {
                distances[node] = distance;
                let onward = self.leaving[node].iter().filter(|arc| distances[arc.to] == u64::MAX);
                queue.extend(
                    onward.map(|arc| {
                        Reverse((distance + u64::from(ascent.left_to_pay(arc)), arc.to))
                    }),
                );
            }
        }
        distances
    }
}

/// The most area that `spare` blocks could buy, were the last item divisible.
fn knapsack(items: &[Item], mut spare: u64) -> u64 {
    let (mut area, reach) = (0, spare);
    for item in items.iter().filter(|item| item.distance <= reach) {
        if item.least_cost > spare {
            return area + item.area * spare / item.least_cost;
        }
        spare -= item.least_cost;
        area += item.area;
    }
    area
}
