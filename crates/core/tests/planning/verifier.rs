use serde_json::{Value, json};
use stepstool_core::verify;

use crate::maps::drawn;

const LEDGE: &str = "22000 22000 22000";

fn ramp(y: f64) -> Value {
    let columns = json!([{"height": 2, "top": "wedge_down"}, {"height": 1, "top": "wedge_down"}]);
    json!({"origin": [0.16, y], "direction": [1, 0], "columns": columns})
}

/// The verdict on a valid plan for `LEDGE` after a change.
fn verdict(map: &str, change: impl FnOnce(&mut Value)) -> String {
    let mut plan = json!({"status": "optimal", "blocks": 3, "resolution": 0.02, "params": {}, "structures": [ramp(0.04)]});
    change(&mut plan);
    match verify(&drawn(map), &serde_json::from_value(plan).unwrap()) {
        Ok(blocks) => format!("valid: {blocks}"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn each_broken_rule_is_named() {
    let two = |y| {
        move |plan: &mut Value| {
            (plan["structures"], plan["blocks"]) = (json!([ramp(0.04), ramp(y)]), json!(6))
        }
    };
    let first = |key: &'static str, value: Value| {
        move |plan: &mut Value| plan["structures"][0][key] = value
    };
    let set = |key: &'static str, value: Value| move |plan: &mut Value| plan[key] = value;
    for (found, expected) in [
        (verdict(LEDGE, |_| {}), "valid: 3"),
        (verdict(LEDGE, two(0.12)), "valid: 6"),
        (verdict(LEDGE, two(0.1)), "structures 1 and 2 collide"),
        (verdict(LEDGE, set("blocks", json!(2))), "states 2 blocks and holds 3"),
        (verdict(LEDGE, set("blocks", json!(null))), "holds no plan"),
        (verdict(LEDGE, set("budget", json!(2))), "over its budget"),
        (verdict(LEDGE, set("format", json!(2))), "format 2"),
        (verdict(LEDGE, set("resolution", json!(0.01))), "made at 0.01 m"),
        (verdict(LEDGE, set("status", json!("partial"))), "partial plans"),
        (verdict(LEDGE, set("params", json!({"steep": 0.9}))), "wedge is too steep"),
        (verdict(LEDGE, set("targets", json!([[0.04, 0.04], [0.24, 0.04]]))), "built over"),
        (verdict(LEDGE, first("direction", json!([2, 0]))), "unit direction"),
        (verdict(LEDGE, first("origin", json!([0.16, 0.02]))), "first landing is off the map"),
        (verdict(LEDGE, first("origin", json!([1e300, -1e300]))), "first landing is off the map"),
        (
            verdict(LEDGE, first("origin", json!([0.14, 0.04]))),
            "column 1 lies on ground that is not flat",
        ),
        (verdict(LEDGE, first("origin", json!([0.2, 0.04]))), "less than three quarters level"),
        (
            verdict(LEDGE, first("columns", json!([{"height": 3, "top": "block"}]))),
            "step before column 1",
        ),
        (
            verdict(LEDGE, first("columns", json!([{"height": 2, "top": "wedge_down"}]))),
            "onto the last landing",
        ),
        (verdict(LEDGE, first("columns", json!([{"height": 0, "top": "block"}]))), "no pieces"),
        (verdict("22?00 22000 22000", |_| {}), "column 1 lies on unknown ground"),
        (verdict("22000 22000 22001", |_| {}), "2 unconnected parts"),
        (verdict("22000 220?? 220??", |_| {}), "2 unconnected parts"),
    ] {
        assert!(found.contains(expected), "{found:?} lacks {expected:?}");
    }
}

#[test]
fn a_surface_may_not_be_buried_unless_it_is_skipped() {
    let bridge = |plan: &mut Value| {
        plan["structures"][0]["columns"] = json!([{"height": 1, "top": "block"}]);
        plan["blocks"] = json!(1);
    };
    assert!(verdict("11011", bridge).contains("is buried"));
    let skipping = |start: [f64; 2]| {
        move |plan: &mut Value| {
            bridge(plan);
            (plan["status"], plan["skipped"], plan["start"]) =
                (json!("partial"), json!([[0.2, 0.04]]), json!(start));
        }
    };
    assert_eq!(verdict("11011", skipping([0.04, 0.04])), "valid: 1");
    assert!(verdict("11011", skipping([0.2, 0.04])).contains("starts on"));
}
