//! Models with several levels to a pixel.

use serde_json::json;

use crate::folder::Folder;

/// A floor of 3 m, a table 24 cm high on it, and a wardrobe. An OBJ has y up.
fn room() -> Folder {
    let boxes = [
        [[0.0, 3.0], [-0.1, 0.0], [0.0, 3.0]],
        [[1.0, 2.0], [0.22, 0.24], [1.0, 2.0]],
        [[0.0, 0.6], [0.0, 1.04], [0.0, 0.6]],
    ];
    let mut text = String::new();
    for [x, y, z] in boxes {
        text.extend((0..8).map(|at| format!("v {} {} {}\n", x[at % 2], y[at / 2 % 2], z[at / 4])));
        text += "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
    }
    let folder = Folder::new();
    folder.write("room.obj", text);
    folder
}

#[test]
fn what_is_too_high_is_one_line_and_no_failure_until_max_stack_allows_it() {
    let folder = room();
    let outcome = folder.run("solve room.obj");
    assert!(outcome.code == 0 && outcome.out.contains("1 surface (0.3 m²) is too high"));
    let plan = folder.plan("room.obj", 0);
    assert_eq!([&plan["blocks"], &plan["params"]["max_stack"]], [6, 12]);
    let unlimited = folder.plan("room.obj --max-stack none", 0);
    assert_eq!([&unlimited["blocks"], &unlimited["status"]], [&json!(97), &json!("optimal")]);
}

#[test]
fn a_target_under_a_table_needs_levels_and_headroom() {
    let (folder, under) = (room(), "room.obj --start 2.7,2.7 --target 1.5,1.5,0");
    assert_eq!(folder.plan(under, 0)["blocks"], 0);
    assert_eq!(folder.plan("room.obj --start 2.7,2.7 --target 1.5,1.5,0.24", 0)["blocks"], 6);
    assert!(folder.run(&format!("solve {under} --height 0.3")).err.contains("headroom"));
    assert_eq!(folder.plan(&format!("{under} --levels off"), 0)["blocks"], 6);
}

#[test]
fn a_prepared_map_a_scene_and_a_link_keep_the_levels() {
    let folder = room();
    let goal = "--start 2.7,2.7 --target 1.5,1.5,0";
    let outputs = "--prepared map.npy --scene scene.json --plan plan.json --link";
    let link = folder.run(&format!("solve room.obj {goal} {outputs} --json")).err;
    let link = link.lines().last().unwrap().rsplit('#').next().unwrap();
    for source in ["scene.json", link] {
        assert_eq!(folder.plan(source, 0)["target_heights"], json!([0.0, 0.0]), "{source}");
    }
    for map in ["map.npy", "scene.json"] {
        assert_eq!(folder.run(&format!("verify {map} plan.json")).code, 0, "{map}");
    }
    // The heights alone have no floor under the table.
    folder.write("heights.npy", &folder.read("map.npy")[..128 + 8 * 150 * 150]);
    assert_eq!(folder.run("verify heights.npy plan.json").code, 3);
}
