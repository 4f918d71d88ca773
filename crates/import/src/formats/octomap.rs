//! OctoMap's trees: .bt, with two bits for each child, and .ot, with a log-odds for each node.
//!
//! Both list nodes depth first. Bits 0, 1 and 2 of a child's number mean greater x, y and z.

use glam::{DVec3, IVec3};

use super::{Reading, text};
use crate::content::{Cloud, Content, Voxels};
use crate::error::{Error, Result, fault, quoted, require};
use crate::{Unit, limits};

const BINARY: &str = "# Octomap OcTree binary file";
const FULL: &str = "# Octomap OcTree file";
/// The root's side, in voxels. It is centred on the origin.
const ROOT_SIDE: i32 = 1 << 16;

pub(super) fn matches(start: &str) -> bool {
    start.starts_with(BINARY) || start.starts_with(FULL)
}

/// What a file's header or a ROS message says of a tree, and its nodes.
pub(super) struct Tree<'a> {
    pub is_binary: bool,
    /// The name of its class.
    pub id: String,
    /// Of a voxel, in metres.
    pub side: f64,
    /// Their count, which a message does not state.
    pub nodes: Option<usize>,
    pub data: &'a [u8],
}

#[derive(Clone, Copy)]
struct Cube {
    corner: IVec3,
    side: i32,
}

struct Walk<'a, 'b> {
    rest: &'a [u8],
    length: usize,
    nodes: usize,
    occupied: Vec<Cube>,
    voxels: u64,
    reading: &'a mut Reading<'b>,
}

pub(super) fn read(mut bytes: &[u8], reading: &mut Reading) -> Result<Content> {
    let is_binary = bytes.starts_with(BINARY.as_bytes());
    let (mut id, mut size, mut side) = (String::new(), None, None);
    loop {
        let line = text::take_line(&mut bytes).ok_or_else(|| fault!("the header is cut short"))?;
        match line.split_whitespace().take(2).collect::<Vec<_>>()[..] {
            ["data"] => break,
            ["id", name] => id = name.to_owned(),
            ["size", count] => size = count.parse::<usize>().ok(),
            ["res", metres] => side = text::number(metres),
            _ => {}
        }
    }
    let side = side.ok_or_else(|| fault!("the header has no usable res"))?;
    let size = size.ok_or_else(|| fault!("the header has no size"))?;
    require!(size > 0, "the tree is empty");
    Tree { is_binary, id, side, nodes: Some(size), data: bytes }.content(reading)
}

impl Tree<'_> {
    pub fn content(&self, reading: &mut Reading) -> Result<Content> {
        let side = self.side;
        require!((1e-6..1e6).contains(&side), "the tree has no usable resolution");
        let mut walk = Walk {
            rest: self.data,
            length: self.data.len(),
            nodes: 1,
            occupied: Vec::new(),
            voxels: 0,
            reading,
        };
        let root = Cube { corner: IVec3::splat(-ROOT_SIDE / 2), side: ROOT_SIDE };
        match self.id.as_str() {
            _ if self.is_binary => walk.binary(root)?,
            "OcTree" | "OcTreeStamped" | "1" => walk.full(root, 0)?,
            "ColorOcTree" => walk.full(root, 3)?,
            other => return Err(fault!("the tree is a {}: convert it to .bt", quoted(other))),
        }
        match self.nodes {
            Some(size) => {
                require!(
                    walk.nodes == size,
                    "the tree is damaged: it has {} nodes, not {size}",
                    walk.nodes
                );
            }
            None => {
                require!(walk.rest.is_empty(), "the tree is damaged: it ends before its data do");
            }
        }
        require!(!walk.occupied.is_empty(), "the tree has no occupied voxels");
        let mut points = Vec::with_capacity(walk.voxels as usize);
        for Cube { corner, side: n } in walk.occupied.iter().copied() {
            let voxels =
                (0..n * n * n).map(|at| corner + IVec3::new(at % n, at / n % n, at / n / n));
            points.extend(voxels.map(|voxel| (DVec3::from(voxel) + 0.5) * side));
        }
        let voxels = Some(Voxels { side, occupied_leaves: walk.occupied.len() });
        Ok(Content::Cloud(Cloud { points, units: Some(Unit::METRES), voxels, ..Cloud::default() }))
    }
}

impl Walk<'_, '_> {
    fn binary(&mut self, cube: Cube) -> Result<()> {
        let bits = self.rest.split_off(..2).ok_or_else(cut_short)?;
        let bits = u16::from_le_bytes([bits[0], bits[1]]);
        for number in 0..8 {
            match bits >> (2 * number) & 0b11 {
                0b00 => {}
                0b01 => _ = self.child(cube, number)?,
                0b10 => self.child(cube, number).and_then(|child| self.occupy(child))?,
                _ => self.child(cube, number).and_then(|child| self.binary(child))?,
            }
        }
        Ok(())
    }

    /// `extra` is the number of bytes between a node's log-odds and its mask of children.
    fn full(&mut self, cube: Cube, extra: usize) -> Result<()> {
        let node = self.rest.split_off(..5 + extra).ok_or_else(cut_short)?;
        let log_odds = f32::from_le_bytes([node[0], node[1], node[2], node[3]]);
        let children = node[4 + extra];
        if children == 0 && log_odds >= 0.0 {
            return self.occupy(cube);
        }
        for number in (0..8).filter(|number| children >> number & 1 == 1) {
            self.child(cube, number).and_then(|child| self.full(child, extra))?;
        }
        Ok(())
    }

    fn child(&mut self, cube: Cube, number: i32) -> Result<Cube> {
        require!(cube.side > 1, "the tree is damaged: it is more than 16 levels deep");
        self.nodes += 1;
        self.reading.advance(|| 1.0 - self.rest.len() as f64 / self.length as f64);
        let side = cube.side / 2;
        let offset = IVec3::new(number & 1, number >> 1 & 1, number >> 2);
        Ok(Cube { corner: cube.corner + offset * side, side })
    }

    fn occupy(&mut self, cube: Cube) -> Result<()> {
        self.voxels += (cube.side as u64).pow(3);
        require!(
            self.voxels <= limits::MAX_POINTS as u64,
            "the tree is damaged, or has over the limit of {} occupied voxels",
            limits::MAX_POINTS
        );
        self.occupied.push(cube);
        Ok(())
    }
}

fn cut_short() -> Error {
    fault!("the tree is cut short")
}
