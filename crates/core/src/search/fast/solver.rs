//! Sends each goal to its search.

use super::dive::Answer;
use super::network::Network;
use super::pace::paced;
use super::session::Session;
use super::{area, budget};
use crate::search::bb_mst::{Branching, bb_mst};
use crate::search::monitor::Monitor;
use crate::search::problem::{Aim, NodeId, Problem};

/// The branches of the first turn that learning gets on a spanning problem.
const FIRST_EFFORT: u32 = paced(100);
/// Roughly how much cheaper a branch without learning is.
const PLAIN_BRANCHES_TO_ONE: u64 = 16;
/// The branches spent on what a goal would cost, once the budget is known to be too small.
const PRICING_EFFORT: u32 = 1000;

pub(crate) async fn run(problem: &Problem, monitor: &Monitor) {
    let network = Network::new(problem);
    monitor.after_steps(problem.edges.len()).await;
    match (&problem.aim, problem.budget) {
        (Aim::Nodes(nodes), _) => {
            link(&network, monitor, nodes).await;
            price_beyond_budget(&network, monitor, nodes).await;
        }
        (Aim::MostArea, None) => area::most_area(&network, monitor).await,
        (Aim::MostArea, Some(budget)) => budget::most_area_within(&network, monitor, budget).await,
    }
}

async fn link(network: &Network<'_>, monitor: &Monitor, nodes: &[NodeId]) {
    let mut session = Session::requiring(network, monitor, nodes).await;
    monitor.prove(session.cost.bound as u32);
    let Answer::Plan(cost) = session.solve(&[]).await else { return };
    let mut limit =
        cost.min(network.problem.budget.map_or(u32::MAX, |budget| budget.saturating_add(1)));
    // Cores gain little at a time when costs are fine-grained and conflicts are everywhere, as in
    // published bare graphs. Plain branching is quick on just those, so the two take turns.
    let spans = nodes.len() == network.problem.areas.len();
    let mut effort = if spans { FIRST_EFFORT } else { u32::MAX };
    loop {
        session.effort = effort;
        if session.minimise_cost(&mut limit, true).await
            || bb_mst(
                network.problem,
                monitor,
                Branching::Disjoint,
                PLAIN_BRANCHES_TO_ONE * u64::from(effort),
            )
            .await
        {
            return;
        }
        limit = monitor.score().map_or(limit, |(_, cost)| cost.min(limit));
        effort = effort.saturating_mul(2);
    }
}

/// If only the budget kept the nodes apart, looks for the fewest blocks that would link them. The
/// refusal is proven already and must not wait long, so this may end with a gap to the bound.
async fn price_beyond_budget(network: &Network<'_>, monitor: &Monitor, nodes: &[NodeId]) {
    let (None, Some(mut limit)) = (monitor.score(), monitor.over_budget.get()) else { return };
    // The first session has learned that no plan exceeds the budget, so this takes a new one.
    let mut session = Session::requiring(network, monitor, nodes).await;
    session.effort = PRICING_EFFORT;
    if session.minimise_cost(&mut limit, true).await {
        monitor.prove(limit);
    }
}
