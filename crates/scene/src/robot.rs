//! Robots by name, and kits of blocks that suit any other.

use serde::{Deserialize, Serialize};
use stepstool_core::Params;

use crate::Error;

/// The slack of the rules' comparisons.
const EPS: f64 = 1e-6;
/// A block's width over the robot's turning circle, so that it need not steer perfectly.
const ROOM_TO_TURN: f64 = 1.1;
/// The share of the robot's steepest slope that a wedge uses. The rest is for a floor that tilts.
const SLOPE_USED: f64 = 5.0 / 6.0;
/// The simulated rover takes half its step from the top of a wedge of slope 1/4, and the crawler next
/// to none from one of slope 1. From wedges steeper than this, a kit counts on none.
const GENTLE_SLOPE: f64 = 0.3;
/// A block's least length over its width. A map needs 4 pixels to it, so shorter ones plan slowly.
const LEAST_LENGTH: f64 = 1.0 / 3.0;
/// Metres. Outside this a figure is probably in another unit.
const PLAUSIBLE_SIZES: [f64; 2] = [0.001, 3.0];
/// From 1 in 100 to 63 degrees. Above this a figure is probably in degrees or percent.
const PLAUSIBLE_SLOPES: [f64; 2] = [0.01, 2.0];

/// A robot's outer size in metres, for drawing it and for checking that it can turn.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS, schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Body {
    /// From front to back.
    pub length: f64,
    /// From side to side.
    pub width: f64,
    /// From the ground to its top.
    pub height: f64,
    /// Whether it is round seen from above, and not a rectangle.
    #[serde(default)]
    pub round: bool,
}

/// A robot with its kit of blocks.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Robot {
    /// The name that the command uses.
    pub name: &'static str,
    /// A short heading.
    pub title: &'static str,
    /// Where its figures come from, and which of them are assumed.
    pub note: &'static str,
    /// Its size.
    pub body: Body,
    /// What it can drive, and the sizes of its blocks.
    pub params: Params,
}

/// The robots that have names. The first is the default. docs/robots.md gives their sources.
pub fn robots() -> Vec<Robot> {
    let mut crawler = Params::default();
    let crawlers_body = Body::cuboid(0.055, 0.053, 0.02);
    (crawler.cliff, crawler.lip) = (0.015, Some(0.001));
    crawler.robot_height = Some(crawlers_body.height);
    let rover = Body::cuboid(0.16, 0.14, 0.06);
    let mut rovers_kit = kit(rover, 0.02, 0.3);
    rovers_kit.window = Params::default().window;
    let burger = Body::cuboid(0.138, 0.178, 0.192);
    let vacuum = Body { round: true, ..Body::cuboid(0.34, 0.34, 0.09) };
    vec![
        Robot {
            name: "smores-ep",
            title: "SMORES-EP",
            note: "The paper's modular robot and its blocks, with the paper's figures.",
            body: Body::DEFAULT,
            params: Params::default(),
        },
        Robot {
            name: "crawler",
            title: "Small crawler",
            note: "A simulated tracked robot that shifts its weight to climb the paper's wedges.",
            body: crawlers_body,
            params: crawler,
        },
        Robot {
            name: "rover",
            title: "Tracked rover",
            note: "A simulated tracked robot of 1 kg, with shallow wedges.",
            body: rover,
            params: rovers_kit,
        },
        Robot {
            name: "turtlebot3-burger",
            title: "TurtleBot3 Burger",
            note: "Its size and step are from ROBOTIS's manual. Its slope is assumed.",
            body: burger,
            params: kit(burger, 0.01, 0.2),
        },
        Robot {
            name: "vacuum",
            title: "Robot vacuum",
            note: "A typical round one. Its size, step and slope are assumed: check your manual.",
            body: vacuum,
            params: kit(vacuum, 0.016, 0.25),
        },
    ]
}

impl Robot {
    /// One of [`robots`].
    pub fn named(name: &str) -> Result<Self, Error> {
        robots().into_iter().find(|robot| robot.name == name).ok_or_else(|| {
            let names: Vec<_> = robots().iter().map(|robot| robot.name).collect();
            Error::Invalid(format!("no robot has that name: choose from {}", names.join(", ")))
        })
    }

