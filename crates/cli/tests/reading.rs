//! `stepstool inspect`, the flags for reading a file, and the files that go with one.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

const YAML: &str = "image: map.pgm\nresolution: 0.04\norigin: [-1, 2, 0]\n";
const SQUARE: &str = "v 0 0 0\nv 900 0 0\nv 900 700 0\nv 0 700 0\nf 1 2 3 4\n";

/// The exit code, standard output and standard error of a run in a folder of these files.
fn run(files: &[(&str, &str)], arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_stepstool"));
    command.env("HOME", folder.path().join("home")).env("GZ_SIM_RESOURCE_PATH", "opt/gazebo");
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

    let flags = "--units cm --up -z --level off --ceiling none --crop -1,-2,3,0 --cell 0.01 --clean on --floor off --levels on --max-stack 9";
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

#[test]
fn a_world_finds_its_models_and_their_meshes_and_a_folder_finds_its_world() {
    let mesh = "<mesh><uri>model://mat/meshes/a.obj</uri><scale>0.001 0.001 1</scale></mesh>";
    let model = format!(
        "<sdf><model><link><visual><geometry>{mesh}</geometry></visual></link></model></sdf>"
    );
    let world = "<sdf><world><include><uri>model://mat</uri><pose>1 0 0 0 0 0</pose></include></world></sdf>";
    let files = [
        ("site/worlds/a.world", world),
        ("site/models/mat/model.config", "<model><sdf version='1.6'>mat.sdf</sdf></model>"),
        ("site/models/mat/mat.sdf", &model),
        ("site/models/mat/meshes/a.obj", SQUARE),
    ];
    for (name, west) in [("site/worlds/a.world", 1.0), ("site", 1.0), ("site/models/mat", 0.0)] {
        assert_eq!(inspect(&files, name)["extent"][0], west, "{name}");
    }
    let (code, _, err) =
        run(&files, "solve site/worlds/a.world --stl site/models/mat/meshes/a.obj");
    assert!(code == 2 && err.contains("it is the input"), "{err}");
}

#[test]
fn a_world_finds_its_parts_in_other_packages_and_where_gazebo_keeps_them() {
    let model = "<sdf><model><link><visual><geometry>
        <mesh><uri>meshes/a.obj</uri><scale>0.001 0.001 1</scale></mesh>
        </geometry></visual></link></model></sdf>";
    for (address, folder) in [
        ("model://mat", "src/lab/Models/Mat"),
        ("model://mat", "src/furniture/models/mat"),
        ("package://furniture/sdf/mat", "src/furniture/sdf/mat"),
        ("/home/ann/ws/lab/parts/mat", "src/lab/parts/mat"),
        ("model://mat", "opt/gazebo/mat"),
        ("model://mat", "home/.gazebo/models/mat"),
        ("https://server/1.0/Ann/models/Red Mat", "home/.gz/fuel/server/ann/models/red mat/3"),
        ("https://server/1.0/Ann/models/Red Mat/2", "home/.gz/fuel/server/ann/models/red%20mat/2"),
    ] {
        let world = format!("<sdf><world><include><uri>{address}</uri></include></world></sdf>");
        let [sdf, mesh] = ["model.sdf", "Meshes/A.OBJ"].map(|name| format!("{folder}/{name}"));
        let files = [("src/lab/worlds/a.world", &*world), (&sdf, model), (&mesh, SQUARE)];
        for name in ["src/lab/worlds/a.world", "src/lab/worlds"] {
            let report = inspect(&files, name);
            assert_eq!([&report["count"], &report["doubts"]], [&json!(2), &json!([])], "{folder}");
        }
    }
}

#[test]
fn one_of_a_folders_worlds_can_be_chosen() {
    let world = |geometry| {
        format!(
            "<sdf><world><model><link><visual><geometry>{geometry}</geometry></visual></link></model></world></sdf>"
        )
    };
    let files = [("site/a.world", &*world("<box/>")), ("site/b.world", &world("<plane/>"))];
    assert_eq!(inspect(&files, "site")["choices"][0]["options"], json!(["a.world", "b.world"]));
    assert_eq!(inspect(&files, "site --world b")["name"], "site/b.world");
}

#[test]
fn a_doubt_is_printed_once_and_is_in_the_plan() {
    let table = "0,0,0,0,0,160,160,160,160,160\n".repeat(5);
    let files = [("a.csv", table.as_str())];
    for arguments in ["solve a.csv", "solve a.csv --json", "inspect a.csv"] {
        let (_, out, err) = run(&files, arguments);
        assert_eq!((out + &err).matches("in millimetres").count(), 1, "{arguments}");
    }
    let report = inspect(&files, "a.csv --units 5mm --no-data 0");
    assert_eq!([&report["extent"][2], &report["doubts"]], [&json!(0.8), &json!([])]);
}

#[test]
fn a_bag_over_the_limit_for_files_is_read_and_its_last_message_can_be_chosen() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.db3");
    fs::write(&path, include_bytes!("../../import/tests/import/samples/written/run.db3")).unwrap();
    // Pages that no table uses, and that take no room on the disk.
    fs::File::options().write(true).open(&path).unwrap().set_len(1 << 30).unwrap();
    for (flags, points) in [(&[][..], 800), (&["--messages", "last"], 200)] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stepstool"));
        command.args(["inspect", "--json", "--topic", "points"]).args(flags).arg(folder.path());
        let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        assert_eq!(report["count"], points);
    }
}

#[test]
fn a_yamls_image_is_found_beside_it_when_its_path_is_stale() {
    for path in ["/home/me/maps/map.pgm", "C:\\maps\\map.pgm", "../old/map.pgm"] {
        let yaml = YAML.replace("map.pgm", path);
        let files = [("maps/map.yaml", &*yaml), ("maps/map.pgm", "P2 2 1 4 0 3")];
        for name in ["maps/map.yaml", "maps/map.pgm"] {
            assert_eq!(inspect(&files, name)["settings"]["resolution"], 0.04, "{path} {name}");
        }
    }
}

#[test]
fn a_yaml_with_broken_syntax_is_told_so() {
    let yaml = YAML.replace("0]", "0");
    let files = [("map.yaml", &*yaml), ("map.pgm", "P2 2 1 4 0 3")];
    for (files, name) in [(&files[..], "map.yaml"), (&files, "map.pgm"), (&files[..1], "map.yaml")]
    {
        let (code, _, err) = run(files, &format!("solve {name}"));
        assert!(code == 2 && err.contains("map.yaml: its YAML syntax is broken"), "{err}");
    }
}

#[test]
fn a_picture_is_cut_into_terraces_with_dark_high() {
    let files = [("a.pgm", "P2 3 1 9 9 9 0")];
    let (code, out, _) =
        run(&files, "solve a.pgm --resolution 0.5 --terraces 2 --dark-high --json");
    let plan: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((code, &plan["blocks"]), (0, &json!(3)));
    assert_eq!(
        inspect(&files, "a.pgm --terraces 2 --dark-high")["settings"]["height_range"],
        json!([0.16, 0.0])
    );
}
