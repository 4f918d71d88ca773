use crate::folder::{Folder, STEPS};

#[test]
fn skipping_a_surface_meets_the_goal_and_a_scene_keeps_it() {
    let folder = Folder::new();
    let outcome = folder.run("solve gallery:table-and-chair --skip 0.8,1.25 --scene scene.json");
    assert!(
        outcome.code == 0 && outcome.out.contains("leaving out 1 surface as asked"),
        "{}",
        outcome.out
    );
    assert_eq!(folder.run("solve scene.json").out.lines().next(), outcome.out.lines().next());
}

#[test]
fn the_tradeoff_is_printed_and_is_in_the_json() {
    let folder = Folder::new();
    let printed = folder.run("solve gallery:table-and-chair --tradeoff --time-limit inf").out;
    assert!(printed.lines().last().unwrap().contains("100.0%"), "{printed}");
    let json = folder.run("solve gallery:table-and-chair --tradeoff --time-limit inf --json").out;
    let plan: serde_json::Value = serde_json::from_str(&json).unwrap();
    let points = plan["tradeoff"]["points"].as_array().unwrap();
    assert_eq!(
        (&points[0]["blocks"], &points[points.len() - 1]["blocks"]),
        (&0.into(), &plan["blocks"])
    );
    assert!(points.iter().all(|point| point["proven"] == true));
    assert_eq!(folder.run("solve gallery:staircase --tradeoff --target 0.1,1").code, 2);
}

#[test]
fn a_pin_moves_a_ramp_or_adds_one_and_a_link_keeps_it() {
    let folder = Folder::new();
    let moved = folder.plan(&format!("{STEPS} --pin 0.63,0.1 --scene scene.json"), 0);
    let origin =
        &moved["structures"][moved["pins"][0]["structure"].as_u64().unwrap() as usize]["origin"];
    assert!(origin[0] == 0.6 && (origin[1].as_f64().unwrap() - 0.1).abs() < 0.021, "{origin}");
    assert!(moved["summary"].as_str().unwrap().ends_with("the pin adds nothing"));
    assert_eq!(folder.plan("scene.json", 0)["pins"], moved["pins"]);
    for solver in ["fast", "paper"] {
        let two = folder.plan(&format!("{STEPS} --pin 0.6,0.1 --pin 0.6,0.5 --solver {solver}"), 0);
        assert_eq!([&two["blocks"], &two["blocks_without_pins"]], [9, 6]);
    }
    let curve = folder.plan(&format!("{STEPS} --pin 0.6,0.1 --tradeoff --time-limit inf"), 0);
    let points = curve["tradeoff"]["points"].as_array().unwrap();
    assert_eq!(points.iter().map(|point| &point["blocks"]).collect::<Vec<_>>(), [3, 6]);
}

#[test]
fn a_zone_moves_a_ramp_or_forbids_it_and_the_verifier_checks_that() {
    let folder = Folder::new();
    let mut plan = folder.plan(&format!("{STEPS} --keep-out 0,0,1.8,0.44 --prepared map.npy"), 0);
    let structures = plan["structures"].as_array().unwrap();
    assert!(structures.iter().all(|built| built["origin"][1].as_f64().unwrap() > 0.479));
    plan["keep_out"][0]["area"][3] = 0.6.into();
    folder.write("plan.json", plan.to_string());
    assert!(folder.run("verify map.npy plan.json").out.contains("stands in keep-out zone 1"));
    let walled = folder.run(&format!("solve {STEPS} --start 0.1,0.1 --keep-out 1,0,1.2,0.6"));
    assert!(walled.code == 3 && walled.out.contains("keep-out zone"), "{}", walled.out);
}

#[test]
fn a_pin_that_cannot_be_built_says_why() {
    let folder = Folder::new();
    folder.write_map("high.csv", |column| if column < 10 { 0.0 } else { 0.48 });
    for (arguments, expected) in [
        ("high.csv --pin 0.2,0.3", "The nearest cliff is at (0.20, "),
        ("steps.csv --pin 9,0.3", "off the map"),
        ("steps.csv --pin 0.6,0.3 --pin 0.6,0.34", "collide with that of pin 1"),
        ("steps.csv --pin 0.6,0.3 --keep-out 0.5,0,0.6,0.6", "keep-out zone 1"),
        ("steps.csv --pin 0.6,0.3 --target 0.55,0.3", "over a target"),
        ("steps.csv --pin 0.6,0.3 --budget 2", "take 3 blocks"),
        ("steps.csv --keep-out 1,1,0,0", "no rectangle"),
    ] {
        let outcome = folder.run(&format!("solve {arguments}"));
        assert!(
            outcome.code == 2 && outcome.err.contains(expected),
            "{arguments}: {}",
            outcome.err
        );
    }
}
