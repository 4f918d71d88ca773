//! The most area, and then the fewest blocks for it.

use super::dive::Answer;
use super::network::Network;
use super::objective::Objective;
use super::pace::paced;
use super::session::Session;
use crate::search::monitor::Monitor;
use crate::search::problem::NodeId;

/// The branches spent on proving the area before the best plan so far gets some care.
const FIRST_EFFORT: u32 = paced(3000);
/// The branches spent on adding one node to a greedy plan.
const GREEDY_EFFORT: u32 = 100;

pub(super) async fn most_area(network: &Network<'_>, monitor: &Monitor) {
    let (problem, nodes) = (network.problem, network.within_reach());
    let all = problem.area(&nodes) + problem.areas[problem.root];
    monitor.aim_at(all);
    if let Some((_, mut limit)) = monitor.score().filter(|(area, _)| *area == all) {
        Session::requiring(network, monitor, &nodes).await.minimise_cost(&mut limit, true).await;
        return;
    }
    let mut search = AreaSearch::new(network, monitor).await;
    search.session.effort = FIRST_EFFORT;
    monitor.prove(search.session.cost.bound as u32);
    let mut effort = FIRST_EFFORT;
    while search.session.minimise_skipped(&mut search.skipped).await.is_none() {
        // Only forced edges can leave no plan at all, by spoiling the root.
        if search.session.impossible {
            return;
        }
        search.session.waive_bound();
        // The proof may outlast the caller's patience, and plans met on the way are wasteful.
        if effort == FIRST_EFFORT {
            search.grow_greedily().await;
        }
        let reached = monitor.best.borrow().as_ref().map(|best| (best.reached.clone(), best.cost));
        if let Some((nodes, mut limit)) = reached {
            let mut session = Session::requiring(network, monitor, &nodes).await;
            session.effort = effort;
            session.minimise_cost(&mut limit, false).await;
        }
        effort = effort.saturating_mul(2);
        search.session.effort = effort;
    }
    search.session.effort = u32::MAX;
    let (area, mut limit) = monitor.score().expect("the most area was settled by a plan");
    monitor.aim_at(area);
    search.minimise_cost(&mut limit, true).await;
}

/// The cost of the best plan, budget aside, if it can be proven with this effort.
pub(super) async fn cost_of_most_area(
    network: &Network<'_>,
    monitor: &Monitor,
    effort: u32,
) -> Option<u32> {
    let mut search = AreaSearch::new(network, monitor).await;
    search.session.effort = effort;
    let mut limit = search.session.minimise_skipped(&mut search.skipped).await?;
    search.minimise_cost(&mut limit, false).await.then_some(limit)
}

struct AreaSearch<'a> {
    session: Session<'a>,
    nodes: Vec<NodeId>,
    /// The area that a plan leaves out.
    skipped: Objective,
}

impl<'a> AreaSearch<'a> {
    async fn new(network: &'a Network<'a>, monitor: &'a Monitor) -> Self {
        let nodes = network.within_reach();
        let mut session = Session::new(network, monitor, &nodes);
        // Until the area is settled, these prices only steer.
        session.price(&nodes).await;
        let mut skipped = Objective::default();
        nodes
            .iter()
            .for_each(|node| skipped.charge(network.skipped(*node), network.problem.areas[*node]));
        Self { session, nodes, skipped }
    }

    async fn minimise_cost(&mut self, limit: &mut u32, global: bool) -> bool {
        if self.skipped.bound > 0 || self.session.cost.bound == 0 {
            let session = &mut self.session;
            self.nodes.retain(|node| session.engine.holds(session.network.skipped(*node).no()));
            session.price(&self.nodes).await;
        }
        self.session.minimise_cost(limit, global).await
    }

    /// Adds the nodes one by one, largest first, and passes over those that make activity.
    async fn grow_greedily(&mut self) {
        let network = self.session.network;
        network.problem.sort_largest_first(&mut self.nodes);
        let mut assumptions: Vec<_> =
            self.nodes.iter().map(|node| network.skipped(*node).yes()).collect();
        for at in 0..assumptions.len() {
            assumptions[at] = !assumptions[at];
            self.session.effort = GREEDY_EFFORT;
            if !matches!(self.session.solve(&assumptions).await, Answer::Plan(_)) {
                assumptions[at] = !assumptions[at];
            }
        }
    }
}
