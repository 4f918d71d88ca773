//! The poses that a structure's columns take away.

use std::ops::Range;
use std::sync::Arc;

use super::patch::Patch;
use crate::geometry::{Pose, Ray, Run, Window};
use crate::support::{SurfaceId, order};
use crate::terrain::{Components, Terrain};

/// A structure as the driving robot meets it.
#[derive(Debug)]
pub(crate) struct Footprint {
    pub anchors: [Pose; 2],
    /// The poses that hold a pixel under a column: one run for each of some consecutive rows.
    pub shadow: Vec<Run>,
    /// The surfaces that lose poses to it.
    pub surfaces: Vec<SurfaceId>,
}

impl Footprint {
    pub fn new(terrain: &Terrain, ray: Ray, columns: u32, anchors: [Pose; 2]) -> Self {
        let reach = terrain.ground.pose_side - 1;
        let patch = Patch::new(&terrain.ground, ray, 0.0, terrain.ground.span(columns));
        let top = (patch.rows[0] - reach).max(0);
        let none = |row| Run { row, start: i32::MAX, end: 0 };
        let mut shadow: Vec<Run> = (top..patch.rows[1]).map(none).collect();
        for Run { row, start, end } in patch.runs() {
            for run in &mut shadow[(row - reach - top).max(0) as usize..=(row - top) as usize] {
                (run.start, run.end) = (run.start.min((start - reach).max(0)), run.end.max(end));
            }
        }
        shadow.retain(|run| run.start < run.end);
        let mut surfaces = Vec::new();
        for surface in shadow.iter().flat_map(|run| terrain.surfaces_along(*run)) {
            if !surfaces.contains(&surface) {
                surfaces.push(surface);
            }
        }
        Self { anchors, shadow, surfaces }
    }

    fn shadow_in(&self, rows: &Range<i32>) -> &[Run] {
        let top = self.shadow.first().map_or(0, |run| run.row);
        let at = |row: i32| ((row - top).max(0) as usize).min(self.shadow.len());
        &self.shadow[at(rows.start)..at(rows.end)]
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
    surface: SurfaceId,
    footprints: impl Iterator<Item = &'a Footprint>,
) -> Arc<Components> {
    let mut here = footprints.filter(|footprint| footprint.surfaces.contains(&surface)).peekable();
    if here.peek().is_none() {
        return Arc::clone(&terrain.bare[surface]);
    }
    Arc::new(carve_within(terrain, surface, here, [0..terrain.ground.rows, 0..terrain.ground.cols]))
}

/// Likewise in a window.
pub(crate) fn carve_within<'a>(
    terrain: &Terrain,
    surface: SurfaceId,
    footprints: impl Iterator<Item = &'a Footprint>,
    window: Window,
) -> Components {
    let here = footprints.filter(|footprint| footprint.surfaces.contains(&surface));
    let mut shadows: Vec<_> = here.map(|footprint| footprint.shadow_in(&window[0])).collect();
    shadows.retain(|shadow| !shadow.is_empty());
    terrain.bare[surface].without(&terrain.ground, &merged(&shadows), window)
}

/// The runs of some shadows, sorted. None of those is empty.
fn merged(shadows: &[&[Run]]) -> Vec<Run> {
    if shadows.len() < 2 {
        return shadows.concat();
    }
    // A counting sort by row leaves little to compare.
    let top = shadows.iter().map(|shadow| shadow[0].row).min().unwrap_or(0);
    let rows_of = |shadow: &[Run]| (shadow[0].row - top) as usize..;
    let height = shadows.iter().map(|shadow| rows_of(shadow).start + shadow.len()).max();
    let mut ends = vec![0; height.unwrap_or(0)];
    for shadow in shadows {
        ends[rows_of(shadow)][..shadow.len()].iter_mut().for_each(|count| *count += 1);
    }
    let mut total = 0;
    ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
    let mut keys = vec![0; total];
    for shadow in shadows {
        for (run, end) in shadow.iter().zip(&mut ends[rows_of(shadow)]) {
            keys[*end] = order::pair(run.start as u32, run.end as u32);
            *end += 1;
        }
    }
    let mut sorted = Vec::with_capacity(total);
    for (row, end) in (top..).zip(ends) {
        let keys = &mut keys[sorted.len()..end];
        keys.sort_unstable();
        sorted.extend(keys.iter().map(|key| Run {
            row,
            start: (key >> 32) as i32,
            end: *key as i32,
        }));
    }
    sorted
}
