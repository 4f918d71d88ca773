//! From a `<geometry>` to a solid. A mesh that is used many times is read once.

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::{DMat4, DQuat, DVec2, DVec3};
use roxmltree::Node;

use super::model::{Resizing, Solid};
use super::parse::{Context, Parser, within};
use super::{heightmap, polylines, solids};
use crate::content::{Content, Meaning, Mesh};
use crate::error::{Result, fault};
use crate::formats::detect::{Format, Large, detect};
use crate::formats::large::xml::{self, child, children, name};
use crate::formats::{InputFile, basic, large};
use crate::{Unit, limits};

/// Of several in one geometry, sdformat takes the first in this order.
const KINDS: [&str; 10] = [
    "box",
    "capsule",
    "cone",
    "cylinder",
    "ellipsoid",
    "plane",
    "sphere",
    "mesh",
    "heightmap",
    "polyline",
];

/// The meshes that have been made so far.
#[derive(Default)]
pub(super) struct Meshes<'a> {
    of_files: BTreeMap<&'a str, Rc<Mesh>>,
    primitives: BTreeMap<&'static str, Rc<Mesh>>,
    /// In the meshes that are made for one shape alone.
    triangles: u64,
}

impl Meshes<'_> {
    fn primitive(&mut self, name: &'static str, make: fn() -> Mesh) -> Rc<Mesh> {
        self.primitives.entry(name).or_insert_with(|| Rc::new(make())).clone()
    }

    fn single(&mut self, mesh: Mesh) -> Result<Rc<Mesh>> {
        self.triangles += mesh.triangles.len() as u64;
        limits::triangles(self.triangles)?;
        Ok(Rc::new(mesh))
    }
}

impl<'a> Parser<'a, '_> {
    /// The solid of a collision or a visual. What it leaves out has the specification's default.
    pub fn solid(&mut self, part: Node, context: Context) -> Result<Option<Solid>> {
        let Some(geometry) = child(part, "geometry") else { return Ok(None) };
        let is_shape = |node: &Node| node.is_element() && !xml::is_custom(*node);
        let known = KINDS.iter().find_map(|kind| child(geometry, kind));
        let Some(node) = known.or_else(|| geometry.children().find(is_shape)) else {
            return Ok(None);
        };
        let number = |tag, default| xml::field(node, tag, [default]).map(|[number]| number);
        let sides = |tag| xml::field(node, tag, [1.0; 3]).map(DVec3::from);
        let round = || {
            let radius = number("radius", 1.0)?;
            number("length", 1.0).map(|length| DVec3::new(radius, radius, length))
        };
        let (mesh, scale) = match name(node) {
            "box" => (self.meshes.primitive("cube", solids::cube), sides("size")?),
            "ellipsoid" => (self.meshes.primitive("ball", solids::ball), sides("radii")?),
            "sphere" => {
                (self.meshes.primitive("ball", solids::ball), DVec3::splat(number("radius", 1.0)?))
            }
            "cylinder" => (self.meshes.primitive("cylinder", solids::cylinder), round()?),
            "cone" => (self.meshes.primitive("cone", solids::cone), round()?),
            "capsule" => {
                let capsule = solids::capsule(number("radius", 0.5)?, number("length", 1.0)?);
                (self.meshes.single(capsule)?, DVec3::ONE)
            }
            "polyline" => {
                let outlines =
                    children(geometry, "polyline").map(outline).collect::<Result<_>>()?;
                let prisms = self.meshes.single(polylines::extrude(outlines)?)?;
                (prisms, DVec3::ONE.with_z(number("height", 1.0)?))
            }
            "mesh" => {
                let Some(mesh) = self.mesh(node, context)? else { return Ok(None) };
                // Gazebo heeds a COLLADA file's unit, but not its up axis.
                let metres = mesh.units.map_or(1.0, Unit::metres);
                (mesh, sides("scale")? * metres)
            }
            "heightmap" => return self.heightmap(node, context),
            "plane" => return plane(node, name(part) == "collision").map(Some),
            "empty" => return Ok(None),
            other => {
                self.reading.doubts.push(format!("Geometry of the kind <{other}> is left out."));
                return Ok(None);
            }
        };
        let resizing = match name(node) {
            "sphere" => Resizing::Ball,
            "cylinder" => Resizing::Round,
            _ => Resizing::Free,
        };
        Ok(Some(Solid::Mesh { mesh, fit: DMat4::from_diagonal(scale.extend(1.0)), resizing }))
    }

    fn mesh(&mut self, node: Node, context: Context) -> Result<Option<Rc<Mesh>>> {
        if child(node, "submesh").is_some() {
            self.reading
                .doubts
                .push("Where a submesh is asked for, the whole mesh is used.".into());
        }
        let Some(file) = self.find(node, context)? else { return Ok(None) };
        if !self.meshes.of_files.contains_key(file.name) {
            let Content::Mesh(mesh) = self.content(&file)? else {
                return Err(within(&file, &fault!("there is no mesh: open it by itself")));
            };
            self.meshes.of_files.insert(file.name, Rc::new(mesh));
        }
        Ok(self.meshes.of_files.get(file.name).cloned())
    }

    fn heightmap(&mut self, node: Node, context: Context) -> Result<Option<Solid>> {
        let Some(file) = self.find(node, context)? else { return Ok(None) };
        let Content::Grid(grid) = self.content(&file)? else {
            return Err(within(&file, &fault!("there is no grid of heights: open it by itself")));
        };
        let size = child(node, "size").map(xml::array).transpose()?.map(DVec3::from);
        // To Gazebo every TIFF is an elevation model, even one of grey levels.
        let is_image =
            matches!(grid.meaning, Meaning::Grey { .. }) && detect(&file) != Format::Tiff;
        let ground = if is_image {
            heightmap::of_image(&grid, size)
        } else {
            heightmap::of_elevations(&grid, size, self.reading)
        };
        Ok(Some(Solid::Mesh {
            mesh: self.meshes.single(ground.map_err(|error| within(&file, &error))?)?,
            fit: DMat4::from_translation(xml::field(node, "pos", [0.0; 3])?.into()),
            resizing: Resizing::Free,
        }))
    }

    fn content(&mut self, file: &InputFile<'a>) -> Result<Content> {
        let parsed = match detect(file) {
            Format::Large(format @ (Large::Collada | Large::Jpeg | Large::Bmp)) => {
                large::parse(file, format, self.files, self.reading)
            }
            format => basic::parse(file, format, self.files, self.reading),
        };
        parsed.map(|(_, content)| content).map_err(|error| within(file, &error))
    }
}

fn outline(polyline: Node) -> Result<Vec<DVec2>> {
    children(polyline, "point").map(|point| xml::array(point).map(DVec2::from)).collect()
}

/// Things collide with a plane beyond its size, which only says how much of it is drawn.
fn plane(node: Node, is_collision: bool) -> Result<Solid> {
    let normal = DVec3::from(xml::field(node, "normal", [0.0, 0.0, 1.0])?);
    let turn = DQuat::from_rotation_arc(DVec3::Z, normal.normalize_or(DVec3::Z));
    let endless = [f64::INFINITY; 2];
    let size = if is_collision { endless } else { xml::field(node, "size", endless)? };
    Ok(Solid::Plane { turn: DMat4::from_quat(turn), size: size.into() })
}
