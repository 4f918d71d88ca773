//! `stepstool inspect`, the flags for reading a file, and the files that go with one.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

const YAML: &str = "image: map.pgm\nresolution: 0.04\norigin: [-1, 2, 0]\n";
const SQUARE: &str = "v 0 0 0\nv 900 0 0\nv 900 700 0\nv 0 700 0\nf 1 2 3 4\n";

/// The exit code, standard output and standard error of a run in a folder of these files.
fn run(files: &[(&str, &str)], arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_stepstool"));
    let output = command.current_dir(folder.path()).args(arguments.split(' ')).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn inspect(files: &[(&str, &str)], arguments: &str) -> Value {
    let (code, out, err) = run(files, &format!("inspect --json {arguments}"));
    assert_eq!(code, 0, "{err}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn inspect_shows_what_was_read_and_which_settings_were_guessed() {
    let files = [("a.obj", SQUARE)];
    let report = inspect(&files, "a.obj");
    assert_eq!(
        [&report["kind"], &report["count"], &report["settings"]["units"]],
        [&json!("mesh"), &json!(2), &json!("mm")]
    );
    assert!(run(&files, "inspect a.obj").1.contains("mm (guessed)"));

    let flags =
        "--units cm --up -z --level off --ceiling none --crop -1,-2,3,0 --cell 0.01 --clean on";
    let report = inspect(&files, &format!("a.obj {flags}"));
    assert_eq!(report["guessed"], json!([]));
    assert_eq!(report["map"]["edges"], json!([0.0, 0.0, 3.0, -2.0]));
}

#[test]
fn an_image_and_its_yaml_find_each_other() {
    let files = [
        ("map.pgm", "P2 2 1 9 0 9"),
        ("map.yaml", YAML),
        ("other.pgm", "P2 2 1 9 0 9"),
        ("other.yaml", YAML),
    ];
    for name in ["map.pgm", "map.yaml"] {
        assert_eq!(
            inspect(&files, name)["map"]["edges"],
            json!([-1.0, 2.04, -0.92, 2.0]),
            "{name}"
        );
    }
    assert_eq!(inspect(&files, "other.pgm")["settings"]["resolution"], 0.02);
}

#[test]
fn a_refusal_names_the_flags_that_would_help() {
    let files = [("a.obj", SQUARE)];
    let (code, _, err) = run(&files, "solve a.obj --units m");
    assert!(
        code == 2 && err.contains("900 by 700 m") && err.contains("(--crop, --block, --units)"),
        "{err}"
    );
    assert!(inspect(&files, "a.obj --units m")["problem"].is_string());
    assert_eq!(run(&files, "inspect absent.obj").0, 2);
}
