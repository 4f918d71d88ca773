//! Builds a mesh from polygons.

use earcut::Earcut;
use glam::{DMat4, DVec3};

use super::Reading;
use crate::content::{Cloud, Content, Mesh, is_usable};
use crate::error::{Result, require};
use crate::{Axis, limits};

/// Ear clipping can take time quadratic in this.
const MOST_CORNERS: usize = 10_000;
/// Fewer points than this beside a mesh are leftovers, and no scan.
const FEWEST_POINTS: usize = 100;
/// A part that is smaller than this share of its distance from the origin has no size.
const SPECK: f64 = 1e-10;

impl Mesh {
    pub(super) fn new(up: Axis) -> Self {
        Self {
            vertices: Vec::new(),
            triangles: Vec::new(),
            units: None,
            up,
            up_is_stated: false,
            is_upright: false,
        }
    }

    pub(super) fn push_vertex(&mut self, vertex: DVec3) -> Result<()> {
        if self.vertices.len() >= limits::MAX_POINTS {
            limits::triangles(self.vertices.len() as u64 / 3 + 1)?;
        }
        self.vertices.push(vertex);
        Ok(())
    }

    /// Adds another mesh, moved by `place`. What faced out still does, even in a mirror.
    pub(super) fn append(&mut self, other: &Self, place: DMat4) -> Result<()> {
        // Exporters hide a part by scaling it to nothing, and may leave it anywhere.
        if other.has_no_size(place) {
            return Ok(());
        }
        let (first, is_mirrored) = (self.vertices.len() as u32, place.determinant() < 0.0);
        other
            .vertices
            .iter()
            .try_for_each(|vertex| self.push_vertex(place.transform_point3(*vertex)))?;
        other.triangles.iter().try_for_each(|triangle| {
            let [a, b, c] = triangle.map(|corner| first + corner);
            self.push_face(&if is_mirrored { [a, c, b] } else { [a, b, c] })
        })
    }

    /// Whether `place` leaves none of the triangles an area.
    fn has_no_size(&self, place: DMat4) -> bool {
        let is_speck = |triangle: &[u32; 3]| {
            let [a, b, c] =
                triangle.map(|corner| place.transform_point3(self.vertices[corner as usize]));
            (b - a).cross(c - a).length().sqrt() <= SPECK * a.abs().max_element()
        };
        !self.triangles.is_empty() && self.triangles.iter().all(is_speck)
    }

    /// The vertices that no face uses.
    pub(super) fn loose_vertices(&self) -> Vec<DVec3> {
        let mut is_loose = vec![true; self.vertices.len()];
        self.triangles.iter().flatten().for_each(|corner| is_loose[*corner as usize] = false);
        self.vertices
            .iter()
            .zip(is_loose)
            .filter_map(|(vertex, is_loose)| is_loose.then_some(*vertex))
            .collect()
    }

    /// The mesh, or else the points that came with it if those are the scene and it is a marker.
    pub(super) fn or_cloud(self, points: Vec<DVec3>, reading: &mut Reading) -> Result<Content> {
        let cloud = Cloud { units: self.units, ..Cloud::of(points)? };
        let (points, triangles) = (cloud.points.len(), self.triangles.len());
        if triangles == 0 {
            return Ok(Content::Cloud(cloud));
        }
        if points < FEWEST_POINTS.max(triangles) {
            return Ok(Content::Mesh(self));
        }
        let corners = self.triangles.iter().flatten().map(|corner| self.vertices[*corner as usize]);
        let is_scan = 2.0 * width(cloud.points.iter().copied()) > width(corners);
        let (kept, lost) = if is_scan { ("points", "triangles") } else { ("triangles", "points") };
        reading.doubts.push(format!(
            "The file has both {points} points and {triangles} triangles. The {kept} are read, and \
             the {lost} are left out."
        ));
        Ok(if is_scan { Content::Cloud(cloud) } else { Content::Mesh(self) })
    }

    /// Adds a polygon, which may be concave, as triangles. Points and lines add nothing.
    pub(super) fn push_face(&mut self, corners: &[u32]) -> Result<()> {
        let count = self.vertices.len();
        for &corner in corners {
            require!((corner as usize) < count, "a face uses a vertex past the last of {count}");
            require!(
                is_usable(self.vertices[corner as usize]),
                "a face has a corner that is not a usable number"
            );
        }
        require!(
            corners.len() <= MOST_CORNERS,
            "a face has over {MOST_CORNERS} corners: triangulate it"
        );
        limits::triangles((self.triangles.len() + corners.len().saturating_sub(2)) as u64)?;
        if corners.len() <= 3 || !self.push_concave(corners) {
            let fan = corners.windows(2).skip(1).map(|side| [corners[0], side[0], side[1]]);
            self.triangles.extend(fan);
        }
        Ok(())
    }

    /// Adds nothing, and returns false, if a fan from the first corner will do.
    fn push_concave(&mut self, corners: &[u32]) -> bool {
        let at = |corner: u32| self.vertices[corner as usize] - self.vertices[corners[0] as usize];
        let fan = || corners.windows(2).skip(1).map(|side| at(side[0]).cross(at(side[1])));
        let Some(normal) = fan().sum::<DVec3>().try_normalize() else { return false };
        if fan().all(|part| part.dot(normal) >= 0.0) {
            return false;
        }
        let (across, along) = normal.any_orthonormal_pair();
        let outline =
            corners.iter().map(|corner| [across, along].map(|axis| at(*corner).dot(axis)));
        let mut ears: Vec<u32> = Vec::new();
        Earcut::new().earcut(outline, &[], &mut ears);
        for ear in ears.chunks_exact(3) {
            let [a, b, c] = [0, 1, 2].map(|index| corners[ear[index] as usize]);
            let faces_out = (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) >= 0.0;
            self.triangles.push(if faces_out { [a, b, c] } else { [a, c, b] });
        }
        // Ear clipping drops triangles of no area, and a polygon of n corners counts as n - 2.
        let dropped = (corners.len() - 2).saturating_sub(ears.len() / 3);
        self.triangles.extend(std::iter::repeat_n([corners[0]; 3], dropped));
        true
    }
}

fn width(points: impl Iterator<Item = DVec3>) -> f64 {
    let empty = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    let (low, high) = points.fold(empty, |(low, high), point| (low.min(point), high.max(point)));
    low.distance(high)
}
