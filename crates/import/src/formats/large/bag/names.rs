//! What the names of topics and frames tell, by the habits of ROS's packages and by REP 105.

/// In a topic's name, these mark ground that was gathered over time.
const GATHERED: [&str; 5] = ["elevation", "map", "terrain", "global", "merged"];
/// These mark a part of it, or a lesser form.
const PARTIAL: [&str; 9] =
    ["raw", "local", "obstacle", "corner", "visib", "cost", "ground", "centers", "trajectory"];
/// These whole words mark a cloud of the places where nothing is.
const EMPTY_SPACE: [&str; 5] = ["empty", "free", "freespace", "unknown", "frontier"];
/// In a frame's name, these mark one that stays where it is. LOAM's heirs call theirs camera_init.
const FIXED: [&str; 7] = ["map", "odom", "world", "earth", "utm", "global", "init"];
/// These mark the robot, or something on it.
const CARRIED: [&str; 11] = [
    "base", "body", "chassis", "link", "sensor", "camera", "lidar", "laser", "livox", "velodyne",
    "imu",
];

/// Without the words that only seem to tell something.
fn plain(name: &str) -> String {
    let name = name.to_lowercase();
    ["rtabmap", "mapping", "ground_truth"].iter().fold(name, |name, word| name.replace(word, ""))
}

fn count(name: &str, words: &[&str]) -> usize {
    let name = plain(name);
    words.iter().filter(|word| name.contains(**word)).count()
}

/// Without its namespace.
pub(super) fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

pub(super) fn is_gathered(topic: &str) -> bool {
    count(topic, &GATHERED) > 0 || is_placed(topic)
}

/// Whether its messages are said to be maps, or scans that a SLAM has put in place. A camera's
/// `depth_registered` is only lined up with its colours.
pub(super) fn is_placed(topic: &str) -> bool {
    count(last_part(topic), &["map", "registered"]) > 0 && !topic.contains("depth")
}

pub(super) fn is_map(topic: &str) -> bool {
    count(last_part(topic), &["map", "global"]) > 0 && !is_scan(topic)
}

pub(super) fn is_scan(topic: &str) -> bool {
    count(last_part(topic), &["registered", "scan"]) > 0
}

pub(super) fn partiality(topic: &str) -> usize {
    count(topic, &PARTIAL)
}

pub(super) fn is_empty_space(topic: &str) -> bool {
    let name = plain(last_part(topic));
    name.split('_').any(|word| EMPTY_SPACE.contains(&word))
}

pub(super) fn is_fixed(frame: &str) -> bool {
    count(last_part(frame), &FIXED) > 0
}

pub(super) fn is_base(frame: &str) -> bool {
    count(last_part(frame), &["base"]) > 0
}

pub(super) fn is_carried(frame: &str) -> bool {
    !is_fixed(frame) && count(last_part(frame), &CARRIED) > 0
}
