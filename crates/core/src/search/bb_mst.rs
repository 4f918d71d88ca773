//! BB-MST, the paper's Algorithm 2, depth first on a stack of its own.

use std::rc::Rc;

use index_vec::IndexVec;
use petgraph::unionfind::UnionFind;

use super::monitor::{Finding, Monitor, Opening};
use super::problem::{EdgeId, Flaw, NodeId, Problem};
use crate::model::{Conflict, Outcome, Reason};
use crate::support::order;

/// How two colliding edges are parted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Branching {
    /// As printed: one child lacks the one, and the other child the other. Plans that lack both
    /// are explored twice.
    Paper,
    /// One child lacks the edge with the most collisions, and the other keeps it and lacks all
    /// that collide with it.
    Disjoint,
}

/// A branch whose children are being explored.
struct Frame {
    bound: u32,
    /// Children that wait, last first.
    children: Vec<Child>,
    /// The lengths of the lists of forbidden and forced edges in this branch.
    marks: (usize, usize),
}

struct Child {
    opening: Opening,
    duty: Duty,
}

enum Duty {
    None,
    /// The split branch must mend this flaw.
    Mend(Flaw),
    /// Its children each take one of the remedies, by index, and none of those before it.
    Take(Rc<[EdgeId]>, usize),
}

struct BbMst<'a> {
    problem: &'a Problem,
    monitor: &'a Monitor,
    branching: Branching,
    nodes: Vec<NodeId>,
    by_cost: Vec<EdgeId>,
    is_forbidden: IndexVec<EdgeId, bool>,
    forbidden: Vec<EdgeId>,
    forced: Vec<EdgeId>,
}

/// Links all nodes that have an area. No usable edge may end on another. False if it gave up after `effort` branches.
pub(super) async fn bb_mst(
    problem: &Problem,
    monitor: &Monitor,
    branching: Branching,
    mut effort: u64,
) -> bool {
    let mut by_cost: Vec<EdgeId> = problem.edges.indices().collect();
    order::sort_by_key(&mut by_cost, |edge| problem.edges[*edge].cost.into());
    let is_forbidden = problem.edges.iter().map(|edge| !edge.usable).collect();
    let nodes = problem.nodes().filter(|node| problem.areas[*node] > 0).collect();
    let mut search = BbMst {
        problem,
        monitor,
        branching,
        nodes,
        by_cost,
        is_forbidden,
        forbidden: Vec::new(),
        forced: problem.forced.clone(),
    };
    monitor.yield_if_spent().await;
    let root = search.explore(Child { opening: monitor.fresh_start(), duty: Duty::None });
    let mut stack = Vec::from_iter(root);
    while let Some(frame) = stack.last_mut() {
        let (bound, marks) = (frame.bound, frame.marks);
        let Some(child) = frame.children.pop() else {
            stack.pop();
            continue;
        };
        if effort == 0 {
            return false;
        }
        effort -= 1;
        // Bounds only rise on the way down, so the first frame with work left has the least.
        let least = stack
            .iter()
            .find(|frame| !frame.children.is_empty())
            .map_or(bound, |frame| frame.bound);
        // Plans that are dearer than the best are pruned, so the best bounds them.
        monitor.prove(least.min(monitor.progress.get().best.unwrap_or(u32::MAX)));
        monitor.yield_if_spent().await;
        search.return_to(marks);
        let opened = search.explore(child);
        debug_assert!(opened.as_ref().is_none_or(|child| child.bound >= bound));
        stack.extend(opened);
    }
    monitor.prove_the_best();
    true
}

