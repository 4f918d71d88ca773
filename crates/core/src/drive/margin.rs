//! How far a structure could be misplaced sideways, with the plan still valid.

use crate::geometry::{Pose, Ray, Strip, floor};
use crate::model::{Column, EPS, Params, Structure};
use crate::placement::{Cells, Footprint, Landing, Tip};
use crate::rules::Worksite;
use crate::support::End;

/// Places are tried no closer together than this, in blocks.
const FINEST_STEP: f64 = 0.125;

/// In metres, up to a block's width.
pub(super) fn margin(worksite: &Worksite, at: usize, structure: &Structure) -> f64 {
    let terrain = worksite.site.terrain();
    let (ground, id) = (&terrain.ground, worksite.chosen()[at]);
    let candidate = &worksite.site.candidates[id];
    let (ray, landings) = (candidate.ray(), candidate.landings);
    // Along x or y, a cell holds the same pixels until it has moved by a whole one.
    let pixels = if ray.is_axial() { 1.0 } else { 0.5 };
    let step = (pixels * ground.resolution()).max(FINEST_STEP * ground.params.block);
    let mut cells = Cells::new(terrain);
    let mut steps = floor(ground.params.block / step + EPS) as usize;
    for side in [-step, step] {
        let mut fitting: Vec<_> = (1..=steps)
            .map(|steps| ray.beside(steps as f64 * side))
            .take_while(|ray| {
                let strip = Strip::new(*ray, candidate.length, &ground.params);
                worksite.colliding_as(id, strip, Some(at)).next().is_none()
            })
            .map_while(|ray| {
                Some((ray, anchors(&mut cells, &ground.params, ray, &structure.columns, landings)?))
            })
            .take_while(|(_, anchors)| {
                anchors.map(|pose| terrain.surface_at(pose)) == candidate.ends().map(Some)
            })
            .collect();
        // A way that the structure closes stays closed as it moves on, so the last place tells.
        let closes_a_way = |(ray, anchors): &mut (Ray, [Pose; 2])| {
            let moved =
                Footprint::new(terrain, *ray, candidate.length, *anchors, landings[End::Near]);
            !worksite.stays_joined(&moved, Some(at))
        };
        while fitting.pop_if(closes_a_way).is_some() {}
        steps = fitting.len();
    }
    (steps as f64 * step * 1e9).round() / 1e9
}

/// Rules 5 to 9: the anchors of these columns on another ray, if they can stand there.
fn anchors(
    cells: &mut Cells,
    params: &Params,
    ray: Ray,
    columns: &[Column],
    landings: [f64; 2],
) -> Option<[Pose; 2]> {
    let tips = End::BOTH.map(|end| Tip::of(end, columns.len() as u32));
    let [near, far] = End::BOTH.map(|end| cells.landing(ray, tips[end], landings[end]).ok());
    let (near, far) = (near?, far?);
    let footings = cells.footings(ray, columns.len() as u32, landings[End::Near]);
    // The tallest step up from one end of a column, given the other end.
    let limit = |own: f64, other: f64| EPS + if own > other { params.lip() } else { params.cliff };
    let meets =
        |landing: Landing, own, other| landing.meets(own) && landing.top - own <= limit(own, other);
    let mut before: Option<[f64; 2]> = None;
    for (at, column) in columns.iter().enumerate() {
        let ground = footings.get(at).filter(|footing| column.height <= footing.tallest)?.ground;
        let [enter, leave] =
            column.levels().map(|level| ground + f64::from(level) * params.block_height());
        let is_met = match before.replace([enter, leave]) {
            None => meets(near, enter, leave),
            Some([entered, left]) => {
                enter - left <= limit(left, entered) && left - enter <= limit(enter, leave)
            }
        };
        is_met.then_some(())?;
    }
    before.filter(|&[entered, left]| meets(far, left, entered))?;
    Some([
        cells.anchor(ray, tips[End::Near], near.ground).ok()?.pose,
        cells.anchor(ray, tips[End::Far], far.ground).ok()?.pose,
    ])
}
