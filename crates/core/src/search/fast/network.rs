//! The graph as the fast solver models it, with a variable for each choice.
//!
//! Edges of one cost between the same two nodes form a *bundle*. A bundle in use is charged
//! through one of its two *arcs*, which point away from the root.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::engine::{Engine, Implications, Literal, Variable};
use crate::order;
use crate::search::Problem;

pub(super) struct Bundle {
    pub ends: [u32; 2],
    pub cost: u32,
    pub edges: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Arc {
    pub variable: Variable,
    pub from: u32,
    pub to: u32,
    pub cost: u32,
}

/// What a variable's yes means.
#[derive(Debug, Clone, Copy)]
pub(super) enum Meaning {
    /// This edge is built.
    Built(u32),
    /// Some edge of this bundle is built.
    Used(u32),
    /// This bundle leads to its end number 0 or 1.
    Arc(u32, usize),
    /// A node need not be reached, or a counter has reached a threshold.
    Other,
}

pub(super) struct Network<'a> {
    pub problem: &'a Problem,
    pub bundles: Vec<Bundle>,
    /// For each node but the root, the arcs into it, cheapest first.
    pub entering: Vec<Vec<Arc>>,
    bundle_of: Vec<u32>,
    collisions: Vec<OnceCell<Vec<u32>>>,
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (bundles, bundle_of) = bundle(problem);
        let collisions = vec![OnceCell::new(); problem.edges.len()];
        let mut network = Self { problem, bundles, entering: Vec::new(), bundle_of, collisions };
        let mut entering = vec![Vec::new(); problem.areas.len()];
        for arc in (0..network.bundles.len() as u32).flat_map(|bundle| network.arcs(bundle)) {
            if arc.to != problem.root {
                entering[arc.to as usize].push(arc);
            }
        }
        entering.iter_mut().for_each(|arcs| order::sort_by_key(arcs, |arc| arc.cost.into()));
        network.entering = entering;
        network
    }

    pub fn variables(&self) -> usize {
        self.skipped(0).index() + self.problem.areas.len()
    }

    pub fn built(&self, edge: u32) -> Variable {
        Variable(edge)
    }

    pub fn used(&self, bundle: u32) -> Variable {
        Variable(self.problem.edges.len() as u32 + 3 * bundle)
    }

    /// The arcs that lead to the bundle's first and second end.
    pub fn arcs(&self, bundle: u32) -> [Arc; 2] {
        let Bundle { ends, cost, .. } = self.bundles[bundle as usize];
        let variable = |end| Variable(self.used(bundle).0 + 1 + end as u32);
        let arc =
            |end: usize| Arc { variable: variable(end), from: ends[1 - end], to: ends[end], cost };
        [arc(0), arc(1)]
    }

    pub fn skipped(&self, node: u32) -> Variable {
        Variable(self.used(self.bundles.len() as u32).0 + node)
    }

    pub fn meaning(&self, variable: Variable) -> Meaning {
        let Some(offset) = variable.0.checked_sub(self.used(0).0) else {
            return Meaning::Built(variable.0);
        };
        match offset % 3 {
            _ if variable >= self.skipped(0) => Meaning::Other,
            0 => Meaning::Used(offset / 3),
            place => Meaning::Arc(offset / 3, place as usize - 1),
        }
    }

    /// The edges that are built so far.
    pub fn built_edges(&self, engine: &Engine) -> impl Iterator<Item = u32> {
        let edges = self.problem.edges.len() as u32;
        engine.yeses().iter().map(|variable| variable.0).filter(move |edge| *edge < edges)
    }

    /// Only for a usable edge.
    pub fn bundle_of(&self, edge: u32) -> u32 {
        self.bundle_of[edge as usize]
    }

    /// The nodes that usable edges link to the root, conflicts aside. The root is not among them.
    pub fn within_reach(&self) -> Vec<u32> {
        let mut sets = petgraph::unionfind::UnionFind::new(self.entering.len());
        for bundle in &self.bundles {
            sets.union(bundle.ends[0], bundle.ends[1]);
        }
        let root = self.problem.root;
        self.problem.nodes().filter(|node| *node != root && sets.equiv(*node, root)).collect()
    }
}

fn bundle(problem: &Problem) -> (Vec<Bundle>, Vec<u32>) {
    let mut bundles: Vec<Bundle> = Vec::new();
    let mut bundle_of = vec![u32::MAX; problem.edges.len()];
    let mut known = FxHashMap::default();
    for (id, edge) in (0..).zip(&problem.edges).filter(|(_, edge)| edge.usable) {
        let [a, b] = edge.ends;
        let ends = [a.min(b), a.max(b)];
        let bundle = *known.entry((ends, edge.cost)).or_insert_with(|| {
            bundles.push(Bundle { ends, cost: edge.cost, edges: Vec::new() });
            bundles.len() - 1
        });
        bundles[bundle].edges.push(id);
        bundle_of[id as usize] = bundle as u32;
    }
    (bundles, bundle_of)
}

impl Implications for Network<'_> {
    fn implied_by(&self, literal: Literal, mut imply: impl FnMut(Literal)) {
        match (self.meaning(literal.variable()), literal.is_yes()) {
            (Meaning::Built(edge), true) => {
                imply(self.used(self.bundle_of(edge)).yes());
                let others = self.collisions[edge as usize]
                    .get_or_init(|| self.problem.rules.collisions(edge));
                others.iter().for_each(|other| imply(self.built(*other).no()));
            }
            (Meaning::Used(bundle), false) => {
                self.arcs(bundle).iter().for_each(|arc| imply(arc.variable.no()));
                self.bundles[bundle as usize]
                    .edges
                    .iter()
                    .for_each(|edge| imply(self.built(*edge).no()));
            }
            (Meaning::Arc(bundle, end), true) => {
                imply(self.used(bundle).yes());
                imply(self.arcs(bundle)[1 - end].variable.no());
            }
            _ => {}
        }
    }
}
