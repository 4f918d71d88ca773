//! Gazebo's SDFormat: a world or a model, with the meshes and models that were given with it.

mod addresses;
mod geometry;
mod heightmap;
#[cfg(test)]
mod hulls;
mod model;
mod parse;
mod polylines;
mod solids;
mod state;
mod urdf;
mod worlds;

use glam::{DMat4, DVec2, DVec3};
use model::{Model, Solid};
use parse::Parser;
use state::State;

pub(in crate::formats) use addresses::{companions, missing_companions};
pub(in crate::formats) use worlds::choose_world;

use crate::content::Mesh;
use crate::error::{Result, fault, listed, require};
use crate::formats::{InputFile, Reading};
use crate::{Axis, Unit};

/// Includes can repeat each other, so that a few small files hold billions of parts.
const MOST_PARTS: usize = 1_000_000;
/// A ground plane is cut this far around the rest, in metres, and further by the height of the rest
/// up to the second figure. That leaves room for a ramp and its landing.
const MARGIN: f64 = 1.0;
const TALLEST_CLIMB: f64 = 2.0;

/// A plane's frame in the world's, and its size.
type Plane = (DMat4, DVec2);

pub(super) fn read(file: &InputFile, files: &[InputFile], reading: &mut Reading) -> Result<Mesh> {
    let mut parser = Parser::new(files, reading);
    let (top, state) = parser.top(file)?;
    let [missing, guessed] =
        [parser.missing, parser.guessed].map(|all| listed(&Vec::from_iter(all)));
    let advice = "open the folder that holds them together with the world. Nothing is fetched";
    let (mut mesh, planes) = place_all(&top, &state).map_err(|error| {
        // A frame that is missing is most often one of a model that is.
        if missing.is_empty() { error } else { fault!("{error}. It needs {missing}: {advice}") }
    })?;
    if !missing.is_empty() {
        require!(!mesh.triangles.is_empty(), "it needs {missing}: {advice}");
        reading
            .doubts
            .push(format!("Parts are missing from the map: {missing}. To add them, {advice}."));
    }
    if !guessed.is_empty() {
        reading
            .doubts
            .push(format!("Files of the same name stand in for missing ones: {guessed}."));
    }
    let solid_triangles = mesh.triangles.len();
    for (place, size) in planes {
        let corners = mesh.triangles[..solid_triangles].iter().flatten();
        let points = corners.map(|corner| mesh.vertices[*corner as usize]);
        let (low, high) = worth_keeping(points, place, size.extend(0.0) / 2.0);
        if low.x < high.x && low.y < high.y {
            mesh.append(&solids::rectangle(low.truncate(), high.truncate()), place)?;
        }
        if (high - low).truncate() != size {
            reading
                .notes
                .push("The ground plane is cut to what stands on it, with a margin.".into());
        }
    }
    Ok(mesh)
}

/// All solids as one mesh in the world's frame, and the planes, which have yet to be cut.
fn place_all(top: &Model, state: &State) -> Result<(Mesh, Vec<Plane>)> {
    let mut world = Mesh { units: Some(Unit::METRES), is_upright: true, ..Mesh::new(Axis::Z) };
    let (mut planes, mut parts, unsaved) = (Vec::new(), 0, State::default());
    let mut open = vec![(top, DMat4::IDENTITY, state)];
    while let Some((model, place, state)) = open.pop() {
        let link_parts: usize = model.links.iter().map(|link| 1 + link.shapes.len()).sum();
        parts += 1 + link_parts + model.members.len();
        require!(parts <= MOST_PARTS, "its models include each other too often: simplify it");
        let scale = state.scale.unwrap_or(DVec3::ONE);
        for link in model.links.iter().filter(|link| !link.shapes.is_empty()) {
            let link_place = match state.links.get(&link.name) {
                Some(saved) => *saved,
                None => place * model.resolve(&link.pose)?,
            };
            for shape in &link.shapes {
                let place = link_place * model.offset_of(shape, link)?;
                match &shape.solid {
                    Solid::Mesh { mesh, fit, resizing } => {
                        world.append(mesh, place * resizing.by(scale) * *fit)?;
                    }
                    Solid::Plane { turn, size } => planes.push((place * *turn, *size)),
                }
            }
        }
        for member in &model.members {
            let saved = state.models.get(&member.name).unwrap_or(&unsaved);
            let place = match saved.pose {
                Some(saved) => saved,
                None => place * model.place_of(member)?,
            };
            // The links of a merged model are saved as the outer model's own.
            open.push((&member.model, place, if member.is_merged { state } else { saved }));
        }
    }
    Ok((world, planes))
}

/// The corners of the part of a plane that lies near these points, in the plane's own frame.
fn worth_keeping(points: impl Iterator<Item = DVec3>, place: DMat4, half: DVec3) -> (DVec3, DVec3) {
    let back = place.inverse();
    let seen = points.map(|point| back.transform_point3(point));
    let bounds = seen.map(|point| (point, point)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = bounds.unwrap_or_default();
    let margin = MARGIN + high.z.clamp(0.0, TALLEST_CLIMB);
    ((low - margin).max(-half), (high + margin).min(half))
}
