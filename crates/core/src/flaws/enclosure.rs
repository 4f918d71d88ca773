//! Explains why a group of pieces is cut off: by which structures, and what would mend it.
//!
//! While the culprits stand, no pose inside can be driven to from outside. A plan that keeps them
//! must add a structure that leads out, or leave nothing needed on one of the two sides.

use std::rc::Rc;

use super::walls::{Share, Side, Walls};
use super::{SiteRules, fewest, stands};
use crate::layout::{Layout, PieceId};
use crate::order;
use crate::pieces::Run;
use crate::search::{Exit, Flaw};
use crate::terrain::{Pose, ceil};

/// How many stands of a piece are tried as the proof that it is needed.
const SAMPLES: usize = 3;
/// How far, in blocks, the inside may grow when a structure is found not to be a culprit.
const MARGIN: f64 = 8.0;

pub(super) struct Enclosure<'a> {
    rules: &'a SiteRules,
    layout: &'a Layout<'a>,
    chosen: &'a [u32],
    needed: &'a [PieceId],
    /// The group's pieces, in order.
    members: Vec<PieceId>,
    /// A needed piece of this group, and one of the largest group.
    insider: PieceId,
    outsider: PieceId,
}

impl<'a> Enclosure<'a> {
    /// The groups that hold needed pieces, smallest first, but for the largest.
    pub fn all(
        rules: &'a SiteRules,
        layout: &'a Layout<'a>,
        chosen: &'a [u32],
        needed: &'a [PieceId],
    ) -> impl Iterator<Item = Self> {
        let pieces =
            || (0..layout.surfaces.len() as u32).flat_map(|surface| layout.pieces_of(surface));
        let mut sizes = vec![0; layout.len()];
        pieces().for_each(|(id, piece)| sizes[layout.group(id) as usize] += piece.poses);
        let mut groups = needed.to_vec();
        order::sort_by_key(&mut groups, |id| {
            order::pair(sizes[layout.group(*id) as usize], layout.group(*id))
        });
        groups.dedup_by_key(|id| layout.group(*id));
        let outsider = groups.pop().expect("pieces are parted");
        groups.into_iter().map(move |insider| {
            let members = pieces()
                .map(|(id, _)| id)
                .filter(|id| layout.group(*id) == layout.group(insider))
                .collect();
            Self { rules, layout, chosen, needed, members, insider, outsider }
        })
    }

    pub fn flaw(&self) -> Flaw {
        let (site, shares) = (&self.rules.site, self.shares());
        let culprits = self.culprits(&shares);
        let walls = Walls::new(self.rules, &shares, &culprits);
        let root = self.rules.root();
        let root_side = walls.side(root.surface, root.pose);
        let exit = |edge: u32| {
            let far_end = walls.sides(edge).iter().position(|side| *side != root_side).unwrap_or(0);
            Exit { edge, far_node: site.candidates()[edge as usize].surfaces[far_end] }
        };
        let exits = walls.exits().into_iter().map(exit).collect();
        let (mut nodes, mut buriers) = (Vec::new(), Vec::new());
        if self.rules.targets.is_empty() {
            for (side, piece) in [(Side::Inside, self.insider), (Side::Outside, self.outsider)] {
                // A surface may not be buried, so one that is whole on a side keeps that side needed.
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
            place: self.rules.place(self.first_pose(self.insider)),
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

    fn runs<'b>(&'b self, members: &'b [PieceId]) -> impl Iterator<Item = Run> {
        members.iter().flat_map(|id| self.layout.surfaces[id.surface as usize].runs_of(id.piece))
    }

    fn shares(&self) -> Vec<Share> {
        let ground = &self.rules.site.terrain().ground;
        let margin = ceil(MARGIN * ground.params.block * ground.pixels_to_a_metre);
        let shares = self.members.chunk_by(|a, b| a.surface == b.surface).map(|members| {
            let seeds: Vec<_> = members.iter().map(|id| self.first_pose(*id)).collect();
            let last_row = self.runs(members).map(|run| run.row).max().unwrap_or(0);
            Share {
                surface: members[0].surface,
                rows: seeds[0].row - margin..last_row + margin,
                seeds,
            }
        });
        shares.collect()
    }

    /// As few of the chosen structures as keep the group shut in.
    fn culprits(&self, shares: &[Share]) -> Vec<u32> {
        let seal = |structures: &[u32]| {
            let walls = Walls::new(self.rules, shares, structures);
            !walls.leak()
                && walls.side(self.outsider.surface, self.first_pose(self.outsider))
                    == Side::Outside
                && !self.chosen.iter().any(|id| walls.leads_out(*id))
        };
        // A structure further off matters only if it covers another's anchor, which is rare.
        let suspects = Some(self.neighbours()).filter(|suspects| seal(suspects));
        fewest(suspects.unwrap_or_else(|| self.chosen.to_vec()), seal)
    }

    /// The structures beside the group's pieces, on surfaces that the group holds only in part.
    fn neighbours(&self) -> Vec<u32> {
        let shares = self.members.chunk_by(|a, b| a.surface == b.surface);
        let in_part = shares.filter(|members| {
            members.len() < self.layout.surfaces[members[0].surface as usize].pieces.len()
        });
        let rim: Vec<Run> = in_part.flat_map(|members| self.runs(members)).collect();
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
}
