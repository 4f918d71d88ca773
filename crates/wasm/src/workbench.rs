//! The page's planner: it holds one scene and one search, and answers questions about them.

use std::sync::Arc;

use serde::Serialize;
use stepstool_core::{HeightMap, Plan, Site, Structure, Terrain};
use stepstool_scene::Scene;
use wasm_bindgen::prelude::*;

use crate::convert::{Result, to_js};
use crate::scenes;
use crate::search::{Search, now};
use crate::site_picture::{Edge, SitePicture};

/// A plan, and its structures as edges of the graph of surfaces.
#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(ts_rs::TS))]
pub struct PlanPicture {
    plan: Plan,
    edges: Vec<Edge>,
}

struct Loaded {
    scene: Scene,
    /// The map before its edits, kept so that a drag need not unpack it again.
    ground: HeightMap,
    site: Arc<Site>,
    /// The time that the site took.
    seconds: f64,
}

/// Call `load`, then `start`, then `advance` as often as there is time for.
#[wasm_bindgen]
#[derive(Default)]
pub struct Workbench {
    loaded: Option<Loaded>,
    search: Option<Search>,
    plan: Option<Plan>,
}

#[wasm_bindgen]
impl Workbench {
    /// An empty workbench.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the scene's candidates. Returns null if they are those of the scene before.
    #[wasm_bindgen(unchecked_return_type = "Data.SitePicture | null")]
    pub fn load(&mut self, scene_json: &str) -> Result<JsValue> {
        let started = now();
        let before = std::mem::take(self).loaded;
        let scene: Scene = scenes::parse(scene_json)?;
        let ground = match before
            .filter(|old| old.scene.ground == scene.ground && old.scene.params == scene.params)
        {
            Some(old) if old.scene.edits == scene.edits => {
                self.loaded = Some(Loaded { scene, ..old });
                return Ok(JsValue::NULL);
            }
            Some(old) => old.ground,
            None => scene.ground.height_map(&scene.params)?,
        };
        let site = Arc::new(Site::new(Terrain::new(scene.edited(&ground)?, scene.params)?));
        let loaded = self.loaded.insert(Loaded { scene, ground, site, seconds: now() - started });
        to_js(&SitePicture::new(&loaded.site))
    }

    /// Begins a search for the scene's goal.
    pub fn start(&mut self, log_branches: bool) -> Result<()> {
        let Loaded { scene, site, .. } = self.loaded()?;
        self.search = Some(Search::new(site.clone(), &scene.goal, scene.solver, log_branches)?);
        Ok(())
    }

    /// Searches for about so many seconds.
    #[wasm_bindgen(unchecked_return_type = "Data.Progress")]
    pub fn advance(&mut self, seconds: f64) -> Result<JsValue> {
        to_js(&self.search()?.advance(seconds))
    }

    /// Where the search stands, and the branches that it kept since the last call.
    #[wasm_bindgen(unchecked_return_type = "Data.SearchUpdate")]
    pub fn update(&mut self) -> Result<JsValue> {
        to_js(&self.search()?.update())
    }

    /// The best plan so far, verified. `sideView` then refers to it.
    #[wasm_bindgen(unchecked_return_type = "Data.PlanPicture")]
    pub fn plan(&mut self) -> Result<JsValue> {
        let preparing = self.loaded()?.seconds;
        let plan = self.search()?.plan(preparing)?;
        let site = &self.loaded()?.site;
        let edges = plan.structures.iter().filter_map(|built| edge_of(site, built)).collect();
        self.plan = Some(plan.clone());
        to_js(&PlanPicture { plan, edges })
    }

    /// Waterfall's work for a structure of the plan.
    #[wasm_bindgen(js_name = sideView, unchecked_return_type = "Data.SideView | null")]
    pub fn side_view(&self, index: usize) -> Result<JsValue> {
        let site = &self.loaded()?.site;
        let structure = self.plan.as_ref().and_then(|plan| plan.structures.get(index));
        to_js(&structure.map(|structure| site.side_view(structure)))
    }

    /// Waterfall's work at the nearest point of a cliff.
    #[wasm_bindgen(unchecked_return_type = "Data.SideView | null")]
    pub fn probe(&self, x: f64, y: f64) -> Result<JsValue> {
        to_js(&self.loaded()?.site.probe([x, y]))
    }

    /// The candidates that a branch names.
    #[wasm_bindgen(unchecked_return_type = "Data.Structure[]")]
    pub fn candidates(&self, ids: &[u32]) -> Result<JsValue> {
        let site = &self.loaded()?.site;
        to_js(&ids.iter().filter_map(|&id| site.structure(id)).collect::<Vec<_>>())
    }

    /// The piece that a branch cuts off, as rectangles: x, y, width, depth.
    pub fn piece(&self, by: &[u32], place: u32) -> Result<Vec<f32>> {
        Ok(self.loaded()?.site.piece(by, place).into_flattened())
    }
}

impl Workbench {
    fn loaded(&self) -> Result<&Loaded> {
        self.loaded.as_ref().ok_or_else(|| JsError::new("no scene is loaded"))
    }

    fn search(&mut self) -> Result<&mut Search> {
        self.search.as_mut().ok_or_else(|| JsError::new("no search was started"))
    }
}

/// A plan does not name its candidates, so each is found again by its place, either way round.
fn edge_of(site: &Site, structure: &Structure) -> Option<Edge> {
    let half_block = site.terrain().params().block / 2.0;
    let middle = |origin: [f64; 2], direction: [f64; 2], columns: f64| {
        [0, 1].map(|axis| origin[axis] + direction[axis] * columns * half_block)
    };
    let [x, y] = middle(structure.origin, structure.direction, structure.columns.len() as f64);
    let alike =
        site.candidates().iter().filter(|other| other.length as usize == structure.columns.len());
    let distances = alike.map(|other| {
        let [other_x, other_y] = middle(other.origin, other.direction, other.length.into());
        let turn = other.direction[0] * structure.direction[1]
            - other.direction[1] * structure.direction[0];
        ((other_x - x).abs() + (other_y - y).abs() + turn.abs() * half_block, other.surfaces)
    });
    let (_, surfaces) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Edge { surfaces, cost: structure.blocks() })
}
