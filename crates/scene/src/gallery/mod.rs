//! Maps that the project draws itself.
//!
//! Links name these maps, so a released one never changes: add an entry with a new name instead.

mod canvas;
mod furniture;
mod house;
mod maps;
mod random;
mod sills;

use serde::Serialize;
use stepstool_core::{HeightMap, Params};

use crate::{Edit, Error, Ground, Robot, Scene};

pub use maps::checkerboard;

/// The side of a block that the maps are drawn for.
pub(crate) const BLOCK: f64 = 0.08;

/// The most pieces in a column where there are levels, as is guessed for a model.
const INDOOR_MAX_STACK: u32 = 12;

/// An example to start from.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct GalleryEntry {
    /// The name that links and the command use.
    pub name: &'static str,
    /// A short heading.
    pub title: &'static str,
    /// A sentence on what to look for.
    pub blurb: &'static str,
    /// Whether another seed gives another map.
    pub seeded: bool,
    /// The example, with its first seed.
    pub scene: Scene,
}

pub(crate) struct Recipe {
    name: &'static str,
    title: &'static str,
    blurb: &'static str,
    /// The first format of links and files that may name it.
    pub(crate) format: u32,
    /// The robot that it is drawn for, if not the default.
    robot: Option<&'static str>,
    drawing: Drawing,
}

enum Drawing {
    /// A bare floor, with furniture that is made of edits so that it can be moved.
    Furnished {
        columns: usize,
        rows: usize,
        resolution: f64,
        furniture: fn() -> Vec<Edit>,
    },
    /// Floors and walls that stay, likewise furnished.
    Building {
        shell: fn() -> HeightMap,
        furniture: fn() -> Vec<Edit>,
    },
    Fixed(fn() -> HeightMap),
    Seeded {
        draw: fn(u32) -> HeightMap,
        first_seed: u32,
    },
    SimulatedScan,
}

static RECIPES: [Recipe; 14] = [
    Recipe {
        name: "crowded-office",
        title: "Crowded office",
        blurb: "The cheapest ramps collide, or cut the top of a box in two.",
        format: 3,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 80,
            rows: 60,
            resolution: 0.02,
            furniture: furniture::crowded_office,
        },
    },
    Recipe {
        name: "crowded-corner",
        title: "Crowded corner",
        blurb: "The cheapest ramps all want the low box, where they get in each other's way.",
        format: 2,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 80,
            rows: 60,
            resolution: 0.02,
            furniture: furniture::crowded_corner,
        },
    },
    Recipe {
        name: "table-and-chair",
        title: "Table and chair",
        blurb: "With the chair pulled out, structures can stand on its seat.",
        format: 1,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 151,
            rows: 151,
            resolution: 0.01,
            furniture: furniture::table_and_chair,
        },
    },
    Recipe {
        name: "chair-pushed-in",
        title: "Chair pushed in",
        blurb: "No room is left on the seat, so every ramp must rise from the floor.",
        format: 1,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 151,
            rows: 151,
            resolution: 0.01,
            furniture: furniture::chair_pushed_in,
        },
    },
    Recipe {
        name: "checkerboard",
        title: "Checkerboard",
        blurb: "Nine squares of random heights, as in the paper's trials.",
        format: 1,
        robot: None,
        // The first board with nine surfaces, as the paper's environment C has.
        drawing: Drawing::Seeded { draw: checkerboard, first_seed: 407 },
    },
    Recipe {
        name: "office",
        title: "Office",
        blurb: "A round table, a chair, a storage box and a stack of magazines.",
        format: 1,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 240,
            rows: 240,
            resolution: 0.01,
            furniture: furniture::office,
        },
    },
    Recipe {
        name: "staircase",
        title: "Staircase",
        blurb: "Six levels, 16 cm apart. The ramps line up to shorten the drive.",
        format: 1,
        robot: None,
        drawing: Drawing::Fixed(maps::staircase),
    },
    Recipe {
        name: "bridge",
        title: "Bridge",
        blurb: "Crossing a gap can cost less than climbing down and up again.",
        format: 1,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 140,
            rows: 90,
            resolution: 0.02,
            furniture: furniture::bridge,
        },
    },
    Recipe {
        name: "courtyard",
        title: "Courtyard",
        blurb: "Terraces compete for one small yard, so the search has to branch.",
        format: 1,
        robot: None,
        drawing: Drawing::Seeded { draw: maps::courtyard, first_seed: 1129 },
    },
    Recipe {
        name: "simulated-scan",
        title: "Simulated scan",
        blurb: "Crates with made-up sensor noise, ragged edges and shadows. Not a real scan.",
        format: 1,
        robot: None,
        drawing: Drawing::SimulatedScan,
    },
    Recipe {
        name: "home",
        title: "Home",
        blurb: "A robot vacuum crosses the low thresholds, and needs ramps for the sunken room.",
        format: 2,
        robot: Some("vacuum"),
        drawing: Drawing::Furnished {
            columns: 400,
            rows: 300,
            resolution: 0.02,
            furniture: furniture::home,
        },
    },
    Recipe {
        name: "sills",
        title: "Sills",
        blurb: "Two door sills are too high for a robot vacuum. Each takes a ramp up and a ramp down.",
        format: 3,
        robot: Some("vacuum"),
        drawing: Drawing::Building { shell: sills::flat, furniture: sills::sills },
    },
    Recipe {
        name: "under-the-table",
        title: "Under the table",
        blurb: "The table and chair stand on legs, so the robot drives and builds beneath them.",
        format: 3,
        robot: None,
        drawing: Drawing::Furnished {
            columns: 151,
            rows: 151,
            resolution: 0.01,
            furniture: house::table_and_chair_on_legs,
        },
    },
    Recipe {
        name: "two-storeys",
        title: "Two storeys",
        blurb: "Through doorways, under furniture and up the stairs, in columns of at most 12.",
        format: 3,
        robot: None,
        drawing: Drawing::Building { shell: house::two_storeys, furniture: house::furniture },
    },
];

