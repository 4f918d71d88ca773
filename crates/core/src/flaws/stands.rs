//! A stand as the proof that a piece is needed: to bury the piece, a plan must cover that stand.

use std::cmp::Reverse;

use crate::Site;
use crate::pieces::{Pieces, Run};
use crate::terrain::Pose;

pub(super) struct Stand {
    pub corner: Pose,
    /// The candidates that would take it away.
    pub buriers: Vec<u32>,
}

/// Any stand of the piece would do, so of a few the one whose cheapest burier is dearest is taken.
/// Candidates that collide with those `standing` do not count.
pub(super) fn safest(
    site: &Site,
    pieces: &Pieces,
    piece: u32,
    standing: &[u32],
    samples: usize,
) -> Stand {
    let runs: Vec<Run> =
        pieces.stands.iter().filter(|(_, own)| *own == piece).map(|(run, _)| *run).collect();
    let mut corners: Vec<Pose> = (0..samples)
        .map(|sample| {
            let run = runs[sample * (runs.len() - 1) / (samples - 1)];
            [run.first(), run.middle(), Pose { row: run.row, col: run.end - 1 }][sample % 3]
        })
        .collect();
    corners.dedup();
    let safety = |stand: &Stand| {
        let cheapest = stand.buriers.iter().map(|id| site.candidates()[*id as usize].cost).min();
        (cheapest.unwrap_or(u32::MAX), Reverse(stand.buriers.len()))
    };
    let mut best: Option<Stand> = None;
    for corner in corners {
        let stand = Stand {
            corner,
            buriers: covering(site, &poses_to_keep(site, pieces, piece, corner), standing),
        };
        if stand.buriers.is_empty() {
            return stand;
        }
        best = best.filter(|best| safety(best) >= safety(&stand)).or(Some(stand));
    }
    best.expect("the piece has a stand")
}

/// The poses that must stay for a stand to stay: its own, or the whole piece if a cliff runs
/// through the stand, since its two sides then hang together by a detour.
fn poses_to_keep(site: &Site, pieces: &Pieces, piece: u32, corner: Pose) -> Vec<Run> {
    let ground = &site.terrain().ground;
    let side = ground.stand_side;
    let pose = |row, col| Pose { row: corner.row + row, col: corner.col + col };
    let open = |a, b| ground.leads_right(pose(a, b)) && ground.leads_down(pose(b, a));
    if (0..side).all(|a| (0..side - 1).all(|b| open(a, b))) {
        (0..side)
            .map(|row| Run { row: corner.row + row, start: corner.col, end: corner.col + side })
            .collect()
    } else {
        pieces.runs_of(piece).collect()
    }
}

fn covering(site: &Site, poses: &[Run], standing: &[u32]) -> Vec<u32> {
    let ground = &site.terrain().ground;
    let (left, right) = poses
        .iter()
        .fold((i32::MAX, 0), |(left, right), run| (left.min(run.start), right.max(run.end)));
    let reach = ground.pose_side - 1;
    let corners = [[left, poses[0].row], [right + reach, poses[poses.len() - 1].row + 1 + reach]];
    let extent = corners.map(|corner| corner.map(|at| f64::from(at) * ground.resolution()));
    let middle = [0, 1].map(|axis| (extent[0][axis] + extent[1][axis]) / 2.0);
    let radius = crate::geometry::distance(middle, extent[0]);
    let mut near = Vec::new();
    site.index().near_extent(extent, |id| near.push(id));
    near.retain(|&id| {
        site.strip(id).is_near(middle, radius)
            && !site.collides_with_any(id, standing)
            && poses.iter().any(|run| site.footprint(id).covers_any(*run))
    });
    near.sort_unstable();
    near.dedup();
    near
}
