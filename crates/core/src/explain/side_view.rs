//! Waterfall's passes along one ray, or why nothing fits there.

use std::ops::Range;

use super::wording::counted;
use crate::candidates::build_points::{self, BuildPoint};
use crate::candidates::{Launcher, March, NoLaunch, Site, narrowed_bounds, outward_bounds};
use crate::geometry::{Ray, distance, floor};
use crate::model::{Point, SideView, Structure};
use crate::placement::{Cells, Tip};
use crate::terrain::Footing;

impl Site {
    /// Waterfall's passes for a structure of this site.
    pub fn side_view(&self, structure: &Structure) -> SideView {
        let ray = Ray { origin: structure.origin, direction: structure.direction };
        let mut cells = Cells::new(self.terrain());
        let length = structure.columns.len() as u32;
        let [first, last] = structure.landings.unwrap_or_default();
        let ground = cells.footings(ray, length, first);
        let landings =
            (cells.landing(ray, Tip::NEAR, first), cells.landing(ray, Tip::far(length), last));
        let mut view = self.bare_view(ray, length, structure.landings.unwrap_or_default(), &ground);
        match landings {
            (Ok(near), Ok(far)) if ground.len() == structure.columns.len() => {
                let params = self.terrain().params();
                view.outward = outward_bounds(params, near, &ground);
                view.narrowed = narrowed_bounds(params, near, &ground, far);
                (view.ground, view.columns) = (heights_of(&ground), structure.columns.clone());
            }
            _ => view.obstacle = Some("This structure does not fit the map.".into()),
        }
        view
    }

    /// Waterfall's passes at the cliff nearest to a point: for the cheapest candidate that starts
    /// there, or else as far as they get. None if no cliff is within two blocks.
    pub fn probe(&self, point: Point) -> Option<SideView> {
        self.probe_between(point, f64::NEG_INFINITY..f64::INFINITY)
    }

    /// [`probe`](Self::probe), among the cliffs whose tops lie between two heights.
    pub fn probe_between(&self, point: Point, heights: Range<f64>) -> Option<SideView> {
        let ground = &self.terrain().ground;
        let place = |build: &BuildPoint| build.middle().map(|pixels| pixels * ground.resolution());
        let reach = 2.0 * ground.params.block;
        let [first, last] =
            [-reach, reach].map(|offset| floor((point[1] + offset) / ground.resolution()));
        let nearest = build_points::within(ground, [first..last + 1, 0..ground.cols])
            .into_iter()
            .filter(|build| heights.contains(&build.height))
            .map(|build| (distance(place(&build), point), build))
            .filter(|(gap, _)| *gap <= reach)
            .min_by(|a, b| a.0.total_cmp(&b.0))?
            .1;
        let starting_here = (0..).zip(self.candidates()).filter_map(|(id, candidate)| {
            let gap = distance(candidate.origin, place(&nearest)) / ground.resolution();
            let is_on_its_level = !ground.has_levels()
                || (candidate.landings[0] - nearest.height).abs() <= ground.params.cliff;
            (gap <= 1.5 && is_on_its_level).then_some((candidate.cost, (gap * 100.0) as u32, id))
        });
        match starting_here.min() {
            Some((_, _, id)) => self.structure(id).map(|structure| self.side_view(&structure)),
            None => Some(self.attempt(nearest, place(&nearest))),
        }
    }

    fn attempt(&self, build: BuildPoint, origin: Point) -> SideView {
        let (terrain, params) = (self.terrain(), self.terrain().params());
        let refuse = |direction, why: String| SideView {
            obstacle: Some(why),
            ..self.bare_view(Ray { origin, direction }, 3, [build.height; 2], &[])
        };
        let mut launcher = Launcher::new(terrain);
        let Some(normal) = launcher.normals.at(build) else {
            return refuse(
                build.outward.map(f64::from),
                "The cliff is not straight enough here to build against.".into(),
            );
        };
        let launch = match launcher.along(build, normal) {
            Ok(launch) => launch,
            Err(NoLaunch::Landing(unfit)) => {
                return refuse(normal, format!("The landing at the top {unfit}."));
            }
            Err(NoLaunch::FirstColumn(unfit)) => {
                return refuse(normal, format!("The first column {unfit}."));
            }
        };
        let (mut march, mut found) = (March::new(terrain), Vec::new());
        march.run(&launch, usize::MAX, &mut found);
        let cheapest = found.iter().min_by_key(|candidate| candidate.cost);
        if let Some(structure) = cheapest.and_then(|candidate| self.build(candidate)) {
            return self.side_view(&structure);
        }
        let outward = outward_bounds(params, launch.landing, &march.ground);
        let length = outward.len() as u32;
        march.ground.truncate(outward.len());
        let before = march.ground.last().copied().unwrap_or(launch.landing.as_footing());
        let top_of =
            |on: Footing, pieces: u32| on.ground + f64::from(pieces) * params.block_height();
        let lowest_exit = top_of(before, outward.last().map_or(0, |last| last.lowest - 1));
        let obstacle = match Cells::new(terrain).footing(launch.ray, length, before) {
            Err(unfit) => {
                format!("Column {} {unfit}, and no other surface is met before it.", length + 1)
            }
            Ok(footing) if top_of(footing, footing.tallest) < lowest_exit - params.cliff => {
                format!(
                    "Column {} would need more than the {} that max_stack and its headroom allow.",
                    length + 1,
                    counted(footing.tallest as usize, "piece")
                )
            }
            Ok(_) => format!(
                "No height for column {} is within a step of the one before it.",
                length + 1
            ),
        };
        SideView {
            ground: heights_of(&march.ground),
            outward,
            obstacle: Some(obstacle),
            ..self.bare_view(launch.ray, length, [build.height, before.ground], &march.ground)
        }
    }

    /// The ground along a ray, on the levels of its landings and of the footings that are known.
    fn bare_view(
        &self,
        ray: Ray,
        length: u32,
        landings: [f64; 2],
        footings: &[Footing],
    ) -> SideView {
        let ground = &self.terrain().ground;
        let (block, step) = (ground.params.block, ground.resolution() / 2.0);
        let end = (ground.span(length) + 1.0) * block;
        let (mut profile, mut overhead) = (Vec::new(), Vec::new());
        let samples =
            (0..2 * (ground.rows + ground.cols)).map(|at| (f64::from(at) + 0.5) * step - block);
        for along in samples.take_while(|along| *along < end) {
            let footing = footings.get((along / ground.params.block_length()) as usize);
            let from =
                if along < 0.0 { landings[0] } else { footing.map_or(landings[1], |it| it.ground) };
            let pixel = ground.pixel_at(ray.at(along));
            profile.extend(
                Some([along, ground.height_met(pixel, from)]).filter(|at| at[1].is_finite()),
            );
            let level = ground.stacks().and_then(|stacks| stacks.met(pixel, from));
            overhead
                .extend(level.map(|level| [along, level.ceiling]).filter(|at| at[1].is_finite()));
        }
        SideView {
            origin: ray.origin,
            direction: ray.direction,
            profile,
            overhead,
            ground: Vec::new(),
            outward: Vec::new(),
            narrowed: Vec::new(),
            columns: Vec::new(),
            obstacle: None,
        }
    }
}

fn heights_of(footings: &[Footing]) -> Vec<f64> {
    footings.iter().map(|footing| footing.ground).collect()
}