impl BbMst<'_> {
    fn return_to(&mut self, (forbidden, forced): (usize, usize)) {
        self.forbidden.drain(forbidden..).for_each(|edge| self.is_forbidden[edge] = false);
        self.forced.truncate(forced);
    }

    fn explore(&mut self, Child { mut opening, duty }: Child) -> Option<Frame> {
        if let Duty::Take(remedies, at) = &duty {
            (opening.forced, opening.forbidden) = (vec![remedies[*at]], remedies[..*at].to_vec());
        }
        for &edge in &opening.forbidden {
            if !std::mem::replace(&mut self.is_forbidden[edge], true) {
                self.forbidden.push(edge);
            }
        }
        self.forced.extend(&opening.forced);
        let (tree, spans) = self.kruskal();
        let bound = self.problem.cost(&tree);
        let (mut children, mut conflict) = (Vec::new(), None);
        let outcome = if !spans {
            Outcome::Disconnected
        } else if self.monitor.score().is_some_and(|(_, best)| bound >= best)
            || self.problem.budget.is_some_and(|budget| bound > budget)
        {
            Outcome::Pruned
        } else {
            (conflict, children) = self.branch(&tree, duty);
            match (&conflict, children.is_empty()) {
                (Some(_), false) => Outcome::Branched,
                (Some(_), true) => Outcome::Disconnected,
                (None, _) => {
                    self.monitor.offer(self.problem, &tree, &self.nodes);
                    Outcome::NewBest
                }
            }
        };
        if opening.parent.is_none() && spans {
            self.monitor.prove(bound);
        }
        self.monitor.report(opening, Finding { bound, tree, conflict, outcome });
        children.reverse();
        (!children.is_empty()).then_some(Frame {
            bound,
            children,
            marks: (self.forbidden.len(), self.forced.len()),
        })
    }

    /// The forced edges, with the cheapest others that link all nodes, and whether they do.
    fn kruskal(&self) -> (Vec<EdgeId>, bool) {
        let mut sets = UnionFind::new(self.problem.areas.len());
        let mut link = |edge: EdgeId| {
            let [a, b] = self.problem.edges[edge].ends;
            sets.union(a.raw(), b.raw())
        };
        let mut tree = self.forced.clone();
        let missing = self.nodes.len() - 1 - tree.iter().filter(|edge| link(**edge)).count();
        let allowed = self.by_cost.iter().filter(|edge| !self.is_forbidden[**edge]);
        tree.extend(allowed.filter(|edge| link(**edge)).take(missing));
        let spans = tree.len() == self.forced.len() + missing;
        (tree, spans)
    }

    fn branch(&self, tree: &[EdgeId], duty: Duty) -> (Option<Conflict>, Vec<Child>) {
        if let Duty::Mend(flaw) = duty {
            return (Some(flaw.conflict()), self.branch_region(flaw));
        }
        let rules = &self.problem.rules;
        let mut pairs =
            (0..tree.len()).flat_map(|later| tree[..later].iter().map(move |a| [*a, tree[later]]));
        if let Some(pair) = pairs.find(|[a, b]| rules.collide(*a, *b)) {
            return match self.branching {
                Branching::Paper => (
                    Some(Conflict::Collision { pair: pair.map(EdgeId::raw) }),
                    self.branch_edges(&pair, Reason::Collision),
                ),
                Branching::Disjoint => self.branch_disjointly(tree, pair),
            };
        }
        let Some(flaw) = rules.flaws(tree, &self.nodes, 1).pop() else { return (None, Vec::new()) };
        let (conflict, mut children) =
            (Some(flaw.conflict()), self.branch_edges(&flaw.culprits, Reason::CutOff));
        if !flaw.exits.is_empty() || !flaw.buriers.is_empty() {
            let forced = self.removable(&flaw.culprits).collect();
            children.push(Child {
                opening: Opening { forced, ..self.opening(Reason::Split) },
                duty: Duty::Mend(flaw),
            });
        }
        (conflict, children)
    }

    /// The paper's BranchEdges: each child lacks one of the conflicting structures.
    fn branch_edges(&self, conflicting: &[EdgeId], reason: Reason) -> Vec<Child> {
        let without = |edge| Child {
            opening: Opening { forbidden: vec![edge], ..self.opening(reason) },
            duty: Duty::None,
        };
        self.removable(conflicting).map(without).collect()
    }

    fn branch_disjointly(
        &self,
        tree: &[EdgeId],
        mut pair: [EdgeId; 2],
    ) -> (Option<Conflict>, Vec<Child>) {
        let (mut most, mut rivals) = (0, Vec::new());
        for edge in self.removable(tree) {
            let collisions = self.problem.rules.collisions(edge);
            let in_tree = || collisions.iter().filter(|other| tree.contains(other));
            let count = in_tree().count();
            if let Some(&other) = in_tree().next().filter(|_| count > most) {
                (pair, most, rivals) = ([edge, other], count, collisions);
            }
        }
        let mut children = self.branch_edges(&pair[..1], Reason::Collision);
        if most > 0 && !rivals.iter().any(|rival| self.forced.contains(rival)) {
            let opening = Opening {
                forced: vec![pair[0]],
                forbidden: rivals,
                ..self.opening(Reason::Collision)
            };
            children.push(Child { opening, duty: Duty::None });
        }
        (Some(Conflict::Collision { pair: pair.map(EdgeId::raw) }), children)
    }

    /// The paper's BranchRegion. The component now counts as a region of its own, so some structure
    /// must lead out of it or bury it. The cheapest are tried first.
    fn branch_region(&self, flaw: Flaw) -> Vec<Child> {
        let mut remedies: Vec<EdgeId> =
            flaw.exits.iter().map(|exit| exit.edge).chain(flaw.buriers).collect();
        remedies.retain(|edge| !self.is_forbidden[*edge]);
        order::sort_by_key(&mut remedies, |edge| {
            order::pair(self.problem.edges[*edge].cost, edge.raw())
        });
        remedies.dedup();
        let remedies: Rc<[EdgeId]> = remedies.into();
        let with = |at| Child {
            opening: self.opening(Reason::Split),
            duty: Duty::Take(Rc::clone(&remedies), at),
        };
        (0..remedies.len()).map(with).collect()
    }

    fn removable(&self, edges: &[EdgeId]) -> impl Iterator<Item = EdgeId> {
        edges.iter().copied().filter(|edge| !self.forced.contains(edge))
    }

    /// An opening under the branch that is about to be reported.
    fn opening(&self, reason: Reason) -> Opening {
        Opening::new(Some(self.monitor.branches()), reason)
    }
}
