//! `stepstool verify`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::Deserialize;
use stepstool_core::{Error, Params, Plan};

use crate::problem::scene_named;
use crate::summary::counted;
use crate::{input, terminal};

#[derive(Args)]
#[command(after_help = "Exit codes: 0, the plan is valid; 3, it is not; 2, bad input or usage.")]
pub struct Arguments {
    /// The map that `solve --prepared` wrote, or the scene that was solved
    #[arg(value_name = "PREPARED.npy")]
    map: PathBuf,
    /// The plan that `solve --json` printed
    #[arg(value_name = "PLAN.json")]
    plan: PathBuf,
}

/// Returns whether the plan is valid.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let plan = read_plan(&arguments.plan)
        .with_context(|| format!("cannot read {} as a plan", arguments.plan.display()))?;
    let map = match scene_named(&arguments.map)? {
        Some(mut scene) => {
            scene.params = plan.params;
            scene.height_map()?
        }
        None => input::read_prepared(&arguments.map, plan.resolution)?,
    };
    let (is_valid, verdict) = match stepstool_core::verify(&map, &plan) {
        Ok(blocks) => {
            let mut line = format!("valid: {}", counted(blocks as usize, "block", "blocks"));
            if !plan.skipped.is_empty() {
                let skipped = counted(plan.skipped.len(), "surface", "surfaces");
                line += &format!(", in a partial plan that skips {skipped}");
            }
            (true, line)
        }
        Err(Error::InvalidPlan(why)) => (false, format!("invalid: {why}")),
        Err(error) => return Err(error.into()),
    };
    terminal::print(&format!("{verdict}\n{}", checked_for(&plan.params)))?;
    Ok(is_valid)
}

/// The plan supplies these, so a plan for a stronger robot than yours is valid too.
fn checked_for(params: &Params) -> String {
    let Params { block, cliff, steep, window, flatness, robot_width, min_surface, .. } = params;
    let (length, height, lip) = (params.block_length(), params.block_height(), params.lip());
    let (robot_height, max_crest) = (params.robot_height(), params.max_crest() as f32);
    let max_stack = params.max_stack.map_or("none".into(), |most| most.to_string());
    format!(
        "checked for the plan's own robot and blocks, in metres:\n  \
         robot: robot_width {robot_width}, cliff {cliff}, lip {lip}, steep {steep}, robot_height {robot_height}\n  \
         blocks: block {block}, block_length {length}, block_height {height}, max_stack {max_stack}\n  \
         ground: window {window}, flatness {flatness}, min_surface {min_surface}, max_crest {max_crest}"
    )
}

fn read_plan(path: &Path) -> Result<Plan> {
    #[derive(Deserialize)]
    struct Header {
        #[serde(default)]
        format: u32,
    }

    let bytes = fs::read(path)?;
    // This heeds a byte-order mark: Windows PowerShell redirects output as UTF-16.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let Header { format } = serde_json::from_str(&text)?;
    ensure!(
        format <= Plan::FORMAT,
        "it has format {format}, which needs a newer version of Stepstool"
    );
    Ok(serde_json::from_str(&text)?)
}
