//! What some structures enclose around a group of pieces, worked out on nearby rows alone.

use std::ops::Range;

use super::SiteRules;
use crate::layout::shadows_on;
use crate::pieces::Pieces;
use crate::terrain::Pose;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Inside,
    Outside,
    Gone,
}

/// The group's share of one surface.
pub(super) struct Share {
    pub surface: u32,
    /// A pose of each of its pieces.
    pub seeds: Vec<Pose>,
    /// The rows to look at. What reaches the first or last of them is taken to leak out.
    pub rows: Range<i32>,
}

/// What the culprits leave of those rows, and which of the pieces are inside.
struct Yard<'a> {
    share: &'a Share,
    left: Pieces,
    inside: Vec<bool>,
}

pub(super) struct Walls<'a> {
    rules: &'a SiteRules,
    culprits: &'a [u32],
    yards: Vec<Yard<'a>>,
}

impl<'a> Walls<'a> {
    pub fn new(rules: &'a SiteRules, shares: &'a [Share], culprits: &'a [u32]) -> Self {
        let terrain = rules.site.terrain();
        let yards = shares.iter().map(|share| {
            let gone =
                shadows_on(share.surface, culprits.iter().map(|id| rules.site.footprint(*id)));
            let left = terrain.bare[share.surface as usize].without(
                &terrain.ground,
                &gone,
                share.rows.clone(),
            );
            let mut inside = vec![false; left.pieces.len()];
            share
                .seeds
                .iter()
                .filter_map(|seed| left.piece_at(*seed))
                .for_each(|piece| inside[piece as usize] = true);
            Yard { share, left, inside }
        });
        Self { rules, culprits, yards: yards.collect() }
    }

    pub fn leak(&self) -> bool {
        self.yards.iter().any(|Yard { share, left, inside }| {
            left.row(share.rows.start)
                .chain(left.row(share.rows.end - 1))
                .any(|run| inside[left.labels[run] as usize])
        })
    }

    pub fn side(&self, surface: u32, pose: Pose) -> Side {
        match self.yard(surface).filter(|yard| yard.share.rows.contains(&pose.row)) {
            Some(yard) => match yard.left.piece_at(pose) {
                Some(piece) if yard.inside[piece as usize] => Side::Inside,
                Some(_) => Side::Outside,
                None => Side::Gone,
            },
            None if self.culprits.iter().any(|id| self.rules.site.footprint(*id).covers(pose)) => {
                Side::Gone
            }
            None => Side::Outside,
        }
    }

    /// The sides of a candidate's two anchors.
    pub fn sides(&self, id: u32) -> [Side; 2] {
        let candidate = &self.rules.site.candidates()[id as usize];
        let side = |end: usize| self.side(candidate.surfaces[end], candidate.anchors[end]);
        [side(0), side(1)]
    }

    pub fn leads_out(&self, id: u32) -> bool {
        matches!(self.sides(id), [Side::Inside, Side::Outside] | [Side::Outside, Side::Inside])
    }

    /// The candidates that lead out and could stand beside the culprits.
    pub fn exits(&self) -> Vec<u32> {
        let mut exits = Vec::new();
        for Yard { share, left, inside } in &self.yards {
            let anchored = self.rules.anchored_in(share.surface, share.rows.clone()).iter();
            let within = anchored.filter(|(anchor, _)| {
                left.piece_at(*anchor).is_some_and(|piece| inside[piece as usize])
            });
            exits.extend(within.map(|(_, id)| *id).filter(|id| self.leads_out(*id)));
        }
        exits.retain(|id| !self.rules.site.collides_with_any(*id, self.culprits));
        exits.sort_unstable();
        exits
    }

    /// Whether all stands of a surface are sure to be on one side.
    pub fn holds_whole(&self, surface: u32, side: Side) -> bool {
        let Some(Yard { share, left, inside }) = self.yard(surface) else {
            return side == Side::Outside;
        };
        let all = &self.rules.site.terrain().bare[surface as usize].runs;
        let in_view =
            share.rows.contains(&all[0].row) && share.rows.contains(&all[all.len() - 1].row);
        let mut stands = left.pieces.iter().zip(inside).filter(|(piece, _)| piece.has_stand);
        if side == Side::Inside {
            in_view && stands.all(|(_, inside)| *inside)
        } else {
            stands.all(|(_, inside)| !inside)
        }
    }

    fn yard(&self, surface: u32) -> Option<&Yard<'a>> {
        self.yards.iter().find(|yard| yard.share.surface == surface)
    }
}
