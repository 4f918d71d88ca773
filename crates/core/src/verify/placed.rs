//! Rules 5 to 9: one structure on the bare ground.

use super::areas::{Pose, Span};
use super::cell::{CellReader, Footing, Landing};
use super::rectangle::Rectangle;
use super::survey::Survey;
use crate::model::{Column, EPS, Params, Structure, Top};

/// A structure that obeys the rules when it stands alone.
pub(super) struct Placed {
    pub columns: Rectangle,
    pub with_landings: Rectangle,
    pub footings: Vec<Footing>,
    pub anchors: [Pose; 2],
    /// The heights at which the robot enters and leaves each cell, landings included.
    pub profile: Vec<[f64; 2]>,
}

/// One side of the line where two cells meet.
#[derive(Clone, Copy)]
struct Edge {
    height: f64,
    /// For a landing, its highest pixel. Otherwise `height`.
    highest: f64,
    is_wedges_high_end: bool,
}

impl Placed {
    pub fn new(survey: &Survey, heights: &[f64], structure: &Structure) -> Result<Self, String> {
        let (params, count) = (&survey.params, structure.columns.len());
        let Structure { origin, direction: [dx, dy], .. } = *structure;
        let is_unit = ((dx * dx + dy * dy).sqrt() - 1.0).abs() <= EPS;
        if !is_unit || count == 0 {
            return Err("it needs a unit direction and at least one column".into());
        }
        let needs_ground = survey.joins.is_some() || !structure.ground.is_empty();
        if needs_ground && structure.ground.len() != count {
            return Err("its `ground` needs one height for each column".into());
        }
        let (width, pitch) = (params.block, params.block_length());
        let length = count as f64 * pitch;
        let columns = Rectangle { origin, direction: [dx, dy], width, extent: [0.0, length] };
        let reader = Reader { cells: CellReader { survey, heights }, columns };
        let at_first = |why| format!("the first landing {why}");
        let at_last = |why| format!("the last landing {why}");
        let stated_landings = stated_landings(structure, params);

        let first = reader.landing(0.0, -1.0, stated_landings[0]).map_err(at_first)?;
        let (mut behind, mut profile) = (first, vec![[first.height; 2]]);
        let mut footings = Vec::new();
        for (at, &column) in structure.columns.iter().enumerate() {
            let (number, from) = (at + 1, at as f64 * pitch);
            let at_column = |why| format!("column {number} {why}");
            let stated = structure.ground.get(at).copied().unwrap_or(f64::NAN);
            let footing = reader
                .cells
                .footing(columns.between(from, from + pitch), stated)
                .map_err(at_column)?;
            let [enter, leave] = edges(params, column, &footing).map_err(at_column)?;
            check_step(params, behind, enter)
                .map_err(|why| format!("{why} before column {number}"))?;
            behind = leave;
            profile.push([enter.height, leave.height]);
            footings.push(footing);
        }
        let last = reader.landing(length, 1.0, stated_landings[1]).map_err(at_last)?;
        check_step(params, behind, last).map_err(|why| format!("{why} onto the last landing"))?;
        profile.push([last.height; 2]);
        let anchors = [
            reader.anchor(0.0, -1.0, first.height, &footings[0].pixels).map_err(at_first)?,
            reader
                .anchor(length, 1.0, last.height, &footings[count - 1].pixels)
                .map_err(at_last)?,
        ];
        check_stated_heights(structure, &footings, [first.height, last.height])?;
        let with_landings = columns.between(-width, length + width);
        Ok(Self { columns, with_landings, footings, anchors, profile })
    }

    /// Rule 18: each cell, landings included, with the least and greatest height that it takes.
    pub fn spaces(&self, params: &Params) -> impl Iterator<Item = (Rectangle, [f64; 2])> {
        let (pitch, [start, end]) = (params.block_length(), self.with_landings.extent);
        let last = self.profile.len() - 1;
        let border = move |cell: usize| match cell {
            0 => start,
            _ if cell > last => end,
            _ => (cell - 1) as f64 * pitch,
        };
        self.profile.iter().enumerate().map(move |(cell, [enter, leave])| {
            let footing = self.footings.get(cell.wrapping_sub(1));
            let heights =
                [footing.map_or(*enter, |it| it.ground), enter.max(*leave) + params.robot_height()];
            (self.columns.between(border(cell), border(cell + 1)), heights)
        })
    }
}

/// The heights that pick the levels of the landings: the plan's own, or those of the columns' ends.
fn stated_landings(structure: &Structure, params: &Params) -> [f64; 2] {
    let end = |at: usize, side: usize| {
        let pieces = f64::from(structure.columns[at].levels()[side]);
        structure.ground.get(at).map_or(f64::NAN, |ground| ground + pieces * params.block_height())
    };
    structure.landings.unwrap_or([end(0, 0), end(structure.columns.len() - 1, 1)])
}

