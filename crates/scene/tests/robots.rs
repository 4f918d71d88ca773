//! Robots by name, and kits for others.

use stepstool_core::Params;
use stepstool_scene::{Robot, kit_advice, robots};

#[test]
fn the_simulated_robots_have_the_parameters_that_they_were_driven_with() {
    for (name, params) in [
        ("smores-ep", "{}"),
        ("crawler", r#"{"cliff": 0.015, "lip": 0.001, "robot_height": 0.02}"#),
        (
            "rover",
            r#"{"block": 0.24, "block_length": 0.12, "block_height": 0.03, "robot_width": 0.22,
                "min_surface": 0.24, "cliff": 0.02, "lip": 0.01, "steep": 0.3, "robot_height": 0.06}"#,
        ),
    ] {
        assert_eq!(Robot::named(name).unwrap().params, serde_json::from_str(params).unwrap());
    }
    assert!(Robot::named("roomba").unwrap_err().to_string().contains("vacuum"));
}

#[test]
fn any_robot_gets_a_kit_that_suits_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
        let (length, width) = (between(0.02, 2.0), between(0.02, 2.0));
        let (step, slope) = (between(0.001, length), between(0.02, 2.0));
        let Robot { params, body, .. } = Robot::own(length, width, step, slope).unwrap();
        params.validate().unwrap();
        assert!(params.robot_width >= length.hypot(width) - 1e-6, "{params:?}");
        assert!(params.block_height() / params.block_length() <= slope, "{params:?}");
        assert!(params.block_height() <= step + params.lip() + 1e-6, "{params:?}");
        assert_eq!(kit_advice(&params, Some(&body)), [""; 0]);
    }
}

#[test]
fn a_figure_in_the_wrong_unit_is_named() {
    for ([length, width, step, slope], expected) in [
        ([340.0, 0.3, 0.02, 0.2], "length is 340"),
        ([0.3, f64::NAN, 0.02, 0.2], "width is NaN"),
        ([0.3, 0.3, 2.0, 0.2], "step is 2"),
        ([0.3, 0.3, 0.0, 0.2], "step is 0"),
        ([0.3, 0.3, 0.02, 15.0], "slope is 15"),
    ] {
        let message = Robot::own(length, width, step, slope).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn advice_names_the_number_to_change() {
    for robot in robots() {
        // The crawler climbs the paper's wedges, which are far higher than its steps.
        let expected = usize::from(robot.name == "crawler");
        assert_eq!(kit_advice(&robot.params, Some(&robot.body)).len(), expected, "{}", robot.name);
    }
    let rover = Robot::named("rover").unwrap().body;
    for (params, body, expected) in [
        (
            r#"{"steep": 0.84}"#,
            None,
            "block_length to at least 0.1, or block_height to at most 0.0672",
        ),
        (r#"{"steep": 0}"#, None, "steep to 1"),
        (r#"{"lip": 0.01}"#, None, "block_height to at most 0.05"),
        (r#"{"cliff": 0}"#, None, "cliff to at least 0.08"),
        ("{}", Some(&rover), "robot_width and block to at least 0.22"),
    ] {
        let advice = kit_advice(&serde_json::from_str::<Params>(params).unwrap(), body);
        assert!(advice.len() == 1 && advice[0].contains(expected), "{params}: {advice:?}");
    }
}
