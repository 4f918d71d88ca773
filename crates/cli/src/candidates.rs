//! The search's input as JSON, for another solver to work on.

use std::io::Write;

use serde::{Serialize, Serializer};
use stepstool_core::{Column, Params, Point, Site, Structure};

#[derive(Serialize)]
struct CandidateFile<'a> {
    format: u32,
    resolution: f64,
    params: Params,
    surfaces: Vec<SurfaceEntry>,
    candidates: Vec<CandidateEntry>,
    #[serde(serialize_with = "collisions_of_each")]
    conflicts: &'a Site,
}

#[derive(Serialize)]
struct SurfaceEntry {
    area: f64,
    poses: u32,
    height: f64,
    centre: Point,
}

#[derive(Serialize)]
struct CandidateEntry {
    cost: u32,
    surfaces: [u32; 2],
    #[serde(flatten)]
    structure: StructureEntry,
    /// The second structure of a crossing.
    #[serde(skip_serializing_if = "Option::is_none")]
    beyond: Option<StructureEntry>,
}

#[derive(Serialize)]
struct StructureEntry {
    origin: Point,
    direction: Point,
    columns: Vec<Column>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crest: Option<f64>,
    /// With levels, the ground under each column and the heights of the landings.
    #[serde(skip_serializing_if = "Option::is_none")]
    ground: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    landings: Option<[f64; 2]>,
}

impl From<Structure> for StructureEntry {
    fn from(
        Structure { origin, direction, columns, crest, ground, landings, .. }: Structure,
    ) -> Self {
        Self { origin, direction, columns, crest, ground: landings.map(|_| ground), landings }
    }
}

fn collisions_of_each<S: Serializer>(site: &&Site, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq((0..site.candidates().len() as u32).map(|id| site.collisions(id)))
}

pub fn write(site: &Site, out: impl Write) -> serde_json::Result<()> {
    let terrain = site.terrain();
    let surfaces = terrain.surfaces().iter().map(|surface| SurfaceEntry {
        area: surface.area,
        poses: surface.poses,
        height: surface.height,
        centre: surface.centre,
    });
    let candidates = (0..).zip(site.candidates()).map(|(id, candidate)| {
        let mut built = site.structures(id).into_iter().map(StructureEntry::from);
        CandidateEntry {
            cost: candidate.cost,
            surfaces: candidate.surfaces,
            structure: built.next().expect("a candidate can be built"),
            beyond: built.next(),
        }
    });
    let file = CandidateFile {
        format: 1,
        resolution: terrain.map().resolution(),
        params: *terrain.params(),
        surfaces: surfaces.collect(),
        candidates: candidates.collect(),
        conflicts: site,
    };
    serde_json::to_writer(out, &file)
}
