//! Compares samples of a topic's messages, to tell a map that is published again from scans that
//! add up, and a sensor that stands still from one that moves.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, I64Vec2, Vec3Swizzles};

use super::message::Body;
use super::names;

/// In metres. A SLAM's map has a point in each square of this side, however it is thinned.
const COARSE: f64 = 0.2;
/// In metres. A cloud with a point in each square of this side gains little from more.
const FINE: f64 = 0.03;
/// In metres. Changes are looked for in cubes of each side, to suit a desk and a street.
const CUBES: [f64; 6] = [0.1, 0.2, 0.4, 0.8, 1.6, 3.2];
/// A floor looks the same wherever the robot stands, so only a small share of a scan may change.
const CHANGED_SHARE: f64 = 0.04;
/// The natural logarithm of the odds against chance that a change must have: 150 to 1.
const SURE: f64 = 5.0;

/// Whether the last message shows all the ground that samples of the earlier ones do.
pub(super) fn is_whole_map(last: &Body, earlier: &[DVec3], topic: &str, is_fixed: bool) -> bool {
    if let Body::Grid(grid) = last {
        return earlier.iter().all(|point| grid.covers(point.xy()));
    }
    let repeated = share_shown(last, earlier, |point| point.to_array().map(f64::to_bits));
    let covered = |side: f64| share_shown(last, earlier, |point| square(point, side).to_array());
    if repeated >= 0.5 {
        // The points stay where they were, so ground that is missing was left behind by a window.
        covered(COARSE) >= 0.98
    } else if names::is_map(topic) {
        // Closing a loop moves a whole map a little.
        share_near(last, earlier) >= 0.9
    } else {
        is_fixed && !names::is_scan(topic) && covered(FINE) >= 0.95
    }
}

fn square(point: DVec3, side: f64) -> I64Vec2 {
    (point.xy() / side).floor().as_i64vec2()
}

/// The share of the earlier points that have the same key as some point of the last message.
fn share_shown<Key: Ord>(last: &Body, earlier: &[DVec3], key: impl Fn(DVec3) -> Key) -> f64 {
    let mut missing: BTreeSet<Key> = earlier.iter().map(|point| key(*point)).collect();
    for point in last.points() {
        missing.remove(&key(point));
    }
    share(earlier, |point| !missing.contains(&key(point)))
}

/// The share of the earlier points in or beside a coarse square that the last message has.
fn share_near(last: &Body, earlier: &[DVec3]) -> f64 {
    let mut shown = BTreeSet::new();
    shown.extend(last.points().map(|point| square(point, COARSE).to_array()));
    share(earlier, |point| {
        let [x, y] = square(point, COARSE).to_array();
        (x - 1..=x + 1).any(|x| shown.range([x, y - 1]..=[x, y + 1]).next().is_some())
    })
}

fn share(points: &[DVec3], holds: impl Fn(DVec3) -> bool) -> f64 {
    points.iter().filter(|point| holds(**point)).count() as f64 / points.len().max(1) as f64
}

/// Whether these scans, of which there are at most 32, show different scenes.
///
/// If nothing moves, each point of a cube is from any one scan by chance, however sparse the scans
/// are. So a cube with many points that whole scans lack has changed.
pub(super) fn scans_differ(scans: &[Vec<DVec3>]) -> bool {
    // A surface on a face between cubes flickers across it, but not in two grids that are offset.
    CUBES.iter().any(|side| [0.21, 0.71].iter().all(|offset| differ_in(scans, *side, *offset)))
}

fn differ_in(scans: &[Vec<DVec3>], side: f64, offset: f64) -> bool {
    let cube = |point: DVec3| (point / side + offset).floor().as_i64vec3().to_array();
    // For each cube: its count of points, and a bit for each scan that has some of them.
    let mut cubes: BTreeMap<[i64; 3], (u32, u32)> = BTreeMap::new();
    for (index, scan) in scans.iter().enumerate() {
        for point in scan {
            let (count, seen_by) = cubes.entry(cube(*point)).or_default();
            (*count, *seen_by) = (*count + 1, *seen_by | 1 << index);
        }
    }
    let all: usize = scans.iter().map(Vec::len).sum();
    cubes.retain(|_, (count, seen_by)| {
        let seeing = scans.iter().enumerate().filter(|(index, _)| *seen_by >> index & 1 == 1);
        let seeing_share = seeing.map(|(_, scan)| scan.len()).sum::<usize>() as f64 / all as f64;
        // Chance puts all the points in given scans with odds of share^count, and there are
        // 2^scans ways to give them. What a few scans alone lack was only hidden from them.
        let surprise = -f64::from(*count) * seeing_share.ln() - scans.len() as f64 * 2_f64.ln();
        seeing_share <= 0.75 && surprise > SURE
    });
    scans.iter().any(|scan| share(scan, |point| cubes.contains_key(&cube(point))) > CHANGED_SHARE)
}
