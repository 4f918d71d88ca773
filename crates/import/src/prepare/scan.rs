//! From what a scanner saw to solids that can be planned on, for clouds and meshes alike.

use stepstool_core::Params;

use super::noise::Noise;
use super::slices::{self, Slice};
use super::solids::Solids;
use super::{clean, clutter, holes};
use crate::error::Result;
use crate::{Report, resample};

/// In metres, and in cells. A wall's points are no further apart than the greater of these.
const GAP_IN_WALL: [f64; 2] = [0.12, 3.1];

/// The least gap in a scan that is free space, and not a part of a wall that it missed.
pub(super) fn least_gap(cell: f64) -> f64 {
    GAP_IN_WALL[0].max(GAP_IN_WALL[1] * cell)
}

pub(super) struct Scan {
    pub cell: f64,
    pub noise: Noise,
    /// The side of an octree's voxels.
    pub voxel: Option<f64>,
    /// Whether noise and clutter are dealt with. Holes are filled in any case.
    pub cleans: bool,
}

impl Scan {
    /// The solids at the map's resolution. What is doubtful is added to `doubts`.
    pub fn settle(
        &self,
        solids: &Solids,
        params: &Params,
        report: &mut Report,
        doubts: &mut Vec<String>,
    ) -> Result<Solids> {
        let (cell, mut findings) = (self.cell, clutter::Findings::default());
        let cuts = slices::cuts(solids, cell, params);
        let is_cut = solids.map(|stack| stack.last().is_some_and(|solid| solid.is_marked));
        let mut slices_left = cuts.len();
        let settled = slices::restacked(solids, &cuts, least_gap(cell), |mut heights| {
            slices_left -= 1;
            holes::fill(&mut heights, cell, params);
            // Only the last slice shows the tops that the ceiling cuts.
            let mut suspects = is_cut.mapv(|is_cut| is_cut && slices_left == 0);
            if self.cleans {
                let hidden_step = self.noise.hidden_step(self.voxel);
                let doubt = clean::clean_scan(&mut heights, cell, hidden_step, params);
                doubts.extend(doubt.filter(|doubt| !doubts.contains(doubt)));
                clutter::suspect_scraps(&heights, cell, params, &mut suspects);
            }
            let map = resample::to_cell(heights, [cell; 2], cell, params)?.map;
            let heights = map.heights().clone();
            let is_marked = findings.mark(map, &suspects, cell, self.cleans, params)?;
            Ok(Slice { heights, is_marked })
        })?;
        findings.tell(report);
        Ok(settled)
    }
}
