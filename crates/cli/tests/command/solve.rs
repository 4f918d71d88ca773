use serde_json::{Value, json};

use crate::folder::{Folder, STEPS};

#[test]
fn both_solvers_prove_the_same_cost() {
    for solver in ["fast", "paper"] {
        let plan = Folder::new().plan(&format!("{STEPS} --solver {solver}"), 0);
        assert_eq!([&plan["status"], &plan["solver"]], ["optimal", solver]);
        assert_eq!([&plan["blocks"], &plan["lower_bound"]], [6, 6]);
        let [search, total] =
            ["search_s", "total_s"].map(|key| plan["stats"][key].as_f64().unwrap());
        assert!(0.0 < search && search < total);
    }
}

#[test]
fn the_summary_leads_with_the_result() {
    let outcome = Folder::new().run(&format!("solve {STEPS}"));
    assert!(
        outcome.out.starts_with("6 blocks in 2 structures, proven optimal\n"),
        "{}",
        outcome.out
    );
    assert!(outcome.out.contains("steps.csv, 90 by 30 pixels of 0.02 m"));
    assert!(!outcome.err.contains('\r'), "progress belongs on a terminal alone");
}

#[test]
fn each_parameter_has_its_flag() {
    let flags = "--block 0.16 --cliff 0.03 --steep 1.5 --window 0.1 --flatness 0.3 \
                 --robot-width 0.06 --min-surface 0.12";
    let plan = Folder::new().plan(&format!("{STEPS} {flags}"), 0);
    let expected = json!({
        "block": 0.16, "cliff": 0.03, "steep": 1.5, "window": 0.1, "flatness": 0.3,
        "robot_width": 0.06, "min_surface": 0.12,
    });
    assert_eq!(plan["params"], expected);
    assert_eq!(plan["blocks"], 2);
}

#[test]
fn targets_need_only_the_way_between_them() {
    let plan = Folder::new().plan(&format!("{STEPS} --target 0.1,0.3 --target 0.9,0.3"), 0);
    assert_eq!(plan["blocks"], 3);
    assert_eq!(plan["targets"], json!([[0.1, 0.3], [0.9, 0.3]]));
}

#[test]
fn a_budget_gives_a_partial_plan_from_the_start() {
    let folder = Folder::new();
    let arguments = format!("{STEPS} --budget 5 --start 1.7,0.3");
    let plan = folder.plan(&arguments, 3);
    assert_eq!((&plan["status"], &plan["blocks"]), (&json!("partial"), &json!(3)));
    assert!(plan["skipped"][0][0].as_f64().unwrap() < 0.6);
    let reason = plan["unreached"][0]["message"].as_str().unwrap();
    assert!(folder.run(&format!("solve {arguments}")).out.contains(reason));
}

#[test]
fn targets_that_cannot_be_linked_are_infeasible() {
    let folder = Folder::new();
    folder.write_map("tower.csv", |column| if column < 30 { 0.0 } else { 2.0 });
    let arguments = "tower.csv --resolution 0.02 --target 0.1,0.3 --target 1,0.3 \
                     --svg a.svg --sheet a.html --glb a.glb --stl a.stl";
    let plan = folder.plan(arguments, 3);
    assert_eq!((&plan["status"], &plan["blocks"]), (&json!("infeasible"), &Value::Null));
}

#[test]
fn an_image_takes_a_negative_height_range() {
    let folder = Folder::new();
    let row = [[0_u8; 30], [255; 30]].concat();
    folder.write("ledge.pgm", [b"P5 60 30 255\n".to_vec(), row.repeat(30)].concat());
    let plan = folder.plan("ledge.pgm --resolution 0.02 --height-range -0.5,-0.26", 0);
    assert_eq!(plan["blocks"], 6);
    assert_eq!(plan["structures"][0]["ground"][0], -0.5);
}

#[test]
fn each_export_is_written() {
    let folder = Folder::new();
    let flags = "--plan a.json --svg a.svg --sheet a.html --glb a.glb --stl a.stl";
    let plan = folder.plan(&format!("{STEPS} {flags}"), 0);
    assert_eq!(serde_json::from_slice::<Value>(&folder.read("a.json")).unwrap(), plan);
    assert!(folder.read("a.svg").starts_with(b"<svg"));
    assert!(folder.read("a.html").starts_with(b"<!doctype html>"));
    // With its ramps built, the model needs no more.
    for model in ["a.glb", "a.stl"] {
        let again = folder.plan(&format!("{model} --cell 0.01 --robot-width 0 --steep 1.5"), 0);
        assert_eq!(again["blocks"], 0, "{model}");
    }
}

#[test]
fn the_candidates_hold_the_plan_and_their_conflicts_are_mutual() {
    let folder = Folder::new();
    let plan = folder.plan(&format!("{STEPS} --candidates all.json"), 0);
    let file: Value = serde_json::from_slice(&folder.read("all.json")).unwrap();
    let candidates = file["candidates"].as_array().unwrap();
    let conflicts: Vec<Vec<usize>> = serde_json::from_value(file["conflicts"].clone()).unwrap();
    assert_eq!(file["surfaces"].as_array().unwrap().len(), 3);
    assert_eq!(plan["stats"]["candidates"], candidates.len());
    assert_eq!(conflicts.len(), candidates.len());
    for (id, others) in conflicts.iter().enumerate() {
        assert!(!others.is_empty() && others.iter().all(|&other| conflicts[other].contains(&id)));
    }
    let [first, second] = [0, 1].map(|index| {
        let built = &plan["structures"][index];
        let same = |each: &Value| {
            ["origin", "direction", "columns"].iter().all(|key| each[key] == built[key])
        };
        candidates.iter().position(same).unwrap()
    });
    assert!(!conflicts[first].contains(&second));
}
