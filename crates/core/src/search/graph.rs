//! The search on a bare graph: the spanning tree problem with conflicts.

use index_vec::{IndexVec, index_vec};

use super::problem::{Aim, Edge, EdgeId, Flaw, NodeId, Problem, Rules, numbers};
use super::sliced::Search;
use crate::model::{Error, Solver};

/// For each edge, those that it conflicts with.
struct Conflicts(IndexVec<EdgeId, Vec<EdgeId>>);

impl Rules for Conflicts {
    fn collide(&self, a: EdgeId, b: EdgeId) -> bool {
        self.0[a].contains(&b)
    }

    fn collisions(&self, edge: EdgeId) -> Vec<EdgeId> {
        self.0[edge].clone()
    }

    fn flaws(&self, _: &[EdgeId], _: &[NodeId], _: usize) -> Vec<Flaw> {
        Vec::new()
    }

    fn reached(&self, _: &[EdgeId], wanted: &[NodeId]) -> Vec<NodeId> {
        wanted.to_vec()
    }
}

/// The cheapest edges that link all of `0..nodes` and hold no conflicting pair, by index, or None
/// if there are none. Each edge is its two ends and its cost. The problem is NP-hard, and this
/// runs to the end.
///
/// ```
/// use stepstool_core::{Solver, spanning_tree_with_conflicts};
///
/// let edges = [([0, 1], 1), ([1, 2], 2), ([0, 2], 5)];
/// let tree = spanning_tree_with_conflicts(3, &edges, &[[0, 1]], Solver::Fast)?;
/// assert_eq!(tree, Some(vec![0, 2]));
/// # Ok::<(), stepstool_core::Error>(())
/// ```
pub fn spanning_tree_with_conflicts(
    nodes: u32,
    edges: &[([u32; 2], u32)],
    conflicts: &[[u32; 2]],
    solver: Solver,
) -> Result<Option<Vec<u32>>, Error> {
    if let Some(([a, b], _)) = edges.iter().find(|([a, b], _)| a == b || *a.max(b) >= nodes) {
        return Err(Error::Graph(format!(
            "the edge from {a} to {b} does not link two of the {nodes} nodes"
        )));
    }
    if edges.iter().map(|(_, cost)| u64::from(*cost)).sum::<u64>() >= u64::from(u32::MAX) {
        return Err(Error::Graph(format!("the costs add up to {} or more", u32::MAX)));
    }
    let mut lists = index_vec![Vec::new(); edges.len()];
    for &[a, b] in conflicts {
        if a == b || a.max(b) as usize >= edges.len() {
            return Err(Error::Graph(format!(
                "the conflict of {a} with {b} is not between two of the edges"
            )));
        }
        let [a, b] = [a, b].map(EdgeId::from_raw);
        lists[a].push(b);
        lists[b].push(a);
    }
    if nodes <= 1 || nodes as usize > edges.len() + 1 {
        return Ok((nodes <= 1).then(Vec::new));
    }
    let edge = |&(ends, cost): &([u32; 2], u32)| Edge {
        ends: ends.map(NodeId::from_raw),
        cost,
        usable: true,
    };
    let problem = Problem {
        areas: index_vec![1; nodes as usize],
        edges: edges.iter().map(edge).collect(),
        root: NodeId::new(0),
        aim: Aim::Nodes((0..nodes).map(NodeId::from_raw).collect()),
        budget: None,
        forced: Vec::new(),
        incumbent: None,
        rules: Box::new(Conflicts(lists)),
    };
    let mut search = Search::new(problem, solver);
    while !search.advance(u32::MAX, None).finished {}
    Ok(search.best().map(|mut best| {
        best.edges.sort_unstable();
        numbers(&best.edges)
    }))
}
