//! What a search sees: a graph, its conflicts and a check of whole plans. No pixels.

use std::rc::Rc;

use crate::order;

/// A structure: it links two nodes, at a cost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    pub cost: u32,
    /// False if no plan may hold it.
    pub usable: bool,
}

/// Why a set of edges that links its nodes is still no plan.
///
/// Every plan that reaches all of `nodes` lacks one of the `culprits`, or holds one of the `exits`
/// or `buriers`.
#[derive(Debug, Default)]
pub(crate) struct Flaw {
    pub culprits: Vec<u32>,
    pub exits: Vec<Exit>,
    pub buriers: Vec<u32>,
    /// The edges that would take the root's place from it. While none is built, the root stays on
    /// its side of the exits. None if the culprits have taken it already.
    pub uprooters: Option<Rc<[u32]>>,
    pub nodes: Vec<u32>,
    /// Passed on to the listener.
    pub place: u32,
}

impl Flaw {
    /// Whether these edges have the flaw too.
    pub fn recurs_in(&self, edges: &[u32]) -> bool {
        let mends = |edge: &u32| {
            self.buriers.contains(edge) || self.exits.iter().any(|exit| exit.edge == *edge)
        };
        self.culprits.iter().all(|culprit| edges.contains(culprit)) && !edges.iter().any(mends)
    }
}

/// An edge across the border of what is cut off.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exit {
    pub edge: u32,
    /// Its end on the side away from the root.
    pub far_node: u32,
}

/// The conflicts between edges.
pub(crate) trait Rules {
    fn collide(&self, a: u32, b: u32) -> bool;

    fn collisions(&self, edge: u32) -> Vec<u32>;

    /// Checks edges that do not collide, and that link all of `wanted` in the graph. Returns up to
    /// `most` flaws, and none for a plan.
    fn flaws(&self, chosen: &[u32], wanted: &[u32], most: usize) -> Vec<Flaw>;

    /// The nodes that a valid plan reaches in full: `wanted`, and any others that come for free.
    fn reached(&self, chosen: &[u32], wanted: &[u32]) -> Vec<u32>;
}

/// Which nodes to link to the root.
#[derive(Debug, Clone)]
pub(crate) enum Aim {
    /// All of these, or there is no plan.
    Nodes(Vec<u32>),
    /// As much area as possible.
    MostArea,
}

pub(crate) struct Problem {
    /// The area of each node.
    pub areas: Vec<u64>,
    pub edges: Vec<Edge>,
    pub root: u32,
    pub aim: Aim,
    pub budget: Option<u32>,
    pub rules: Box<dyn Rules>,
}

impl Problem {
    pub fn cost(&self, edges: &[u32]) -> u32 {
        edges.iter().map(|edge| self.edges[*edge as usize].cost).sum()
    }

    pub fn area(&self, nodes: &[u32]) -> u64 {
        nodes.iter().map(|node| self.areas[*node as usize]).sum()
    }

    pub fn sort_largest_first(&self, nodes: &mut Vec<u32>) {
        order::sort_by_key(nodes, |node| !self.areas[*node as usize]);
    }

    pub fn nodes(&self) -> impl Iterator<Item = u32> + use<> {
        0..self.areas.len() as u32
    }
}
