//! The solvers on bare graphs, where the only conflicts are collisions.

use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use crate::Solver;

fn distinct_pair(random: &mut Rng, limit: u32) -> [u32; 2] {
    let first = random.u32(..limit);
    [first, (first + random.u32(1..limit)) % limit]
}

#[test]
fn both_solvers_agree_with_exhaustive_search_on_bare_graphs() {
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let nodes = random.u32(2..7);
        let mut pair = |limit| distinct_pair(&mut random, limit);
        let edges: Vec<_> = (0..12).map(|_| (pair(nodes), pair(9)[0])).collect();
        let conflicts: Vec<_> = (0..seed % 30).map(|_| pair(12)).collect();
        let cost = |tree: &[u32]| tree.iter().map(|edge| edges[*edge as usize].1).sum::<u32>();
        let is_plan = |tree: &Vec<u32>| {
            let mut sets = UnionFind::new(nodes as usize);
            let links =
                tree.iter().map(|edge| edges[*edge as usize].0).filter(|[a, b]| sets.union(*a, *b));
            links.count() as u32 == nodes - 1
                && !conflicts.iter().any(|pair| pair.iter().all(|edge| tree.contains(edge)))
        };
        let subsets = (0..1u32 << 12).filter(|bits| bits.count_ones() == nodes - 1);
        let subsets = subsets.map(|bits| (0..12).filter(|edge| bits >> edge & 1 == 1).collect());
        let expected = subsets.filter(is_plan).map(|tree| cost(&tree)).min();
        for solver in [Solver::Fast, Solver::Paper] {
            let tree =
                crate::spanning_tree_with_conflicts(nodes, &edges, &conflicts, solver).unwrap();
            assert!(
                tree.iter().all(|tree| is_plan(tree) && tree.len() as u32 == nodes - 1),
                "seed {seed}"
            );
            assert_eq!(tree.map(|tree| cost(&tree)), expected, "seed {seed}");
        }
    }
}

/// Large enough for the fast solver's two ways of searching to take turns.
#[test]
fn the_solvers_agree_on_graphs_with_many_conflicts() {
    let mut solved = 0;
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let mut pair = |limit| distinct_pair(&mut random, limit);
        let edges: Vec<_> = (0..36).map(|_| (pair(14), 10 + pair(20)[0])).collect();
        let conflicts: Vec<_> = (0..36).map(|_| pair(36)).collect();
        let [fast, paper] = [Solver::Fast, Solver::Paper].map(|solver| {
            let tree = crate::spanning_tree_with_conflicts(14, &edges, &conflicts, solver).unwrap();
            tree.map(|tree| tree.iter().map(|edge| edges[*edge as usize].1).sum::<u32>())
        });
        assert_eq!(fast, paper, "seed {seed}");
        solved += u32::from(fast.is_some());
    }
    assert!(solved > 20);
}
