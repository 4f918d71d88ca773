//! Finds the floor of a scan, and so which way is up.
//!
//! Planes are fitted to small patches, and vote by their normals. One plane through all the points
//! would lie along a staircase, not along its treads.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use super::quantile;
use super::upright::Bounds;
use crate::Axis;

/// Normals within 8° agree.
const AGREEMENT: f64 = 0.990;
/// A floor within 2° of an axis needs no levelling.
const LEVEL: f64 = 0.999_39;

#[derive(Debug, Clone, Copy)]
pub(super) struct Plane {
    pub point: DVec3,
    pub normal: DVec3,
}

/// The flat parts of a scene, each of about the same area, in the file's coordinates.
pub(super) struct Patches {
    planes: Vec<Plane>,
    side: f64,
    pub bounds: Bounds,
}

impl Patches {
    /// There must be one point at least. `voxel` is the pitch of the lattice that they lie on, if
    /// any: a patch of only a few voxels would always face along an axis.
    pub fn of(points: &[DVec3], voxel: f64) -> Self {
        let bounds = bulk_of(points);
        let mut side = (bounds.size().max_element() / 48.0).max(8.0 * voxel).max(1e-9);
        let mut planes = fit_patches(points, side);
        // A sparse scan needs larger patches.
        for _ in 0..3 {
            if planes.len() < 100 {
                let larger = fit_patches(points, 2.0 * side);
                if larger.len() > planes.len() {
                    (planes, side) = (larger, 2.0 * side);
                } else if planes.is_empty() {
                    side *= 2.0;
                }
            }
        }
        Self { planes, side, bounds }
    }

    fn facing(&self, direction: DVec3, agreement: f64) -> impl Iterator<Item = &Plane> {
        self.planes.iter().filter(move |plane| plane.normal.dot(direction).abs() >= agreement)
    }

    /// The floor whose normal is within about 50° of `up`. Its normal points upward.
    pub fn floor(&self, up: DVec3) -> Option<Plane> {
        // Ties go to the flatter, as a wall may be as large as the floor.
        self.best_plane(
            up,
            |normal| if normal.dot(up) > 0.64 { normal.dot(up).powi(2) } else { 0.0 },
        )
    }

    /// The floor of a scan in a camera's frame, if that is what this is: all of it lies in a cone
    /// along z, and a large plane faces the origin from below.
    pub fn floor_before_camera(&self, points: &[DVec3]) -> Option<Plane> {
        let ahead = DVec3::Z * (self.bounds.low.z + self.bounds.high.z).signum();
        let in_view =
            |point: &&DVec3| point.truncate().abs().max_element() < 1.3 * point.dot(ahead);
        if points.iter().filter(in_view).count() * 1000 < points.len() * 995 {
            return None;
        }
        // Optical frames have y down and z ahead; those of graphics have y up and z behind.
        let top = DVec3::NEG_Y * ahead.z;
        let pitched = (2.0 * top - ahead).normalize();
        let weight =
            |normal: DVec3| if normal.dot(top) > -0.2 { normal.dot(pitched).powi(2) } else { 0.0 };
        let floor = self.best_plane(pitched, weight)?;
        // A level scene that merely lies on the z axis has its things on the far side of its floor.
        let beyond = |sign: f64| {
            let is_beyond =
                |point: &&DVec3| sign * (**point - floor.point).dot(floor.normal) > self.side;
            points.iter().filter(is_beyond).count()
        };
        let is_square_on = floor.normal.z.abs() > 0.985;
        let is_world = is_square_on && ahead.z > 0.0 && beyond(-1.0) >= beyond(1.0);
        (floor.normal.dot(floor.point) < 0.0 && !is_world).then_some(floor)
    }

    /// z, unless the scan is plainly flat along another axis.
    pub fn likeliest_up(&self) -> Axis {
        let (size, votes) =
            (self.bounds.size(), |axis: Axis| self.facing(axis.vector(), 0.9).count());
        let is_up = |axis: &Axis| {
            votes(*axis) > 3 * votes(Axis::Z) + 10 && size.dot(axis.vector()) < size.z
        };
        [Axis::Y, Axis::X]
            .into_iter()
            .filter(is_up)
            .max_by_key(|axis| votes(*axis))
            .unwrap_or(Axis::Z)
    }

