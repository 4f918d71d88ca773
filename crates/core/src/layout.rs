//! Rule 11: what is left to drive on once structures stand, and which pieces they link.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::cells::Patch;
use crate::geometry::Ray;
use crate::pieces::{Piece, Pieces, Run};
use crate::terrain::{Pose, Terrain};

/// A structure as the driving robot meets it.
#[derive(Debug)]
pub(crate) struct Footprint {
    pub anchors: [Pose; 2],
    /// The poses that hold a pixel under a column: one run for each of some consecutive rows.
    pub shadow: Vec<Run>,
    /// The surfaces that lose poses to it.
    pub surfaces: Vec<u32>,
}

impl Footprint {
    pub fn new(terrain: &Terrain, ray: Ray, columns: u32, anchors: [Pose; 2]) -> Self {
        let reach = terrain.ground.pose_side - 1;
        let mut shadow: Vec<Run> = Vec::new();
        for pixels in Patch::new(terrain, ray, 0.0, f64::from(columns)).runs() {
            let (start, end) = ((pixels.start - reach).max(0), pixels.end);
            for row in (pixels.row - reach).max(0)..=pixels.row {
                let top = shadow.first().map_or(row, |run| run.row);
                match shadow.get_mut((row - top) as usize) {
                    Some(run) => (run.start, run.end) = (run.start.min(start), run.end.max(end)),
                    None => shadow.push(Run { row, start, end }),
                }
            }
        }
        let mut surfaces = Vec::new();
        for surface in shadow.iter().flat_map(|run| terrain.surfaces_along(*run)) {
            if !surfaces.contains(&surface) {
                surfaces.push(surface);
            }
        }
        Self { anchors, shadow, surfaces }
    }

    pub fn covers(&self, pose: Pose) -> bool {
        self.covers_any(Run { row: pose.row, start: pose.col, end: pose.col + 1 })
    }

    pub fn covers_any(&self, poses: Run) -> bool {
        let at = self.shadow.first().and_then(|top| usize::try_from(poses.row - top.row).ok());
        at.and_then(|at| self.shadow.get(at))
            .is_some_and(|run| run.start < poses.end && poses.start < run.end)
    }
}

/// What some structures leave of one surface.
pub(crate) fn carve<'a>(
    terrain: &Terrain,
    surface: u32,
    footprints: impl Iterator<Item = &'a Footprint>,
) -> Arc<Pieces> {
    let bare = &terrain.bare[surface as usize];
    let gone = shadows_on(surface, footprints);
    if gone.is_empty() {
        Arc::clone(bare)
    } else {
        Arc::new(bare.without(&terrain.ground, &gone, 0..terrain.ground.rows))
    }
}

/// The shadows that fall on a surface, sorted.
pub(crate) fn shadows_on<'a>(
    surface: u32,
    footprints: impl Iterator<Item = &'a Footprint>,
) -> Vec<Run> {
    let mut shadows = Vec::new();
    for footprint in footprints.filter(|footprint| footprint.surfaces.contains(&surface)) {
        shadows.extend_from_slice(&footprint.shadow);
    }
    shadows.sort_unstable_by_key(|run| (run.row as u64) << 32 | run.start as u64);
    shadows
}

/// A piece of a surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PieceId {
    pub surface: u32,
    pub piece: u32,
}

/// The pieces of all surfaces, and their groups: the pieces that structures link into one whole.
pub(crate) struct Layout<'a> {
    terrain: &'a Terrain,
    pub surfaces: Vec<Arc<Pieces>>,
    first_pieces: Vec<u32>,
    groups: Vec<u32>,
}

impl<'a> Layout<'a> {
    pub fn new(terrain: &'a Terrain, footprints: &[&Footprint]) -> Self {
        let carved = (0..terrain.bare.len() as u32)
            .map(|surface| carve(terrain, surface, footprints.iter().copied()));
        Self::linking(terrain, carved.collect(), footprints)
    }

    /// For a caller that has carved the surfaces already.
    pub fn linking(
        terrain: &'a Terrain,
        surfaces: Vec<Arc<Pieces>>,
        footprints: &[&Footprint],
    ) -> Self {
        let mut count = 0;
        let next = |left: &Arc<Pieces>| {
            count += left.pieces.len() as u32;
            count - left.pieces.len() as u32
        };
        let first_pieces = surfaces.iter().map(next).collect();
        let mut layout = Self { terrain, surfaces, first_pieces, groups: Vec::new() };
        let mut sets = UnionFind::new(count as usize);
        for [a, b] in footprints.iter().filter_map(|footprint| layout.ends(footprint)) {
            sets.union(layout.number(a) as u32, layout.number(b) as u32);
        }
        layout.groups = sets.into_labeling();
        layout
    }

    /// The number of pieces. Pieces and groups are numbered below it.
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    pub fn number(&self, id: PieceId) -> usize {
        (self.first_pieces[id.surface as usize] + id.piece) as usize
    }

    pub fn group(&self, id: PieceId) -> u32 {
        self.groups[self.number(id)]
    }

    /// None if the pose is on no surface, or is gone.
    pub fn piece_at(&self, pose: Pose) -> Option<PieceId> {
        let surface = self.terrain.surface_at(pose)?;
        Some(PieceId { surface, piece: self.surfaces[surface as usize].piece_at(pose)? })
    }

    /// The pieces that a structure links, if both its anchors are left.
    pub fn ends(&self, footprint: &Footprint) -> Option<[PieceId; 2]> {
        Some([self.piece_at(footprint.anchors[0])?, self.piece_at(footprint.anchors[1])?])
    }

    pub fn pieces_of(&self, surface: u32) -> impl Iterator<Item = (PieceId, &Piece)> {
        (0..)
            .zip(&self.surfaces[surface as usize].pieces)
            .map(move |(piece, about)| (PieceId { surface, piece }, about))
    }

    pub fn pieces_with_stands(&self, surface: u32) -> impl Iterator<Item = PieceId> {
        self.pieces_of(surface).filter(|(_, piece)| piece.has_stand).map(|(id, _)| id)
    }

    /// Rule 12: the group of a surface that keeps a stand and has all its stands in one group.
    pub fn whole_in(&self, surface: u32) -> Option<u32> {
        let mut groups = self.pieces_with_stands(surface).map(|id| self.group(id));
        let first = groups.next()?;
        groups.all(|group| group == first).then_some(first)
    }
}
