//! Explains why a group of pieces is cut off: by which structures, and what would mend it.
//!
//! While the culprits stand, no pose inside can be driven to from outside. A plan that keeps them
//! must add a structure that leads out, or leave nothing needed on one of the two sides.

use std::rc::Rc;
use std::sync::Arc;

use super::{SiteRules, fewest, stands};
use crate::layout::{Layout, PieceId};
use crate::pieces::{Pieces, Run};
use crate::search::{Exit, Flaw};
use crate::terrain::Pose;

/// How many stands of a piece are tried as the proof that it is needed.
const SAMPLES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    Outside,
    Gone,
}

pub(super) struct Enclosure<'a> {
    rules: &'a SiteRules,
    layout: &'a Layout<'a>,
    chosen: &'a [u32],
    needed: &'a [PieceId],
    /// The group's pieces, in order.
    members: Vec<PieceId>,
    /// A needed piece of another group.
    outsider: PieceId,
}

/// The group's surfaces with only some of the structures standing.
struct Walls<'a> {
    rules: &'a SiteRules,
    culprits: &'a [u32],
    /// Each surface, what is left of it, and which of those pieces are inside.
    surfaces: Vec<(u32, Arc<Pieces>, Vec<bool>)>,
}

impl Walls<'_> {
    fn side(&self, surface: u32, pose: Pose) -> Side {
        match self.surfaces.iter().find(|(own, ..)| *own == surface) {
            Some((_, left, inside)) => match left.piece_at(pose) {
                Some(piece) if inside[piece as usize] => Side::Inside,
                Some(_) => Side::Outside,
                None => Side::Gone,
            },
            None if self.culprits.iter().any(|id| self.rules.site.footprint(*id).covers(pose)) => {
                Side::Gone
            }
            None => Side::Outside,
        }
    }

    fn sides(&self, id: u32) -> [Side; 2] {
        let candidate = &self.rules.site.candidates()[id as usize];
        [0, 1].map(|end| self.side(candidate.surfaces[end], candidate.anchors[end]))
    }

    fn leads_out(&self, id: u32) -> bool {
        let sides = self.sides(id);
        sides.contains(&Side::Inside) && sides.contains(&Side::Outside)
    }

    /// Whether all stands of a surface are on one side.
    fn holds_whole(&self, surface: u32, side: Side) -> bool {
        match self.surfaces.iter().find(|(own, ..)| *own == surface) {
            Some((_, left, inside)) => left
                .pieces
                .iter()
                .zip(inside)
                .all(|(piece, inside)| !piece.has_stand || *inside == (side == Side::Inside)),
            None => side == Side::Outside,
        }
    }
}

impl<'a> Enclosure<'a> {
    /// Of the groups that hold needed pieces, the one with the fewest poses.
    pub fn smallest(
        rules: &'a SiteRules,
        layout: &'a Layout<'a>,
        chosen: &'a [u32],
        needed: &'a [PieceId],
    ) -> Self {
        let pieces =
            || (0..layout.surfaces.len() as u32).flat_map(|surface| layout.pieces_of(surface));
        let mut sizes = vec![0; layout.len()];
        pieces().for_each(|(id, piece)| sizes[layout.group(id) as usize] += piece.poses);
        let size = |id: &&PieceId| (sizes[layout.group(**id) as usize], layout.group(**id));
        let (insider, outsider) = needed
            .iter()
            .min_by_key(size)
            .zip(needed.iter().max_by_key(size))
            .expect("pieces are parted");
        let members = pieces()
            .map(|(id, _)| id)
            .filter(|id| layout.group(*id) == layout.group(*insider))
            .collect();
        Self { rules, layout, chosen, needed, members, outsider: *outsider }
    }

