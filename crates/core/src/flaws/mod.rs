//! Answers a search's questions about a site: collisions, and rules 12 and 13 for whole plans.

mod enclosure;
mod stands;
mod walls;

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use self::enclosure::Enclosure;
use crate::Site;
use crate::layout::{Layout, PieceId, carve};
use crate::order;
use crate::pieces::Pieces;
use crate::search::{Flaw, Rules};
use crate::task::{Spot, Task};
use crate::terrain::Pose;

/// How many stands are tried as the root.
const ROOT_SAMPLES: usize = 12;

pub(crate) struct SiteRules {
    site: Arc<Site>,
    /// Empty if the goal is whole surfaces.
    targets: Vec<Pose>,
    /// For each surface, the structures last seen on it and what they left.
    carved: RefCell<Vec<(Vec<u32>, Arc<Pieces>)>>,
    /// For each surface, the anchors on it with their candidates, by row.
    anchors: OnceCell<Vec<Vec<(Pose, u32)>>>,
    start: Spot,
    root: OnceCell<Root>,
}

/// The place that plans are directed away from: the start if it is a target, or else a stand on
/// the start's surface that little could be built over.
struct Root {
    surface: u32,
    pose: Pose,
    buriers: Rc<[u32]>,
}

/// What breaks rule 12 or 13.
enum Breach {
    Buried(u32),
    /// The needed pieces, which are in several groups.
    Parted(Vec<PieceId>),
}

impl SiteRules {
    /// No chosen structure may cover a target.
    pub fn new(site: Arc<Site>, task: &Task) -> Self {
        let (start, targets) = (task.start, task.target_poses());
        let carved =
            site.terrain().bare.iter().map(|bare| (Vec::new(), Arc::clone(bare))).collect();
        Self {
            site,
            targets,
            carved: RefCell::new(carved),
            anchors: OnceCell::new(),
            start,
            root: OnceCell::new(),
        }
    }

    /// Carves only the surfaces whose structures changed since the last call.
    pub fn layout(&self, chosen: &[u32]) -> Layout<'_> {
        let (site, mut carved) = (&self.site, self.carved.borrow_mut());
        let footprints: Vec<_> = chosen.iter().map(|id| site.footprint(*id)).collect();
        let each = chosen.iter().zip(&footprints);
        let mut standing: Vec<_> =
            each.flat_map(|(id, on)| on.surfaces.iter().map(|surface| (*surface, *id))).collect();
        order::sort_by_key(&mut standing, |(surface, id)| order::pair(*surface, *id));
        let mut rest = standing.as_slice();
        for (surface, (known, left)) in (0..).zip(carved.iter_mut()) {
            let here;
            (here, rest) = rest.split_at(rest.iter().take_while(|(on, _)| *on == surface).count());
            if !here.iter().map(|(_, id)| id).eq(known.iter()) {
                known.clear();
                known.extend(here.iter().map(|(_, id)| id));
                *left = self.carve(surface, known);
            }
        }
        Layout::linking(
            site.terrain(),
            carved.iter().map(|(_, left)| Arc::clone(left)).collect(),
            &footprints,
        )
    }

    /// Whether structures that do not collide meet the goal for these surfaces.
    pub fn accept(&self, chosen: &[u32], wanted: &[u32]) -> bool {
        self.breach(&self.layout(chosen), wanted).is_none()
    }

    fn carve(&self, surface: u32, structures: &[u32]) -> Arc<Pieces> {
        carve(self.site.terrain(), surface, structures.iter().map(|id| self.site.footprint(*id)))
    }

    fn breach(&self, layout: &Layout, wanted: &[u32]) -> Option<Breach> {
        let target = |pose: &Pose| layout.piece_at(*pose).expect("targets are never covered");
        let mut needed: Vec<_> = self.targets.iter().map(target).collect();
        for &surface in wanted.iter().filter(|_| self.targets.is_empty()) {
            let before = needed.len();
            needed.extend(layout.pieces_with_stands(surface));
            if needed.len() == before {
                return Some(Breach::Buried(surface));
            }
        }
        let parted = needed.iter().any(|piece| layout.group(*piece) != layout.group(needed[0]));
        parted.then_some(Breach::Parted(needed))
    }

    fn burial(&self, chosen: &[u32], surface: u32) -> Flaw {
        let standing = chosen
            .iter()
            .copied()
            .filter(|id| self.site.footprint(*id).surfaces.contains(&surface));
        let culprits = fewest(standing.collect(), |structures| {
            self.carve(surface, structures).stands.is_empty()
        });
        let place = self.place(self.site.terrain().bare[surface as usize].pieces[0].first);
        Flaw { culprits, nodes: vec![surface], place, ..Flaw::default() }
    }

    fn root(&self) -> &Root {
        let Spot { surface, pose, .. } = self.start;
        self.root.get_or_init(|| {
            if !self.targets.is_empty() {
                return Root { surface, pose, buriers: Rc::new([]) };
            }
            let stand = stands::safest(
                &self.site,
                &self.site.terrain().bare[surface as usize],
                0,
                &[],
                ROOT_SAMPLES,
            );
            Root { surface, pose: stand.corner, buriers: stand.buriers.into() }
        })
    }

    fn place(&self, pose: Pose) -> u32 {
        self.site.terrain().ground.index(pose.row, pose.col) as u32
    }

    /// The candidates with an anchor on these rows of a surface.
    fn anchored_in(&self, surface: u32, rows: Range<i32>) -> &[(Pose, u32)] {
        let lists = self.anchors.get_or_init(|| {
            let mut lists = vec![Vec::new(); self.site.terrain().surfaces().len()];
            for (id, candidate) in (0..).zip(self.site.candidates()) {
                (0..2).for_each(|end| {
                    lists[candidate.surfaces[end] as usize].push((candidate.anchors[end], id))
                });
            }
            lists
                .iter_mut()
                .for_each(|list| order::sort_by_key(list, |(anchor, _)| anchor.row as u64));
            lists
        });
        let list = &lists[surface as usize];
        let first_at = |row| list.partition_point(|(anchor, _)| anchor.row < row);
        &list[first_at(rows.start)..first_at(rows.end)]
    }
}

