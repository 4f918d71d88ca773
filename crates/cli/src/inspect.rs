//! `stepstool inspect`: what a file holds, and what is guessed about it.

use std::path::PathBuf;

use anyhow::Result;
use stepstool_core::Params;

use crate::flags::ParamFlags;
use crate::input::InputFlags;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 0, the file was read, even if it gives no map; 2, it was not.")]
pub struct Arguments {
    /// An image, table, model, point cloud, OctoMap or ROS bag, or a folder that holds one
    file: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    params: ParamFlags,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (params, _) = arguments.params.apply(Params::default(), None)?;
    let settings = arguments.input.settings(arguments.params.overrides());
    let mut report = arguments.input.load(&arguments.file)?.inspect(&settings, &params);
    match arguments.json {
        true => terminal::print_exactly(&serde_json::to_string_pretty(&report)?),
        false => {
            for text in report.notes.iter_mut().chain(&mut report.doubts).chain([&mut report.name])
            {
                *text = terminal::one_line(text);
            }
            terminal::print(&report.to_string())
        }
    }
}
