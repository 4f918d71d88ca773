//! Pictures that are not plain height maps: terrain with no ledges, drawings, photographs and plots.

use png::ColorType;
use stepstool_core::{Goal, Params, Plan, Status, solve};
use stepstool_import::{Prepared, Setting};

use crate::samples::grids::png;
use crate::{assert_refused, levels, prepare, prepare_all, rows};

const LIKELIEST: &str = r#"{"reading": 0}"#;

fn pixels<T>(cols: usize, rows: usize, at: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..rows * cols).map(|index| at(index % cols, index / cols)).collect()
}

fn grey(cols: usize, rows: usize, level: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    png(cols, ColorType::Grayscale, 8, &pixels(cols, rows, level))
}

/// A round hill whose top is white, and whose corners are black.
fn hill(side: usize) -> Vec<u8> {
    let from_middle = |at: usize| at as f64 / (side - 1) as f64 - 0.5;
    grey(side, side, |x, y| (255.0 * (1.0 - from_middle(x).hypot(from_middle(y)) / 0.708)) as u8)
}

/// Whether a pixel is on one of three bars, in a picture of 300 by 200.
fn is_on_bar(x: usize, y: usize) -> bool {
    (50..150).contains(&y) && (40..90).contains(&(x % 100))
}

fn plan(prepared: &Prepared) -> Plan {
    let plan = solve(prepared.map.clone(), prepared.params, &Goal::default(), |_| false).unwrap();
    assert_eq!(plan.status, Status::Optimal);
    plan
}

fn title(prepared: &Prepared) -> &str {
    &prepared.report.readings[prepared.report.settings.reading.unwrap()].title
}

