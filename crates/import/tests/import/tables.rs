use stepstool_import::Kind;

use crate::{assert_refused, prepare, rows};

const CLEAN: &str = "0,0.16,0.5\n-0.25,0,1.125\n0,0,0.5\n";
const HEIGHTS: &str = "0 0.16 0.5 / -0.25 0 1.125 / 0 0 0.5";

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> String {
    rows(&prepare("a.csv", text, "{}").unwrap())
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    CLEAN.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect()
}

#[test]
fn tables_as_people_save_them_give_the_same_heights() {
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', "   "),
        CLEAN.replace('-', "\u{2212}"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n,,\n"),
        european.replace(';', "\t"),
        european.replace(';', " "),
        format!("\"{}", european.replace(';', "\",\"").replace('\n', "\"\n\""))
            .trim_end_matches('"')
            .to_owned(),
        format!("sep=;\nHöhen; Labor 3\n\n{european}"),
        format!("Heights of 2024,,\na,b,c\n{CLEAN}Measured by laser\n"),
        format!("Survey,2024\n{CLEAN}"),
        format!("a,b,c\n-,-,-\n{CLEAN}"),
        CLEAN.replace('\n', ",checked\n"),
        format!("# a comment, 1, 2\n{CLEAN}"),
        format!("0,1,2\n{CLEAN}"),
        format!(",0,1,2\n{}", each_line(|index, line| format!("{index},{line}"))),
        format!(
            "y/x,0.00,0.02,0.04\n{}",
            each_line(|index, line| format!("{},{line}", index as f64 * 0.02))
        ),
        format!(
            "\"\",\"V1\",\"V2\",\"V3\"\n{}",
            each_line(|index, line| format!("\"{}\",{line}", index + 1))
        ),
        each_line(|index, line| format!("{},{line}", index + 1)),
        each_line(|index, line| format!("row {index},{line}")),
        european,
    ];
    for text in &texts {
        assert_eq!(read(text), HEIGHTS, "{text:?}");
    }
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    assert_eq!(read(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes)), HEIGHTS);
    assert_eq!(read(utf16(CLEAN, u16::to_le_bytes)), HEIGHTS);
    assert_eq!(read([b"H\xf6he\n", CLEAN.as_bytes()].concat()), HEIGHTS);
}

#[test]
fn empty_cells_and_words_for_nothing_are_unknown() {
    assert_eq!(read(",1,NA\n#N/A,,nan\n5,-9999,\n"), "NaN 1 NaN / NaN NaN NaN / 5 NaN NaN");
    assert_eq!(read("1,,1\n,,\n1,1,1\n"), "1 NaN 1 / NaN NaN NaN / 1 1 1");
    assert_eq!(read("5,5\n,\n,\n,\n5,5\n"), "5 5 / NaN NaN / NaN NaN / NaN NaN / 5 5");
    assert_eq!(read(",,\n1,,1\n1,1,1\n,,\n"), "NaN NaN NaN / 1 NaN 1 / 1 1 1 / NaN NaN NaN");
}

#[test]
fn a_ramp_is_not_taken_for_labels_nor_a_strip_for_points() {
    assert_eq!(read("0,1,2\n0,1,2\n0,1,2\n"), "0 1 2 / 0 1 2 / 0 1 2");
    assert_eq!(read("0,0,0\n1,1,1\n2,2,2\n"), "0 0 0 / 1 1 1 / 2 2 2");
    let stairs: String = (0..100)
        .map(|row| format!("{0},{0},{0},{0},{0},{0}\n", f64::from(row / 10) * 0.16))
        .collect();
    assert_eq!(prepare("a.csv", stairs, "{}").unwrap().report.kind, Kind::Grid);
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_place() {
    let refused = |text: &str, words| assert_refused(prepare("a.csv", text, "{}"), words);
    refused("0,0,0\n0,O.16,0\n", "line 2, column 2: \"O.16\"");
    refused("0,0.l6,0\n0,0,0\n", "line 1, column 2");
    refused("0,0,0\nx,0,0\n0,0,0\n", "line 2, column 1");
    refused("0,0,0\n0,0,x\n0,0,0\n", "line 2, column 3");
    refused("x,y\n0,0\n1,1\n", "no z");
    refused("0,0,0\n0,0\n", "line 2 has 2 cells");
    refused("0,0\nsecond table\n1,1\n", "line 2 holds no numbers");
    refused("0\t1,200\n0\t5\n", "line 1: the mark in \"1,200\"");
    refused("0,5;1.200\n0;5\n", "line 1: the mark in \"1.200\"");
}
