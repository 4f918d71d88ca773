use crate::folder::Folder;

#[test]
fn bad_input_exits_with_2_and_names_its_cause() {
    let folder = Folder::new();
    folder.write("cut.json", r#"{"stepstool_scene": 1, "scene": {"#);
    for (arguments, expected) in [
        ("missing.png", "missing.png"),
        ("cut.json", "cut off"),
        ("s1.40.AAAA", "cut off after 4 of its 40"),
        ("https://example.org/map.png", "download the file"),
        ("gallery:moon", "no \"moon\""),
        ("gallery:office:3", "takes no seed"),
        ("gallery:checkerboard:x", "no whole number"),
        ("gallery:bridge --resolution 0.01", "already prepared"),
        ("gallery:bridge --cliff -1", "cliff is -1"),
        ("steps.csv --resolution 1e200 --block 4e200", "from 1e-6 to 1e9 m"),
        ("gallery:bridge --block 8cm", "no unit"),
        ("gallery:bridge --robot-width 0.5", "at most the side of a block"),
        ("gallery:bridge --budget -1", "whole number"),
        ("gallery:bridge --time-limit -1", "0 or more seconds"),
        ("gallery:bridge --target 1", "two numbers"),
        ("gallery:bridge --target -1,0.1 --target 0.1,0.1", "(-1, 0.1)"),
        ("gallery:bridge --svg nowhere/a.svg", "folder does not exist"),
        ("gallery:bridge --svg a --stl ./a", "two outputs"),
    ] {
        let outcome = folder.run(&format!("solve {arguments} --json"));
        assert_eq!((outcome.code, outcome.out.as_str()), (2, ""), "{arguments}");
        assert!(outcome.err.contains(expected), "{arguments}: {}", outcome.err);
    }
}
