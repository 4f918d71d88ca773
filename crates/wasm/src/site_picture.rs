//! A site as flat arrays to draw, of bounded size.

use std::ops::Range;

use js_sys::{Float32Array, Int32Array, Uint8Array};
use serde::Serialize;
use serde_wasm_bindgen::preserve;
use stepstool_core::{Params, Point, Site, Surface, Terrain, ndarray::Array2};

use crate::label_points::label_pixels;
use crate::raster::{Raster, Sampling};

/// Of more candidates than this, every nth is drawn.
const MAX_CANDIDATES: usize = 20_000;

/// What the page draws under a plan. It is made for each step of a drag, so it must be quick.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct SitePicture {
    raster: Raster,
    /// If the raster is only the part that an edit changed: its left column and top row.
    patch_at: Option<[usize; 2]>,
    /// The map's width and depth in metres.
    size: Point,
    /// Metres to a pixel of the map that is planned on.
    resolution: f64,
    params: Params,
    /// The height of the floor of a scan or a model.
    floor: Option<f64>,
    /// Why the file may have been misread. They are also a plan's first warnings.
    doubts: Vec<String>,
    /// Segments: x0, y0, x1, y1.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    cliffs: Float32Array,
    candidate_count: usize,
    surfaces: Vec<Surface>,
}

/// The rest of what can be drawn of a site. The page asks for it when it is needed.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct SiteLayers {
    /// 1 for each steep pixel of the raster.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Uint8Array"))]
    steep: Uint8Array,
    /// The surface of each pixel of the raster, or -1.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Int32Array"))]
    surface_pixels: Int32Array,
    /// The axes of the candidates, or of a sample of them: x0, y0, x1, y1, cost.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    candidates: Float32Array,
    /// A point well inside each surface.
    nodes: Vec<Point>,
    edges: Vec<Edge>,
}

/// Two surfaces, and the cost of a structure between them.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub(crate) struct Edge {
    pub(crate) surfaces: [u32; 2],
    pub(crate) cost: u32,
}

impl SitePicture {
    /// `changed` is all that differs from the picture that the page has, if it has one.
    pub(crate) fn new(site: &Site, changed: Option<[Range<usize>; 2]>) -> Self {
        let terrain = site.terrain();
        let map = terrain.map();
        let (rows, cols) = map.heights().dim();
        let part = Sampling::whole(map).within(changed.clone().unwrap_or([0..rows, 0..cols]));
        Self {
            raster: Raster::new(map, &part),
            patch_at: changed.map(|_| [part.cols.start, part.rows.start]),
            size: [cols, rows].map(|pixels| pixels as f64 * map.resolution()),
            resolution: map.resolution(),
            params: *terrain.params(),
            floor: map.floor(),
            doubts: map.doubts().to_vec(),
            cliffs: terrain.cliffs().as_flattened().into(),
            candidate_count: site.candidates().len(),
            surfaces: terrain.surfaces().to_vec(),
        }
    }
}

impl SiteLayers {
    pub(crate) fn new(site: &Site) -> Self {
        let terrain = site.terrain();
        let sampling = Sampling::whole(terrain.map());
        let all_pixels = terrain.surface_pixels();
        let surface_pixels = sampling.collect(|row, col| all_pixels[[row, col]]);
        Self {
            steep: sampling.collect(|row, col| u8::from(terrain.is_steep(row, col)))[..].into(),
            surface_pixels: surface_pixels[..].into(),
            candidates: candidate_axes(site).as_flattened().into(),
            nodes: nodes(terrain, &sampling, surface_pixels),
            edges: cheapest_edges(site),
        }
    }
}

fn nodes(terrain: &Terrain, sampling: &Sampling, pixels: Vec<i32>) -> Vec<Point> {
    let cell = terrain.map().resolution() * sampling.step as f64;
    let (rows, cols) = (sampling.rows.len(), sampling.cols.len());
    let pixels = Array2::from_shape_vec((rows, cols), pixels).expect("one value a pixel");
    let surfaces = terrain.surfaces();
    let centres: Vec<_> = surfaces
        .iter()
        .map(|surface| [1, 0].map(|axis| surface.centre[axis] / cell - 0.5))
        .collect();
    let deepest = label_pixels(&pixels, &centres, (rows.max(cols) / 10) as u8);
    let in_metres = |[row, col]: [usize; 2]| [col, row].map(|index| (index as f64 + 0.5) * cell);
    let nodes = surfaces.iter().zip(deepest);
    nodes.map(|(surface, pixel)| pixel.map_or(surface.centre, in_metres)).collect()
}

fn candidate_axes(site: &Site) -> Vec<[f32; 5]> {
    let block_length = site.terrain().params().block_length();
    let step = site.candidates().len().div_ceil(MAX_CANDIDATES).max(1);
    let axes = site.candidates().iter().step_by(step).map(|candidate| {
        let ([x, y], [dx, dy]) = (candidate.origin, candidate.direction);
        let length = f64::from(candidate.length) * block_length;
        [x, y, x + dx * length, y + dy * length, candidate.cost.into()].map(|value| value as f32)
    });
    axes.collect()
}

fn cheapest_edges(site: &Site) -> Vec<Edge> {
    let mut by_lower_surface: Vec<Vec<Edge>> =
        site.terrain().surfaces().iter().map(|_| Vec::new()).collect();
    for candidate in site.candidates() {
        let ([a, b], cost) = (candidate.surfaces, candidate.cost);
        let surfaces = [a.min(b), a.max(b)];
        let edges = &mut by_lower_surface[surfaces[0] as usize];
        match edges.iter_mut().find(|edge| edge.surfaces == surfaces) {
            Some(edge) => edge.cost = edge.cost.min(cost),
            None if a != b => edges.push(Edge { surfaces, cost }),
            None => {}
        }
    }
    by_lower_surface.into_iter().flatten().collect()
}
