//! A site as flat arrays to draw, of bounded size.

use js_sys::{Float32Array, Int32Array, Uint8Array};
use serde::Serialize;
use serde_wasm_bindgen::preserve;
use stepstool_core::{HeightMap, Point, Site, Terrain, ndarray::Array2};

use crate::label_points::label_pixels;

/// A larger map is drawn from every nth pixel.
const MAX_SIDE: usize = 1200;
/// Of more candidates than this, every nth is drawn.
const MAX_CANDIDATES: usize = 20_000;

/// A map's heights, row by row.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct Raster {
    rows: usize,
    cols: usize,
    /// Metres to a pixel of this raster.
    cell: f64,
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    heights: Float32Array,
}

/// All that the page draws of a map before there is a plan.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct SitePicture {
    raster: Raster,
    /// The map's width and depth in metres.
    size: Point,
    /// Metres to a pixel of the map that is planned on.
    resolution: f64,
    block: f64,
    /// 1 for each steep pixel of the raster.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Uint8Array"))]
    steep: Uint8Array,
    /// The surface of each pixel of the raster, or -1.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Int32Array"))]
    surface_pixels: Int32Array,
    /// Segments: x0, y0, x1, y1.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    cliffs: Float32Array,
    /// The axes of the candidates, or of a sample of them: x0, y0, x1, y1, cost.
    #[serde(with = "preserve")]
    #[cfg_attr(feature = "schema", ts(type = "Float32Array"))]
    candidates: Float32Array,
    candidate_count: usize,
    surfaces: Vec<SurfaceNode>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
struct SurfaceNode {
    /// A point well inside it.
    centre: Point,
    height: f64,
    area: f64,
}

/// Two surfaces, and the cost of a structure between them.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub(crate) struct Edge {
    pub(crate) surfaces: [u32; 2],
    pub(crate) cost: u32,
}

/// The pixels of a map that are drawn.
struct Sampling {
    rows: usize,
    cols: usize,
    step: usize,
}

impl Sampling {
    fn new(map: &HeightMap) -> Self {
        let (rows, cols) = map.heights().dim();
        let step = rows.max(cols).div_ceil(MAX_SIDE);
        Self { rows: rows.div_ceil(step), cols: cols.div_ceil(step), step }
    }

    fn collect<T>(&self, value: impl Fn(usize, usize) -> T) -> Vec<T> {
        let pixels = (0..self.rows).flat_map(|row| (0..self.cols).map(move |col| (row, col)));
        pixels.map(|(row, col)| value(row * self.step, col * self.step)).collect()
    }
}

impl Raster {
    pub(crate) fn new(map: &HeightMap) -> Self {
        let sampling = Sampling::new(map);
        let heights = sampling.collect(|row, col| map.heights()[[row, col]] as f32);
        let cell = map.resolution() * sampling.step as f64;
        Self { rows: sampling.rows, cols: sampling.cols, cell, heights: heights[..].into() }
    }
}

impl SitePicture {
    pub(crate) fn new(site: &Site) -> Self {
        let terrain = site.terrain();
        let map = terrain.map();
        let (rows, cols) = map.heights().dim();
        let sampling = Sampling::new(map);
        let all_pixels = terrain.surface_pixels();
        let surface_pixels = sampling.collect(|row, col| all_pixels[[row, col]]);
        Self {
            raster: Raster::new(map),
            size: [cols, rows].map(|pixels| pixels as f64 * map.resolution()),
            resolution: map.resolution(),
            block: terrain.params().block,
            steep: sampling.collect(|row, col| u8::from(terrain.is_steep(row, col)))[..].into(),
            surface_pixels: surface_pixels[..].into(),
            cliffs: terrain.cliffs().as_flattened().into(),
            candidates: candidate_axes(site).as_flattened().into(),
            candidate_count: site.candidates().len(),
            surfaces: surface_nodes(terrain, &sampling, surface_pixels),
            edges: cheapest_edges(site),
        }
    }
}

fn surface_nodes(terrain: &Terrain, sampling: &Sampling, pixels: Vec<i32>) -> Vec<SurfaceNode> {
    let cell = terrain.map().resolution() * sampling.step as f64;
    let pixels =
        Array2::from_shape_vec((sampling.rows, sampling.cols), pixels).expect("one value a pixel");
    let surfaces = terrain.surfaces();
    let centres: Vec<_> = surfaces
        .iter()
        .map(|surface| [1, 0].map(|axis| surface.centre[axis] / cell - 0.5))
        .collect();
    let enough = (sampling.rows.max(sampling.cols) / 10) as u8;
    let nodes =
        surfaces.iter().zip(label_pixels(&pixels, &centres, enough)).map(|(surface, pixel)| {
            SurfaceNode {
                centre: pixel.map_or(surface.centre, |[row, col]| {
                    [col, row].map(|index| (index as f64 + 0.5) * cell)
                }),
                height: surface.height,
                area: surface.area,
            }
        });
    nodes.collect()
}

fn candidate_axes(site: &Site) -> Vec<[f32; 5]> {
    let block = site.terrain().params().block;
    let step = site.candidates().len().div_ceil(MAX_CANDIDATES).max(1);
    let axes = site.candidates().iter().step_by(step).map(|candidate| {
        let ([x, y], [dx, dy]) = (candidate.origin, candidate.direction);
        let length = f64::from(candidate.length) * block;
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
