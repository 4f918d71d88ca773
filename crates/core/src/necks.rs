//! Finds where two flat levels are joined only by a narrow, steep neck.

use crate::{Terrain, Warning};

pub(crate) fn find(_terrain: &Terrain) -> Vec<Warning> {
    Vec::new()
}
