//! What the MAP argument can name: a map's file, a scene file, a share link or a gallery entry.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use stepstool_core::{Goal, HeightMap, Params, Solver};
use stepstool_scene::{Body, Scene, is_scene_file, kit_advice};

use crate::disk;
use crate::flags::ParamFlags;
use crate::input::InputFlags;

/// All that decides a plan.
pub struct Problem {
    pub name: String,
    pub map: HeightMap,
    pub params: Params,
    pub goal: Goal,
    pub solver: Solver,
    /// What was guessed or changed while the file was read, and how the kit fails the robot.
    pub notes: Vec<String>,
    body: Option<Body>,
    scene: Option<Scene>,
}

impl Problem {
    pub fn load(source: &Path, input: &InputFlags, flags: &ParamFlags) -> Result<Self> {
        if let Some(mut scene) = scene_named(source)? {
            ensure!(
                !input.is_set(),
                "a scene's map is already prepared: leave out the flags for reading a file, \
                 such as --resolution"
            );
            (scene.params, scene.body) = flags.apply(scene.params, scene.body)?;
            return Ok(Self {
                name: scene.name.clone(),
                map: scene.height_map()?,
                params: scene.params,
                goal: scene.goal.clone(),
                solver: scene.solver,
                notes: kit_advice(&scene.params, scene.body.as_ref()),
                body: scene.body,
                scene: Some(scene),
            });
        }
        let (params, body) = flags.apply(Params::default(), None)?;
        let prepared = input.prepare(source, &params, flags.overrides())?;
        Ok(Self {
            name: source.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            map: prepared.map,
            params: prepared.params,
            goal: Goal::default(),
            solver: Solver::default(),
            notes: [prepared.report.remarks(), kit_advice(&params, body.as_ref())].concat(),
            body,
            scene: None,
        })
    }

    /// A scene that gives the same plan.
    pub fn to_scene(&self) -> Scene {
        let from_map = || Scene::from_map(&self.name, &self.map, &self.params);
        let mut scene = self.scene.clone().unwrap_or_else(from_map);
        scene.body = self.body;
        scene.goal = self.goal.clone();
        scene.solver = self.solver;
        scene
    }
}

/// The scene that the argument names, or None if it is some other file.
pub fn scene_named(source: &Path) -> Result<Option<Scene>> {
    if source.exists() {
        if !(source.is_file() && ends_of(source).is_ok_and(|ends| is_scene_file(&ends))) {
            return Ok(None);
        }
        disk::protect(source);
        let read = || Ok(Some(Scene::from_file(&fs::read(source)?)?));
        return read().map_err(|error: anyhow::Error| error.context(source.display().to_string()));
    }
    let text = source.to_string_lossy();
    if let Some(entry) = text.strip_prefix("gallery:") {
        return gallery_scene(entry).map(Some);
    }
    if text.starts_with("http://") || text.starts_with("https://") {
        ensure!(text.contains('#'), "{text} is no share link: download the file, and name that");
    } else if !is_fragment(&text) {
        return Ok(None);
    }
    Ok(Some(Scene::from_link(&text)?))
}

/// Whether the text starts as `s1.123.` does.
fn is_fragment(text: &str) -> bool {
    let Some(rest) = text.trim_start_matches('#').strip_prefix('s') else { return false };
    let parts: Vec<&str> = rest.splitn(3, '.').collect();
    parts.len() == 3 && parts[..2].iter().all(|part| part.parse::<u32>().is_ok())
}

fn gallery_scene(entry: &str) -> Result<Scene> {
    let (name, seed) =
        entry.split_once(':').map_or((entry, None), |(name, seed)| (name, Some(seed)));
    let found = stepstool_scene::gallery().into_iter().find(|entry| entry.name == name);
    let entry = found.ok_or_else(|| {
        anyhow!("the gallery has no \"{name}\": `stepstool gallery` lists it all")
    })?;
    let Some(seed) = seed else { return Ok(entry.scene) };
    ensure!(entry.seeded, "gallery:{name} is always the same map, and takes no seed");
    let seed = seed.parse().with_context(|| format!("the seed \"{seed}\" is no whole number"))?;
    Ok(Scene::from_gallery(name, seed)?)
}

/// The first and the last kilobyte, which tell a scene file without reading a large scan twice.
fn ends_of(path: &Path) -> std::io::Result<Vec<u8>> {
    const END: u64 = 1024;
    let (mut file, mut ends) = (File::open(path)?, Vec::new());
    (&file).take(END).read_to_end(&mut ends)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(END).max(END)))?;
    file.read_to_end(&mut ends)?;
    Ok(ends)
}
