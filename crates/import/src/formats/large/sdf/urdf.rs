//! A URDF that a world includes, with its joints at 0. Its root link is the model's frame.

use roxmltree::Node;

use super::model::{Model, Pose, moved};
use super::parse::{Context, Parser, refuse_xacro};
use crate::error::Result;
use crate::formats::large::xml::{self, child, children};

impl Parser<'_, '_> {
    pub fn urdf(&mut self, robot: Node, context: Context) -> Result<Model> {
        robot.descendants().try_for_each(refuse_xacro)?;
        self.reading.doubts.push(format!(
            "{} is a URDF model. It is part of the map, with its joints at 0.",
            context.file
        ));
        let name = |node: Node| node.attribute("name").unwrap_or_default().to_owned();
        let mut model = Model { name: name(robot), ..Model::default() };
        // A link's frame is that of the joint whose child it is.
        for joint in children(robot, "joint") {
            let link = |end| {
                let name = child(joint, end).and_then(|end| end.attribute("link"));
                name.map(str::to_owned).ok_or_else(|| xml::at(joint, &format!("has no {end} link")))
            };
            model
                .frames
                .insert(link("child")?, Pose { relative_to: link("parent")?, ..origin(joint)? });
        }
        for link in children(robot, "link") {
            let pose = model.frames.entry(name(link)).or_default().clone();
            model.links.push(self.link(link, pose, origin, context)?);
        }
        Ok(model)
    }
}

fn origin(parent: Node) -> Result<Pose> {
    let Some(node) = child(parent, "origin") else { return Ok(Pose::default()) };
    let transform = moved(xml::field(node, "xyz", [0.0; 3])?, xml::field(node, "rpy", [0.0; 3])?);
    Ok(Pose { transform, ..Pose::default() })
}
