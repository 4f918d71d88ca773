//! Both solvers against exhaustive search over subsets of candidates, judged by the verifier.

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use ndarray::Array2;
use petgraph::unionfind::UnionFind;

use crate::candidates::Coverage;
use crate::geometry::Pose;
use crate::placement::Layout;
use crate::support::{CandidateId, SurfaceId};
use crate::verify::Survey;
use crate::{
    Candidate, Goal, HeightMap, Params, Plan, Planner, Site, Solver, Status, Structure, Terrain,
};

/// The widths of a world's stripes in pixels, and the most candidates that it offers.
struct Size {
    stripes: [usize; 6],
    candidates: usize,
}

const SMALL: Size = Size { stripes: [4, 4, 5, 8, 9, 12], candidates: 16 };
/// Long corridors and yards, which reach out of the window that an enclosure is worked out on.
const LARGE: Size = Size { stripes: [4, 5, 8, 9, 45, 80], candidates: 10 };

/// Uneven stripes of a few levels, with a random handful of their candidates.
fn world(random: &mut Rng, size: &Size) -> Option<Arc<Site>> {
    let mut stripes = || {
        let widths =
            (0..random.usize(2..=4)).map(|stripe| vec![stripe; size.stripes[random.usize(..6)]]);
        widths.flatten().collect::<Vec<_>>()
    };
    let (rows, cols) = (stripes(), stripes());
    let levels = [0.0, 0.0, 0.0, 0.04, 0.08, 0.08, 0.1, 0.16, f64::NAN];
    let levels = if random.bool() { &levels[..] } else { &[0.0, 0.08] };
    let tiles = Array2::from_shape_simple_fn((4, 4), || levels[random.usize(..levels.len())]);
    let heights =
        Array2::from_shape_fn((rows.len(), cols.len()), |(row, col)| tiles[[rows[row], cols[col]]]);
    let params = Params {
        robot_width: [0.0, 0.04, 0.08, 0.08][random.usize(..4)],
        min_surface: [0.08, 0.08, 0.04][random.usize(..3)],
        ..Params::default()
    };
    let params = match random.u8(..4) {
        0 => {
            Params { block_length: Some(0.1), block_height: Some(0.06), lip: Some(0.01), ..params }
        }
        _ => params,
    };
    let map = HeightMap::new(heights, 0.02).unwrap();
    let terrain = Terrain::new(map.clone(), params).unwrap();
    let mut candidates = Site::new(Terrain::new(map, params).unwrap()).candidates().to_vec();
    random.shuffle(&mut candidates);
    if random.u8(..3) > 0 {
        // Left to chance, few plans would have to cut a surface.
        let cuts = |candidate: &Candidate| {
            Layout::new(&terrain, &[&candidate.footprint(&terrain)]).len()
                > terrain.surfaces().len()
        };
        candidates.retain(|candidate| cuts(candidate) || random.u8(..12) == 0);
    }
    candidates.truncate(random.usize(5..=size.candidates));
    (candidates.len() >= 3)
        .then(|| Arc::new(Site::offering(terrain, candidates, &[], Coverage::Whole)))
}

fn plan(site: &Arc<Site>, goal: &Goal, solver: Solver) -> Plan {
    let mut planner = Planner::new(Arc::clone(site), goal, solver).unwrap();
    assert!(planner.advance(10_000_000, None).finished);
    planner.plan().unwrap()
}

/// Judges subsets of a site's candidates for the goal of a given plan.
struct Judge<'a> {
    site: &'a Site,
    structures: Vec<Structure>,
    template: &'a Plan,
    survey: Survey,
}

impl<'a> Judge<'a> {
    fn new(site: &'a Site, template: &'a Plan) -> Self {
        let structures =
            (0..site.candidates().len() as u32).map(|id| site.structure(id).unwrap()).collect();
        let survey = Survey::new(site.terrain().map(), template.params).unwrap();
        Self { site, structures, template, survey }
    }

    fn subsets(&self) -> Vec<Vec<CandidateId>> {
        let mut subsets = vec![Vec::new()];
        for id in self.site.candidates.indices() {
            let fitting = subsets.iter().filter(|subset| !self.site.collides_with_any(id, subset));
            let longer: Vec<_> =
                fitting.map(|subset| [subset.as_slice(), &[id]].concat()).collect();
            subsets.extend(longer);
        }
        subsets.sort_by_key(|subset| self.site.blocks(subset));
        subsets
    }

    fn accepts(&self, subset: &[CandidateId], skips: impl Fn(SurfaceId) -> bool) -> bool {
        let surfaces = self.site.terrain().surfaces.iter_enumerated();
        let skipped: Vec<_> =
            surfaces.filter(|(id, _)| skips(*id)).map(|(_, surface)| surface.centre).collect();
        let plan = Plan {
            status: if skipped.is_empty() { Status::Feasible } else { Status::Partial },
            skipped,
            blocks: Some(self.site.blocks(subset)),
            structures: subset.iter().map(|id| self.structures[id.index()].clone()).collect(),
            lower_bound: 0,
            // A subset is in no order of building.
            start: None,
            drive: None,
            ..self.template.clone()
        };
        self.survey.check(self.site.terrain().map(), &plan).is_ok()
    }

    fn linked_to(&self, start: SurfaceId, subset: &[CandidateId]) -> Vec<SurfaceId> {
        let count = self.site.terrain().surfaces().len();
        let mut sets = UnionFind::new(count);
        for [a, b] in subset.iter().map(|id| self.site.candidates[*id].surfaces) {
            sets.union(a, b);
        }
        self.site
            .terrain()
            .surfaces
            .indices()
            .filter(|surface| sets.equiv(surface.raw(), start.raw()))
            .collect()
    }