    pub fn flaw(&self) -> Flaw {
        let site = &self.rules.site;
        let suspects = Some(self.neighbours()).filter(|suspects| self.is_sealed_by(suspects));
        let culprits = fewest(suspects.unwrap_or_else(|| self.chosen.to_vec()), |rest| {
            self.is_sealed_by(rest)
        });
        let walls = self.walls(&culprits);
        let leading =
            walls.surfaces.iter().flat_map(|(surface, ..)| self.rules.leading_to(*surface));
        let root = self.rules.root();
        let root_side = walls.side(root.surface, root.pose);
        let exit = |edge: u32| {
            let far_end = walls.sides(edge).iter().position(|side| *side != root_side).unwrap_or(0);
            Exit { edge, far_node: site.candidates()[edge as usize].surfaces[far_end] }
        };
        let mut exits: Vec<u32> = leading
            .copied()
            .filter(|id| walls.leads_out(*id) && !site.collides_with_any(*id, &culprits))
            .collect();
        exits.sort_unstable();
        exits.dedup();
        let exits = exits.into_iter().map(exit).collect();
        let insider =
            *self.needed.iter().find(|id| self.members.contains(id)).expect("the group is needed");
        let (mut nodes, mut buriers) = (Vec::new(), Vec::new());
        if self.rules.targets.is_empty() {
            for (side, piece) in [(Side::Inside, insider), (Side::Outside, self.outsider)] {
                // A surface cannot be buried, so one that is whole on a side keeps that side needed.
                let whole = self
                    .needed
                    .iter()
                    .map(|id| id.surface)
                    .find(|surface| walls.holds_whole(*surface, side));
                nodes.push(whole.unwrap_or_else(|| {
                    let left = &self.layout.surfaces[piece.surface as usize];
                    buriers.extend(
                        stands::safest(site, left, piece.piece, &culprits, SAMPLES).buriers,
                    );
                    piece.surface
                }));
            }
        }
        let uprooted = culprits.iter().any(|culprit| root.buriers.contains(culprit));
        let uprooters = (!uprooted).then(|| Rc::clone(&root.buriers));
        Flaw {
            place: self.rules.place(self.first_pose(insider)),
            exits,
            buriers,
            uprooters,
            nodes,
            culprits,
        }
    }

    fn first_pose(&self, id: PieceId) -> Pose {
        self.layout.surfaces[id.surface as usize].pieces[id.piece as usize].first
    }

    /// The structures beside the group's pieces, on surfaces that the group holds only in part.
    fn neighbours(&self) -> Vec<u32> {
        let mut rim = Vec::new();
        for members in self.members.chunk_by(|a, b| a.surface == b.surface) {
            let left = &self.layout.surfaces[members[0].surface as usize];
            if members.len() < left.pieces.len() {
                rim.extend(members.iter().flat_map(|id| left.runs_of(id.piece)));
            }
        }
        let touches = |id: &u32| {
            let footprint = self.rules.site.footprint(*id);
            rim.iter().any(|&Run { row, start, end }| {
                footprint.covers_any(Run { row, start: start - 1, end: end + 1 })
                    || [row - 1, row + 1]
                        .iter()
                        .any(|&row| footprint.covers_any(Run { row, start, end }))
            })
        };
        self.chosen.iter().copied().filter(touches).collect()
    }

    fn walls<'b>(&'b self, culprits: &'b [u32]) -> Walls<'b> {
        let surfaces = self.members.chunk_by(|a, b| a.surface == b.surface).map(|members| {
            let left = self.rules.carve(members[0].surface, culprits);
            let mut inside = vec![false; left.pieces.len()];
            for piece in members.iter().filter_map(|id| left.piece_at(self.first_pose(*id))) {
                inside[piece as usize] = true;
            }
            (members[0].surface, left, inside)
        });
        Walls { rules: self.rules, culprits, surfaces: surfaces.collect() }
    }

    fn is_sealed_by(&self, culprits: &[u32]) -> bool {
        let walls = self.walls(culprits);
        walls.side(self.outsider.surface, self.first_pose(self.outsider)) == Side::Outside
            && !self.chosen.iter().any(|id| walls.leads_out(*id))
    }
}
