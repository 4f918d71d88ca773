//! The search on a bare graph: the spanning tree problem with conflicts.

use crate::search::{Aim, Edge, Flaw, Problem, Rules, Search};
use crate::{Error, Solver};

/// For each edge, those that it conflicts with.
struct Conflicts(Vec<Vec<u32>>);

impl Rules for Conflicts {
    fn collide(&self, a: u32, b: u32) -> bool {
        self.0[a as usize].contains(&b)
    }

    fn collisions(&self, edge: u32) -> Vec<u32> {
        self.0[edge as usize].clone()
    }

    fn flaws(&self, _: &[u32], _: &[u32], _: usize) -> Vec<Flaw> {
        Vec::new()
    }

    fn reached(&self, _: &[u32], wanted: &[u32]) -> Vec<u32> {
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
    let mut lists = vec![Vec::new(); edges.len()];
    for &[a, b] in conflicts {
        if a == b || a.max(b) as usize >= edges.len() {
            return Err(Error::Graph(format!(
                "the conflict of {a} with {b} is not between two of the edges"
            )));
        }
        lists[a as usize].push(b);
        lists[b as usize].push(a);
    }
    if nodes <= 1 || nodes as usize > edges.len() + 1 {
        return Ok((nodes <= 1).then(Vec::new));
    }
    let problem = Problem {
        areas: vec![1; nodes as usize],
        edges: edges.iter().map(|&(ends, cost)| Edge { ends, cost, usable: true }).collect(),
        root: 0,
        aim: Aim::Nodes((0..nodes).collect()),
        budget: None,
        rules: Box::new(Conflicts(lists)),
    };
    let mut search = Search::new(problem, solver);
    while !search.advance(u32::MAX, None).finished {}
    Ok(search.best().map(|mut best| {
        best.edges.sort_unstable();
        best.edges
    }))
}
