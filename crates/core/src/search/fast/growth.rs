//! The tree as far as it has grown, kept in step with the engine's answers.

use index_vec::{IndexVec, index_vec};

use super::engine::{Cursor, Engine, Variable};
use super::network::{BundleId, DirectedBundle, Meaning, Network};
use crate::search::problem::{EdgeId, NodeId};

pub(super) struct Growth<'a> {
    network: &'a Network<'a>,
    cursor: Cursor,
    /// The nodes that the arcs so far link to the root.
    pub linked: IndexVec<NodeId, bool>,
    /// The arcs from nodes that are not linked yet.
    loose: Vec<DirectedBundle>,
    /// The bundles in use.
    pub used: Vec<BundleId>,
    /// The edge last built in each bundle, and the arc last taken into each node. These outlast
    /// backtracking, so that the search returns to what worked.
    pub last_edge: IndexVec<BundleId, EdgeId>,
    pub last_arc: IndexVec<NodeId, Variable>,
}

impl<'a> Growth<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        let nodes = network.entering.len();
        Self {
            network,
            cursor: Cursor::default(),
            linked: index_vec![false; nodes],
            loose: Vec::new(),
            used: Vec::new(),
            last_edge: network.bundles.iter().map(|bundle| bundle.edges[0]).collect(),
            last_arc: index_vec![Variable(u32::MAX); nodes],
        }
    }

    /// Returns whether answers have been taken back since the last call.
    pub fn update(&mut self, engine: &Engine) -> bool {
        let (network, (afresh, news)) = (self.network, self.cursor.news(engine));
        if afresh {
            self.linked.raw.fill(false);
            self.linked[network.problem.root] = true;
            self.loose.clear();
            self.used.clear();
        }
        for &variable in news {
            match network.meaning(variable) {
                Meaning::Built(edge) => self.last_edge[network.bundle_of(edge)] = edge,
                Meaning::Used(bundle) => self.used.push(bundle),
                Meaning::Leads(bundle, end) => {
                    let arc = network.arcs(bundle)[end];
                    self.last_arc[arc.to] = variable;
                    self.loose.push(arc);
                }
                Meaning::Other => {}
            }
        }
        self.link();
        afresh
    }

    /// Arcs mostly come in the order in which the tree grew, so a pass or two is enough.
    fn link(&mut self) {
        let mut left = usize::MAX;
        while self.loose.len() < left {
            left = self.loose.len();
            self.loose.retain(|arc| {
                let from_linked = self.linked[arc.from];
                self.linked[arc.to] |= from_linked;
                !from_linked
            });
        }
    }

    /// Whether this equals what a fresh reading of all answers gives.
    pub fn is_current(&self, engine: &Engine) -> bool {
        let mut fresh = Self::new(self.network);
        fresh.update(engine);
        fresh.linked == self.linked && fresh.used == self.used
    }
}