    /// Whether the floor is tilted, and is not just a large ramp in a level scene.
    pub fn needs_levelling(&self, floor: &Plane, up: DVec3) -> bool {
        let on_floor = self.facing(floor.normal, LEVEL).count();
        let parallel = self.facing(floor.normal, AGREEMENT).count();
        floor.normal.dot(up) < LEVEL
            && 4 * self.facing(up, LEVEL).count() < on_floor
            && 2 * parallel > self.facing(floor.normal, 0.8).count()
            && parallel >= 12
    }

    /// The largest plane of the direction with the most weighted votes, its normal towards `up`.
    fn best_plane(&self, up: DVec3, weight: impl Fn(DVec3) -> f64) -> Option<Plane> {
        let towards = |normal: DVec3, up: DVec3| normal * normal.dot(up).signum();
        let tried = self.planes.iter().step_by(self.planes.len() / 500 + 1);
        let scored = tried
            .map(|plane| towards(plane.normal, up))
            .map(|normal| (weight(normal) * self.facing(normal, AGREEMENT).count() as f64, normal));
        let (_, mut normal) =
            scored.filter(|(score, _)| *score > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
        for _ in 0..3 {
            let agreeing =
                self.facing(normal, AGREEMENT).map(|plane| towards(plane.normal, normal));
            normal = agreeing.sum::<DVec3>().try_normalize()?;
        }
        let mut level: Vec<DVec3> =
            self.facing(normal, AGREEMENT).map(|plane| plane.point).collect();
        level.sort_by(|a, b| a.dot(normal).total_cmp(&b.dot(normal)));
        let layer = |start: usize| {
            let top = level[start].dot(normal) + self.side / 2.0;
            &level[start..level.partition_point(|point| point.dot(normal) <= top)]
        };
        // The lowest layer that is nearly the largest: a ceiling may be larger than the floor.
        let largest = (0..level.len()).map(|start| layer(start).len()).max()?;
        let lowest = (0..level.len()).find(|start| 2 * layer(*start).len() >= largest)?;
        let layer =
            (lowest..lowest + layer(lowest).len()).map(layer).max_by_key(|layer| layer.len())?;
        let point = layer.iter().sum::<DVec3>() / layer.len() as f64;
        // The whole layer gives a truer normal than its patches, unless it is only a strip.
        let fitted = fit(layer).map(|plane| towards(plane.normal, normal));
        Some(Plane {
            point,
            normal: fitted.filter(|fitted| fitted.dot(normal) > LEVEL).unwrap_or(normal),
        })
    }
}

/// The bounds of all but the outermost hundredth on each side.
pub(super) fn bulk_of(points: &[DVec3]) -> Bounds {
    let ranges = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        [0.01, 0.99].map(|share| quantile(&mut values, share))
    });
    let [low, high] = [0, 1].map(|end| DVec3::from(ranges.map(|range| range[end])));
    Bounds { low, high }
}

fn fit_patches(points: &[DVec3], side: f64) -> Vec<Plane> {
    let mut cubes: BTreeMap<[i64; 3], Vec<DVec3>> = BTreeMap::new();
    for point in points {
        // An odd offset, so that a floor at a round height does not lie between two cubes.
        cubes.entry((*point / side + 0.37).floor().as_i64vec3().into()).or_default().push(*point);
    }
    cubes.values().filter_map(|points| fit(points)).collect()
}

/// The plane through points that are flat, and not along one line.
fn fit(points: &[DVec3]) -> Option<Plane> {
    if points.len() < 6 {
        return None;
    }
    let point = points[0]
        + points.iter().map(|other| *other - points[0]).sum::<DVec3>() / points.len() as f64;
    let outer =
        |offset: DVec3| DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    let spread: DMat3 = points.iter().map(|other| outer(*other - point)).sum();
    let spread = spread / (spread.x_axis.x + spread.y_axis.y + spread.z_axis.z);
    // The adjugate's greatest eigenvector is the spread's least, and powers of it bring that out.
    let [x, y, z] = [spread.x_axis, spread.y_axis, spread.z_axis];
    let columns = [y.cross(z), z.cross(x), x.cross(y)];
    let adjugate = DMat3::from_cols(columns[0], columns[1], columns[2]);
    let start =
        columns.into_iter().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let normal = (0..4).try_fold(start, |normal, _| (adjugate * normal).try_normalize())?;
    let (thickness, breadth) = (normal.dot(spread * normal), normal.dot(adjugate * normal));
    (breadth > 0.05 && thickness < 0.2 * breadth).then_some(Plane { point, normal })
}
