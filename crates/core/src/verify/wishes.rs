//! The pins and zones that a plan states.

use super::placed::Placed;
use super::rectangle::Rectangle;
use super::survey::place;
use crate::model::{Plan, Structure, Zone};

pub(super) fn check(plan: &Plan, placed: &[Placed]) -> Result<(), String> {
    for (number, pin) in (1..).zip(&plan.pins) {
        let is_at_the_pin = |built: &Placed| {
            let ([along, beside], [from, to]) =
                (built.columns.locate(pin.at), built.with_landings.extent);
            built.number - 1 == pin.structure as usize
                && (from..=to).contains(&along)
                && beside.abs() <= plan.params.block
        };
        if !placed.iter().any(is_at_the_pin) {
            return Err(format!("the structure of pin {number} is not at {}", place(pin.at)));
        }
    }
    for (number, zone) in (1..).zip(&plan.keep_out) {
        if !zone.is_a_rectangle() {
            return Err(format!("keep-out zone {number} is no rectangle"));
        }
        let mut structures = (1..).zip(&plan.structures);
        if let Some((inside, _)) = structures.find(|(_, built)| stands_in(zone, built, plan)) {
            return Err(format!("structure {inside} stands in keep-out zone {number}"));
        }
    }
    Ok(())
}

/// A structure's `ground` has been checked. One that gives none is in a zone of any height.
fn stands_in(zone: &Zone, structure: &Structure, plan: &Plan) -> bool {
    let [left, top, right, bottom] = zone.area;
    let area = Rectangle {
        origin: [0.0, top.midpoint(bottom)],
        direction: [1.0, 0.0],
        width: bottom - top,
        extent: [left, right],
    };
    let (&Structure { origin, direction, .. }, params) = (structure, &plan.params);
    structure.columns.iter().enumerate().any(|(at, column)| {
        let extent = [at, at + 1].map(|border| border as f64 * params.block_length());
        let is_at_its_height =
            |ground: &f64| zone.is_at_the_height_of(*ground, column.height, params);
        Rectangle { origin, direction, width: params.block, extent }.overlaps(&area)
            && structure.ground.get(at).is_none_or(is_at_its_height)
    })
}
