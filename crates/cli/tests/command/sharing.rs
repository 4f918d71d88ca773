use serde_json::Value;

use crate::folder::{Folder, STEPS};

fn untimed(mut plan: Value) -> Value {
    plan["stats"]["search_s"].take();
    plan["stats"]["total_s"].take();
    plan
}

#[test]
fn a_link_and_a_scene_file_give_the_same_plan() {
    let folder = Folder::new();
    let flags =
        "--cell 0.005 --robot-width 0.05 --target 0.1,0.1 --target 1.7,0.5 --scene saved.json";
    let outcome =
        folder.run(&format!("solve {STEPS} {flags} --json --link --page https://example.org/a/"));
    let plan = untimed(serde_json::from_str(&outcome.out).unwrap());
    let link = outcome.err.lines().last().unwrap();
    assert!(link.starts_with("https://example.org/a/#s3."), "{link}");
    for source in ["saved.json", link, link.split_once('#').unwrap().1] {
        assert_eq!(untimed(folder.plan(source, 0)), plan, "{source}");
    }
}

#[test]
fn flags_override_a_scene_and_leave_the_rest() {
    let folder = Folder::new();
    folder.plan(&format!("{STEPS} --robot-width 0.05 --budget 3 --scene saved.json"), 3);
    let plan = folder.plan("saved.json --budget 6", 0);
    assert_eq!(plan["params"]["robot_width"], 0.05);
}

#[test]
fn every_entry_of_the_gallery_is_solved() {
    let folder = Folder::new();
    let listing = folder.run("gallery").out;
    assert_eq!(listing.lines().count(), stepstool_scene::gallery().len());
    for line in listing.lines() {
        let name = line.split([' ', '[']).next().unwrap();
        let plan = folder.plan(&format!("{name} --time-limit inf"), 0);
        assert!(plan["proven"] == true && plan["unreached"] == Value::Array(Vec::new()), "{name}");
    }
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let folder = Folder::new();
    let scene = r#"{"name": "\u001b[2Jhi", "ground": {"kind": "gallery", "name": "staircase"}}"#;
    folder.write("scene.json", format!(r#"{{"stepstool_scene": 1, "scene": {scene}}}"#));
    let out = folder.run("solve scene.json").out;
    assert!(out.contains("[2Jhi") && !out.contains('\x1b'), "{out}");
}
