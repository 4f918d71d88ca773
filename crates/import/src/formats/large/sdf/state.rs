//! The `<state>` of a world that Gazebo Classic saved. It keeps apart from the models where they
//! were moved to and how they were resized, and it wins over them.

use std::collections::BTreeMap;

use glam::{DMat4, DVec3};
use roxmltree::Node;

use super::model::Pose;
use super::parse::check_depth;
use crate::error::Result;
use crate::formats::large::xml::{self, children};

/// Of a world or a model. Every pose is in the world's frame, however deep its model lies.
#[derive(Default)]
pub(super) struct State {
    pub pose: Option<DMat4>,
    /// It resizes each shape of the model's own links about its own origin, and moves nothing.
    pub scale: Option<DVec3>,
    pub links: BTreeMap<String, DMat4>,
    pub models: BTreeMap<String, State>,
}

impl State {
    pub fn of(node: Node, depth: usize) -> Result<Self> {
        check_depth(depth)?;
        let name = |node: Node| node.attribute("name").unwrap_or_default().to_owned();
        let scale = DVec3::from(xml::field(node, "scale", [1.0; 3])?);
        let mut state = Self {
            pose: Pose::of(node)?.map(|pose| pose.transform),
            // Gazebo ignores a negative scale.
            scale: (scale.min_element() >= 0.0).then_some(scale),
            ..Self::default()
        };
        for link in children(node, "link") {
            state.links.extend(Pose::of(link)?.map(|pose| (name(link), pose.transform)));
        }
        for model in children(node, "model") {
            state.models.insert(name(model), Self::of(model, depth + 1)?);
        }
        Ok(state)
    }
}