/// Drops each structure without which the rest still `suffice`. The latest go first, so that a
/// search can jump back far.
fn fewest(mut structures: Vec<u32>, mut suffice: impl FnMut(&[u32]) -> bool) -> Vec<u32> {
    // Few are needed as a rule, so dropping them in batches first saves most of the checks.
    let batches = std::iter::successors(Some(structures.len() / 4), |batch| Some(batch / 4));
    for batch in batches.take_while(|batch| *batch > 1).chain([1]) {
        for first in (0..structures.len()).step_by(batch).rev() {
            let rest =
                [&structures[..first], &structures[structures.len().min(first + batch)..]].concat();
            if suffice(&rest) {
                structures = rest;
            }
        }
    }
    structures
}

impl Rules for SiteRules {
    fn collide(&self, a: u32, b: u32) -> bool {
        self.site.collide(a, b)
    }

    fn collisions(&self, edge: u32) -> Vec<u32> {
        self.site.collisions(edge)
    }

    fn flaws(&self, chosen: &[u32], wanted: &[u32], most: usize) -> Vec<Flaw> {
        let layout = self.layout(chosen);
        match self.breach(&layout, wanted) {
            None => Vec::new(),
            Some(Breach::Buried(surface)) => vec![self.burial(chosen, surface)],
            Some(Breach::Parted(needed)) => Enclosure::all(self, &layout, chosen, &needed)
                .take(most)
                .map(|enclosure| enclosure.flaw())
                .collect(),
        }
    }

    fn reached(&self, chosen: &[u32], wanted: &[u32]) -> Vec<u32> {
        let surfaces = 0..self.site.terrain().surfaces().len() as u32;
        if !self.targets.is_empty() || wanted.len() == surfaces.len() {
            return wanted.to_vec();
        }
        let layout = self.layout(chosen);
        let main = layout.whole_in(wanted[0]);
        surfaces.filter(|surface| layout.whole_in(*surface) == main).collect()
    }
}