    /// Any other robot that turns on the spot, with a kit that suits it: wide enough to turn on,
    /// shallow enough to climb, and with pieces so low that every height can be met.
    ///
    /// `step` is the tallest that it drives over, and `slope` the steepest, as rise over run.
    /// Lengths are metres.
    pub fn own(length: f64, width: f64, step: f64, slope: f64) -> Result<Self, Error> {
        for (name, value, [least, most], unit) in [
            ("length", length, PLAUSIBLE_SIZES, "metres"),
            ("width", width, PLAUSIBLE_SIZES, "metres"),
            ("step", step, [PLAUSIBLE_SIZES[0], length], "metres"),
            ("slope", slope, PLAUSIBLE_SLOPES, "as rise over run, where 10 degrees is 0.18"),
        ] {
            if !(least..=most).contains(&value) {
                return Err(Error::Invalid(format!(
                    "the robot's {name} is {value}, but must be from {least} to {most} {unit}"
                )));
            }
        }
        let body = Body::cuboid(length, width, length.min(width) / 2.0);
        let note = "Its height is assumed: set it if the robot must pass under things.";
        Ok(Self { name: "own", title: "Your robot", note, body, params: kit(body, step, slope) })
    }
}

impl Body {
    pub(crate) const DEFAULT: Self = Self::cuboid(0.08, 0.08, 0.08);

    const fn cuboid(length: f64, width: f64, height: f64) -> Self {
        Self { length, width, height, round: false }
    }

    pub(crate) fn has_size(&self) -> bool {
        [self.length, self.width, self.height].iter().all(|size| size.is_finite() && *size > 0.0)
    }

    /// The diameter that it sweeps when it turns about its middle.
    fn turning_circle(&self) -> f64 {
        let Self { length, width, .. } = *self;
        if self.round { length.max(width) } else { (length * length + width * width).sqrt() }
    }
}

fn kit(body: Body, step: f64, slope: f64) -> Params {
    let mut params = Params::default();
    (params.cliff, params.steep) = (step, slope);
    params.robot_width = rounded_up(body.turning_circle());
    params.block = rounded_up(ROOM_TO_TURN * body.turning_circle());
    params.min_surface = params.block;
    params.robot_height = Some(body.height);
    // The two sides of a threshold that the robot can cross must not add up to a steep slope.
    params.window = rounded_up(2.0 * step / slope).max(params.window.min(params.block));
    let with_lip = |lip: f64| {
        let height = ((step + lip) / EPS).round() / 1e6;
        let length = (height / (SLOPE_USED * slope)).max(LEAST_LENGTH * params.block);
        [lip, height, rounded_up(length)]
    };
    let [lip, height, length] = match with_lip(step / 2.0) {
        [_, height, length] if height / length > GENTLE_SLOPE => with_lip(0.0),
        gentle => gentle,
    };
    (params.lip, params.block_height, params.block_length) =
        (Some(lip), Some(height), Some(length));
    params
}

/// To a whole centimetre, or a whole millimetre for small things.
fn rounded_up(metres: f64) -> f64 {
    let parts = if metres < 0.05 { 1000.0 } else { 100.0 };
    (metres * parts - EPS).ceil() / parts
}

/// A sentence for each way in which a kit fails its robot, with the number to change.
pub fn kit_advice(params: &Params, body: Option<&Body>) -> Vec<String> {
    let (length, height) = (params.block_length(), params.block_height());
    let short = |number: f64| (number * 1e4 + EPS).floor() / 1e4;
    let mut advice = Vec::new();
    if !params.climbs_wedges() {
        let mut change = format!("steep to {}", rounded_up(height / length));
        if params.steep > 0.0 {
            let (longer, lower) = (rounded_up(height / params.steep), short(length * params.steep));
            change =
                format!("block_length to at least {longer}, or block_height to at most {lower}");
        }
        advice.push(format!(
            "The wedges have a slope of {}, and the robot climbs only {}: set {change}.",
            short(height / length),
            params.steep
        ));
    }
    let reach = params.cliff + params.lip();
    if height > reach + EPS {
        let change = if reach > 0.0 {
            format!("block_height to at most {}", short(reach))
        } else {
            format!("cliff to at least {height}")
        };
        advice.push(format!(
            "The pieces are higher than cliff + lip, so a ramp meets only some heights: to meet \
             them all, set {change}."
        ));
    }
    // The default robot is held to the paper's rules, which ask only for its own square.
    let circle = body.filter(|body| **body != Body::DEFAULT).map_or(0.0, Body::turning_circle);
    if circle > params.robot_width + EPS {
        advice.push(format!(
            "The robot needs more room to turn than is planned for: set robot_width{} to at least {}.",
            if circle > params.block + EPS { " and block" } else { "" },
            rounded_up(circle)
        ));
    }
    advice
}
