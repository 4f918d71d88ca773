//! Everything that a plan is made from, in a form that can be edited, stored and shared.
//!
//! ```
//! use stepstool_scene::Scene;
//!
//! let scene = Scene::from_gallery("checkerboard", 7)?;
//! let link = scene.to_link()?;
//! assert_eq!(Scene::from_link(&link)?.height_map()?.heights().dim(), (72, 72));
//! # Ok::<(), stepstool_scene::Error>(())
//! ```

mod edit;
mod error;
pub mod export;
mod file;
mod gallery;
mod ground;
mod link;
mod packing;
mod painting;
mod robot;
mod scene;
mod stacks;
mod view;

pub use edit::Edit;
pub use error::Error;
pub use file::is_scene_file;
pub use gallery::{GalleryEntry, checkerboard, gallery};
pub use ground::{Ground, StoredMap};
pub use link::CHAT_LINK_LENGTH;
pub use robot::{Body, Robot, kit_advice, robots};
pub use scene::Scene;
pub use view::View;