    fn area(&self, surfaces: impl IntoIterator<Item = SurfaceId>) -> u32 {
        surfaces.into_iter().map(|surface| self.site.terrain().surfaces[surface].poses).sum()
    }

    fn cheapest(&self) -> Option<Vec<CandidateId>> {
        self.subsets().into_iter().find(|subset| self.accepts(subset, |_| false))
    }

    /// The most area, and the fewest blocks for it.
    fn most_area(&self, start: SurfaceId) -> (u32, u32) {
        let mut best = (0, 0);
        for subset in self.subsets() {
            let linked = self.linked_to(start, &subset);
            if self.area(linked.clone()) > best.0 {
                let reached = |surface: &SurfaceId| {
                    self.accepts(&subset, |other| other != start && other != *surface)
                };
                let found =
                    (self.area(linked.into_iter().filter(reached)), self.site.blocks(&subset));
                best =
                    std::cmp::max_by_key(best, found, |(area, blocks)| (*area, Reverse(*blocks)));
            }
        }
        best
    }
}

/// So many small worlds, and a third as many large ones.
fn worlds(count: u64) -> impl Iterator<Item = (u64, Arc<Site>, Rng)> {
    (0..count + count / 3).filter_map(move |seed| {
        let mut random = Rng::with_seed(seed);
        Some((seed, world(&mut random, if seed < count { &SMALL } else { &LARGE })?, random))
    })
}

#[test]
fn both_solvers_find_the_cheapest_whole_plan() {
    let (mut solved, mut refuted, mut mended, mut buried) = (0, 0, 0, 0);
    for (seed, site, _) in worlds(12_000) {
        let [fast, paper] =
            [Solver::Fast, Solver::Paper].map(|solver| plan(&site, &Goal::default(), solver));
        let judge = Judge::new(&site, &fast);
        let all: Vec<_> = site.candidates.indices().collect();
        let surfaces = site.terrain().surfaces().len();
        let cheapest = (judge.linked_to(SurfaceId::new(0), &all).len() == surfaces)
            .then(|| judge.cheapest())
            .flatten();
        let Some(cheapest) = cheapest else {
            assert_eq!(
                (fast.status, paper.status),
                (Status::Partial, Status::Infeasible),
                "seed {seed}"
            );
            refuted += 1;
            continue;
        };
        let expected = (Status::Optimal, Some(site.blocks(&cheapest)));
        assert_eq!(
            [(fast.status, fast.blocks), (paper.status, paper.blocks)],
            [expected; 2],
            "seed {seed}"
        );
        solved += 1;
        // A structure beyond a spanning tree mends a component: by burying it, if it links nothing new.

        let only_buries = |id: &CandidateId| {
            let others: Vec<_> = cheapest
                .iter()
                .filter(|other| *other != id)
                .map(|id| site.footprint(*id))
                .collect();
            let layout = Layout::new(site.terrain(), &others);
            layout.ends(site.footprint(*id)).is_none_or(|[a, b]| layout.group(a) == layout.group(b))
        };
        mended += u32::from(cheapest.len() >= surfaces);
        buried += u32::from(cheapest.iter().any(only_buries));
    }
    let tally = format!("{solved} solved, {refuted} refuted, {mended} mended, {buried} by burying");
    assert!(solved > 500 && refuted > 500 && mended > 50 && buried > 2, "{tally}");
}

#[test]
fn the_fast_solver_reaches_the_most_area_with_the_fewest_blocks() {
    let mut partial = 0;
    for (seed, site, mut random) in worlds(6000) {
        let surfaces = &site.terrain().surfaces;
        let start = SurfaceId::from_raw(random.u32(..surfaces.len() as u32));
        let budget = random.bool().then(|| random.u32(..8));
        let goal = Goal { start: Some(surfaces[start].centre), budget, ..Goal::default() };
        let found = plan(&site, &goal, Solver::Fast);
        let judge = Judge::new(&site, &found);
        let area = judge.area(surfaces.indices())
            - judge.area(found.unreached.iter().map(|left| SurfaceId::from_raw(left.surface)));
        assert_eq!((area, found.blocks.unwrap()), judge.most_area(start), "seed {seed}");
        assert!(found.proven && Some(found.lower_bound) == found.blocks, "seed {seed}");
        partial += u32::from(found.status == Status::Partial && !found.structures.is_empty());
    }
    assert!(partial > 500, "only {partial} partial plans built anything");
}

#[test]
fn the_fast_solver_links_targets_most_cheaply() {
    let (mut linked, mut refuted) = (0, 0);
    for (seed, site, mut random) in worlds(5000) {
        let terrain = site.terrain();
        let runs: Vec<_> = terrain.bare.iter().flat_map(|surface| &surface.runs).collect();
        let targets = (0..random.usize(2..=4)).map(|_| {
            let run = runs[random.usize(..runs.len())];
            terrain.ground.centre(Pose { row: run.row, col: random.i32(run.start..run.end) })
        });
        let goal = Goal {
            targets: targets.collect(),
            budget: (seed % 4 == 0).then_some(3),
            ..Goal::default()
        };
        let found = plan(&site, &goal, Solver::Fast);
        let expected = Judge::new(&site, &found).cheapest().map(|subset| site.blocks(&subset));
        let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((found.status, found.blocks), (status, expected), "seed {seed}");
        linked += u32::from(expected > Some(0));
        refuted += u32::from(expected.is_none());
    }
    assert!(linked > 500 && refuted > 500, "{linked} linked, {refuted} refuted");
}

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
