//! A goal, checked against a terrain and put in terms of poses.

use super::start::likely_start;
use crate::candidates::Site;
use crate::geometry::{Pose, floor};
use crate::model::{EPS, Error, Goal, Point, Solver};
use crate::support::{CandidateId, SurfaceId, order};
use crate::terrain::Terrain;

/// A point at which the robot can stand.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    pub point: Point,
    pub pose: Pose,
    pub surface: SurfaceId,
}

#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub start: Spot,
    /// Empty if the goal is whole surfaces. Otherwise the start is among them.
    pub targets: Vec<Spot>,
    /// The surfaces that need not be reached, in order. The start's is never among them.
    pub left_out: Vec<SurfaceId>,
    pub budget: Option<u32>,
    pub solver: Solver,
}

impl Task {
    pub fn new(site: &Site, goal: &Goal, solver: Solver) -> Result<Self, Error> {
        let terrain = site.terrain();
        let is_plain = goal.targets.is_empty() && goal.budget.is_none() && goal.skip.is_empty();
        if solver == Solver::Paper && !is_plain {
            let why = "the paper's solver links every surface: targets, budgets and skipped surfaces \
                       need the fast solver";
            return Err(Error::Goal(why.into()));
        } else if terrain.surfaces.is_empty() {
            return Err(no_surface(terrain));
        }
        let targets = goal.targets.iter().map(|target| spot(terrain, "target", *target));
        let mut targets: Vec<Spot> = targets.collect::<Result<_, _>>()?;
        let skip = goal.skip.iter().filter(|_| targets.is_empty());
        let mut left_out: Vec<_> =
            skip.map(|point| surface_to_skip(terrain, *point)).collect::<Result<_, _>>()?;
        order::sort_and_dedup(&mut left_out);
        let start = match goal.start {
            Some(start) => spot(terrain, "start", start)?,
            None if targets.len() > 1 => targets[0],
            None => {
                let all_skipped = || {
                    Error::Goal("every surface is skipped: the robot needs one to start on".into())
                };
                let surface = likely_start(site, &left_out).ok_or_else(all_skipped)?;
                spot(terrain, "start", terrain.surfaces[surface].centre)?
            }
        };
        if left_out.contains(&start.surface) {
            let [x, y] = start.point;
            return Err(Error::Goal(format!(
                "the start ({x}, {y}) is on a surface that is skipped"
            )));
        }
        if !targets.is_empty() && targets.iter().all(|target| target.pose != start.pose) {
            targets.insert(0, start);
        }
        Ok(Self { start, targets, left_out, budget: goal.budget, solver })
    }

    pub fn is_left_out(&self, surface: SurfaceId) -> bool {
        self.left_out.binary_search(&surface).is_ok()
    }

    /// Whether the goal includes a surface, or a target on it.
    pub fn wants(&self, surface: SurfaceId) -> bool {
        match self.targets.as_slice() {
            [] => !self.is_left_out(surface),
            targets => targets.iter().any(|target| target.surface == surface),
        }
    }

    /// What a surface is worth, in poses.
    pub fn area(&self, site: &Site, surface: SurfaceId) -> u64 {
        if self.is_left_out(surface) { 0 } else { site.terrain().surfaces[surface].poses.into() }
    }

    pub fn whole_area(&self, site: &Site) -> u64 {
        site.terrain().surfaces.indices().map(|surface| self.area(site, surface)).sum()
    }

    pub fn target_poses(&self) -> Vec<Pose> {
        self.targets.iter().map(|target| target.pose).collect()
    }

    pub fn covers_a_target(&self, site: &Site, id: CandidateId) -> bool {
        self.targets.iter().any(|target| site.covers(id, target.pose))
    }
}

fn no_surface(terrain: &Terrain) -> Error {
    let (params, [width, depth]) = (terrain.params(), terrain.ground.size());
    Error::Map(format!(
        "the map, {width:.2} by {depth:.2} m, has no known, level square of {} m for the robot to stand on: \
         check its units, resolution and height range, lower min_surface and robot_width, or if it is noisy \
         raise steep or have it cleaned",
        params.min_surface.max(params.robot_width)
    ))
}

/// A point near a surface's brink is the centre of no pose, so any pose that covers it will do.
fn surface_to_skip(terrain: &Terrain, point @ [x, y]: Point) -> Result<SurfaceId, Error> {
    let ground = &terrain.ground;
    let [col, row] = point.map(|metres| floor(metres * ground.pixels_to_a_metre + EPS));
    let sides = || 0..ground.pose_side;
    let mut covering =
        sides().flat_map(|up| sides().map(move |left| Pose { row: row - up, col: col - left }));
    (ground.nearest_pose(point).and_then(|pose| terrain.surface_at(pose)))
        .or_else(|| covering.find_map(|pose| terrain.surface_at(pose)))
        .ok_or_else(|| Error::Goal(format!("there is no surface to skip at ({x}, {y})")))
}

fn spot(terrain: &Terrain, role: &str, point: Point) -> Result<Spot, Error> {
    let ground = &terrain.ground;
    let refuse = |why: String| {
        Error::Goal(format!(
            "the robot cannot stand at the {role} ({}, {}): {why}",
            point[0], point[1]
        ))
    };
    let side = ground.pose_side;
    let Some(pose) = ground
        .nearest_pose(point)
        .filter(|pose| ground.contains(pose.row + side - 1, pose.col + side - 1))
    else {
        let [width, depth] = ground.size();
        return Err(refuse(format!(
            "it would not be wholly on the map, which is {width:.2} by {depth:.2} m"
        )));
    };
    if let Some(surface) = terrain.surface_at(pose) {
        return Ok(Spot { point, pose, surface });
    }
    let mut pixels =
        (0..side).flat_map(|row| (0..side).map(move |col| (pose.row + row, pose.col + col)));
    Err(refuse(if ground.is_clear(pose) {
        format!(
            "the level ground there is smaller than min_surface, {} m",
            ground.params.min_surface
        )
    } else if pixels.clone().any(|(row, col)| ground.height(row, col).is_nan()) {
        "the ground there is unknown".into()
    } else if pixels.any(|(row, col)| ground.is_steep(row, col)) {
        "the ground there is too steep".into()
    } else {
        "it would straddle a cliff".into()
    }))
}