#[test]
fn smooth_terrain_is_terraced_only_when_asked_and_a_note_names_the_flag() {
    let plain = prepare("a", hill(300), "{}").unwrap();
    assert_eq!(plan(&plain).blocks, Some(0));
    assert!(plain.report.notes[0].contains("--terraces 6"), "{:?}", plain.report.notes);

    let mut heights =
        levels(&prepare("a", hill(300), r#"{"terraces": 6}"#).unwrap().map, Params::default());
    heights.dedup();
    assert_eq!(heights, [0, 16, 32, 48, 64, 80]);
    let given = prepare("a", hill(300), r#"{"terraces": 3, "height_range": [1, 2]}"#).unwrap();
    assert_eq!(given.map.heights()[[150, 150]], 2.0);
    assert_eq!(given.map.heights()[[0, 0]], 1.0);
    assert_refused(prepare("a", hill(300), r#"{"terraces": 1}"#), "from 2 to 100");
}

#[test]
fn terrain_of_any_size_is_read_as_the_same_terraces() {
    for side in [40, 300, 1500] {
        let prepared = prepare("a", hill(side), LIKELIEST).unwrap();
        assert_eq!(title(&prepared), "6 terraces");
        assert!((300..340).contains(&prepared.map.heights().ncols()), "{side}");
        // Five rings, and the four corners below them.
        assert_eq!(plan(&prepared).blocks, Some(24), "{side}");
        for setting in [Setting::Terraces, Setting::Resolution, Setting::HeightRange] {
            assert!(prepared.report.guessed.contains(&setting));
        }
        assert_eq!(prepared.report.readings[0].description.contains("working size"), side > 1000);
    }
}

#[test]
fn stated_heights_are_never_terraced_unasked() {
    let yaml = "image: a.png\nresolution: 0.02\nmin_height: 0\nmax_height: 1";
    for prepared in [
        prepare_all(&[("a.png", hill(300)), ("a.yaml", yaml.into())], LIKELIEST),
        prepare("a", hill(300), r#"{"reading": 0, "height_range": [0, 1]}"#),
    ] {
        assert_eq!(
            prepared.unwrap().map.heights(),
            prepare("a", hill(300), "{}").unwrap().map.heights()
        );
    }
    let table = "1,1.1,1.9,2\n";
    assert_eq!(rows(&prepare("a.csv", table, LIKELIEST).unwrap()), "1 1.1 1.9 2");
    let asked = prepare("a.csv", table, r#"{"terraces": 2, "resolution": 1}"#).unwrap();
    assert_eq!(levels(&asked.map, asked.params), [100, 200]);
}

#[test]
fn dark_may_be_high() {
    let read = |json| rows(&prepare("a", "P2 3 1 4 0 1 4", json).unwrap());
    assert_eq!(read(r#"{"dark_high": true}"#), "1 0.75 0");
    assert_eq!(read(r#"{"dark_high": true, "height_range": [1, 3]}"#), "3 2.5 1");
    assert_eq!(read(r#"{"dark_high": true, "height_range": [3, 1]}"#), "3 2.5 1");
}

#[test]
fn what_is_drawn_is_raised_whatever_its_colours() {
    let [black, white, clear] = [[0, 0, 0, 255], [255; 4], [0; 4]];
    // Red lies on the colour map "rainbow".
    for (ink, paper) in [
        (black, white),
        (black, clear),
        (white, clear),
        ([255, 0, 0, 255], white),
        ([90, 90, 90, 255], [200, 200, 200, 255]),
    ] {
        let colours = pixels(300, 200, |x, y| if is_on_bar(x, y) { ink } else { paper });
        let prepared =
            prepare("a", png(300, ColorType::Rgba, 8, &colours.concat()), LIKELIEST).unwrap();
        assert_eq!(levels(&prepared.map, prepared.params), [0, 16, 16, 16], "{ink:?} on {paper:?}");
        assert_eq!(plan(&prepared).blocks, Some(9));
    }
    let drawing = grey(300, 200, |x, y| if is_on_bar(x, y) { 0 } else { 255 });
    assert!(
        prepare("a", drawing, "{}").unwrap().report.notes[0].contains("--terraces 2 --dark-high")
    );
}

#[test]
fn a_height_map_with_ledges_is_first_read_as_it_is() {
    let boxes = grey(300, 200, |x, y| if is_on_bar(x, y) { 41 } else { 0 });
    let prepared = prepare("a", &boxes, LIKELIEST).unwrap();
    assert_eq!(prepared.map.heights(), prepare("a", &boxes, "{}").unwrap().map.heights());
    assert_refused(prepare("a", &boxes, r#"{"reading": 9}"#), "readings are 0 to");
}

#[test]
fn a_wall_of_one_pixel_outlasts_shrinking() {
    let rooms = grey(1500, 900, |x, _| if x == 701 { 0 } else { 255 });
    let prepared = prepare("a", &rooms, LIKELIEST).unwrap();
    assert_eq!(levels(&prepared.map, prepared.params), [0, 0]);
    let trench = prepare("a", &rooms, r#"{"terraces": 2, "resolution": 0.004}"#).unwrap();
    assert_eq!(levels(&trench.map, trench.params), [16, 16]);
}

#[test]
fn a_floor_plans_furniture_is_reached_and_its_label_is_not_built_on() {
    let plan_of_room = grey(640, 400, |x, y| match (x, y) {
        (0..12 | 628.., _) | (_, 0..12 | 388..) => 0,
        // A bed with an outline, and a label in the shape of an L.
        (102..258, 102..298) => 150,
        (100..260, 100..300) | (400..460, 210..220) | (400..410, 196..210) => 0,
        _ => 255,
    });
    let prepared = prepare("a", plan_of_room, LIKELIEST).unwrap();
    assert_eq!(levels(&prepared.map, prepared.params), [0, 16, 32]);
    assert_eq!(plan(&prepared).structures.len(), 2);
}

#[test]
fn lines_on_shaded_paper_are_raised_and_the_shade_is_not() {
    let shade = |x: usize, y: usize| 120 + (x + y) / 8;
    let sketch = grey(600, 400, |x, y| (shade(x, y) / if x % 100 / 4 == 12 { 4 } else { 1 }) as u8);
    let prepared = prepare("a", sketch, LIKELIEST).unwrap();
    assert_eq!(title(&prepared), "Bold lines");
    assert!(prepared.map.heights().iter().all(|height| [0.0, 0.16].contains(height)));
    assert_eq!(levels(&prepared.map, prepared.params), [[0; 7].as_slice(), &[16; 6]].concat());
}

#[test]
fn a_plot_is_doubted_until_it_is_cropped_and_a_walled_room_is_not() {
    let level = |x: usize, y: usize| {
        let is_label = ((20..30).contains(&x) && y % 40 < 6 && y > 30)
            || ((175..182).contains(&y) && x % 40 < 8 && x > 30);
        match (x, y) {
            (100..140, 60..100) => 41,
            (40..240, 30..160) | (260..270, 20..170) => 0,
            _ if is_label => 0,
            _ => 255,
        }
    };
    let plot = grey(320, 200, level);
    let doubts = prepare("a", &plot, "{}").unwrap().report.doubts;
    assert!(doubts[0].contains("plot") && doubts[0].contains("0.84,0.64,4.76,3.14"), "{doubts:?}");
    for json in [r#"{"crop": [0.84, 0.64, 4.76, 3.14]}"#, LIKELIEST] {
        let cropped = prepare("a", &plot, json).unwrap();
        assert_eq!(levels(&cropped.map, cropped.params), [0, 16]);
        assert!(cropped.report.doubts.is_empty());
    }
    let room = grey(200, 200, |x, y| if x.min(y) < 10 || x.max(y) >= 190 { 255 } else { 0 });
    assert!(prepare("a", room, "{}").unwrap().report.doubts.is_empty());
}

#[test]
fn grey_levels_that_are_cliffs_are_doubted() {
    let doubts = |picture: &[u8], top: f64| {
        prepare("a", picture, &format!(r#"{{"height_range": [0, {top}]}}"#)).unwrap().report.doubts
    };
    let slope = grey(120, 80, |x, _| 60 + (x / 12) as u8);
    assert!(doubts(&slope, 12.0)[0].contains("One grey level is 0.0471 m"));
    assert!(doubts(&slope, 6.0).is_empty());
    assert!(doubts(&grey(120, 80, |x, _| 4 * (x / 40) as u8), 12.0).is_empty());
}