/// The examples, in the order in which to show them.
pub fn gallery() -> Vec<GalleryEntry> {
    let entry = |recipe: &Recipe| {
        let Recipe { name, title, blurb, .. } = *recipe;
        let (seeded, seed) = match recipe.drawing {
            Drawing::Seeded { first_seed, .. } => (true, first_seed),
            Drawing::SimulatedScan => (true, 1),
            _ => (false, 0),
        };
        GalleryEntry { name, title, blurb, seeded, scene: recipe.scene(seed) }
    };
    RECIPES.iter().map(entry).collect()
}

pub(crate) fn find(name: &str) -> Result<&'static Recipe, Error> {
    RECIPES.iter().find(|recipe| recipe.name == name).ok_or_else(|| {
        let shown: String = name.chars().take(60).collect();
        let names = RECIPES.each_ref().map(|recipe| recipe.name).join(", ");
        Error::Newer(format!(
            "the gallery has no \"{shown}\", though a newer version of Stepstool may. It has {names}"
        ))
    })
}

impl Recipe {
    pub(crate) fn scene(&self, seed: u32) -> Scene {
        let mut scene = Scene::new(self.title, Ground::Gallery { name: self.name.into(), seed });
        if let Drawing::Furnished { furniture, .. } | Drawing::Building { furniture, .. } =
            self.drawing
        {
            scene.edits = furniture();
        }
        if let Some(name) = self.robot {
            let robot = Robot::named(name).expect("a recipe names a robot that exists");
            (scene.params, scene.body) = (robot.params, Some(robot.body));
        }
        if scene.edits.iter().any(|edit| matches!(edit, Edit::Slab { .. })) {
            scene.params.max_stack = Some(INDOOR_MAX_STACK);
        }
        scene
    }

    pub(crate) fn draw(&self, seed: u32, params: &Params) -> HeightMap {
        match self.drawing {
            Drawing::Furnished { columns, rows, resolution, .. } => {
                maps::floor(columns, rows, resolution)
            }
            Drawing::Fixed(draw) | Drawing::Building { shell: draw, .. } => draw(),
            Drawing::Seeded { draw, .. } => draw(seed),
            // To a robot that needs long wedges, the raw noise is too steep to drive on anywhere.
            Drawing::SimulatedScan => maps::simulated_scan(seed, params.block_length.is_some()),
        }
    }
}