/// Rule 6: where the robot enters and leaves a column.
fn edges(params: &Params, column: Column, footing: &Footing) -> Result<[Edge; 2], &'static str> {
    let rise = params.block_height();
    let base =
        footing.ground + f64::from(column.height.checked_sub(1).ok_or("has no pieces")?) * rise;
    let is_wedge = column.top != Top::Block;
    if is_wedge && params.steep < rise / params.block_length() - EPS {
        return Err("ends in a wedge, and a wedge is too steep for this robot");
    }
    if params.max_stack.is_some_and(|most| column.height > most) {
        return Err("has more pieces than `max_stack`");
    }
    if footing.ceiling < base + rise + params.robot_height() - EPS {
        return Err("has too little headroom");
    }
    let low = Edge { height: base, highest: base, is_wedges_high_end: false };
    let high = Edge { height: base + rise, highest: base + rise, is_wedges_high_end: is_wedge };
    Ok(match column.top {
        Top::Block => [high, high],
        Top::WedgeUp => [low, high],
        Top::WedgeDown => [high, low],
    })
}

/// Rule 8.
fn check_step(params: &Params, one: Edge, other: Edge) -> Result<(), &'static str> {
    for (from, to) in [(one, other), (other, one)] {
        let climb = to.highest - from.height;
        if climb > params.cliff + EPS {
            return Err("too tall a step");
        }
        if from.is_wedges_high_end && climb > params.lip() + EPS {
            return Err("a step above `lip` at a wedge's high end");
        }
    }
    Ok(())
}

fn check_stated_heights(
    structure: &Structure,
    footings: &[Footing],
    landings: [f64; 2],
) -> Result<(), String> {
    let is_right = |stated: &f64, found: f64| (found - EPS..=found + EPS).contains(stated);
    for (number, (stated, Footing { ground: found, .. })) in
        (1..).zip(structure.ground.iter().zip(footings))
    {
        if !is_right(stated, *found) {
            return Err(format!(
                "its `ground` under column {number} is {stated} m, and the map's is {found} m"
            ));
        }
    }
    match structure.landings {
        Some(stated)
            if !stated.iter().zip(landings).all(|(stated, found)| is_right(stated, found)) =>
        {
            Err(format!("its `landings` are at {stated:?} m, and the map's at {landings:?} m"))
        }
        _ => Ok(()),
    }
}

/// Reads the map along one structure. Its ends are given as a distance past the origin, and the
/// sign of the way out from there.
struct Reader<'a> {
    cells: CellReader<'a>,
    columns: Rectangle,
}

impl Reader<'_> {
    fn landing(&self, end: f64, outward: f64, stated: f64) -> Result<Edge, &'static str> {
        let width = outward * self.columns.width;
        let [whole, outer_half] =
            [0.0, width / 2.0].map(|gap| self.columns.between(end + gap, end + width));
        let Landing { ground, highest } = self.cells.landing(whole, outer_half, stated)?;
        Ok(Edge { height: ground, highest, is_wedges_high_end: false })
    }

    /// Rule 9. With levels, a pose must be less than the robot's height from the landing's.
    fn anchor(
        &self,
        end: f64,
        outward: f64,
        landing: f64,
        column: &[Span],
    ) -> Result<Pose, &'static str> {
        let survey @ Survey { params, resolution, pose_side, regions, .. } = self.cells.survey;
        let holds = |pose: &Pose, span: &Span| {
            (pose.row..pose.row + pose_side).contains(&span.row)
                && span.start < pose.col + pose_side
                && pose.col < span.end
        };
        let on_its_level = |pixel: Pose| {
            let Some(joins) = &survey.joins else { return Some(pixel) };
            let (name, level) = joins.nearest(pixel, landing)?;
            (!joins.has_headroom((level.ground - landing).abs(), 0.0)).then_some(name)
        };
        (0..)
            .map(|halves| (params.block + f64::from(halves) * resolution) / 2.0)
            .take_while(|distance| *distance <= params.block + EPS)
            .map(|distance| self.columns.point(end + outward * distance, 0.0))
            .map_while(|point| survey.nearest_pose(point))
            .filter(|pixel| !column.iter().any(|span| holds(pixel, span)))
            .filter_map(on_its_level)
            .find(|pose| regions.at(*pose).is_some())
            .filter(|pose| survey.surface_at(*pose).is_some())
            .ok_or("leads onto no surface")
    }
}
