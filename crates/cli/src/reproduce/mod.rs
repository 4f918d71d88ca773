//! `stepstool reproduce`: the paper's experiments on our own maps, as Markdown.

mod boards;
mod environments;
mod histogram;
mod table;
mod trial;
mod variations;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use stepstool_core::Params;

use crate::flags::seconds;
use crate::terminal;

#[derive(Args)]
pub struct Arguments {
    /// How many random boards to solve, from seed 0
    #[arg(long, value_name = "N", default_value_t = boards::IN_THE_PAPER, value_parser = clap::value_parser!(u32).range(1..))]
    boards: u32,
    /// Seconds of search for each map and solver. The paper allowed 600
    #[arg(long, value_name = "S", default_value = "1", allow_negative_numbers = true, value_parser = seconds)]
    time_limit: Duration,
    /// Side of the robot's square in metres. The paper's robot is a point
    #[arg(long, value_name = "M", default_value_t = 0.0, allow_negative_numbers = true)]
    robot_width: f64,
    /// Also draw the histogram of the boards' times as a picture
    #[arg(long, value_name = "OUT.svg")]
    svg: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut params = Params::default();
    params.robot_width = arguments.robot_width;
    // The paper has no crossings.
    params.max_crest = Some(0.0);
    params.validate()?;
    let limit = arguments.time_limit;
    terminal::print(&format!(
        "# The paper's experiments, rerun\n\n\
         The authors' maps are not published, so ours are reconstructions from the paper's text.\n\
         Rows marked \"published\" are the paper's own figures, for its Python program.\n\n\
         Measured by `stepstool reproduce` {}, with `--robot-width {}` and `--time-limit {}`,\n\
         on {}. Each time is that of one run.\n",
        env!("CARGO_PKG_VERSION"),
        params.robot_width,
        limit.as_secs_f64(),
        machine()
    ))?;
    terminal::print(&environments::report(params, limit)?)?;
    let trials = boards::run(arguments.boards, params, limit)?;
    terminal::print(&boards::report(&trials))?;
    terminal::print(&variations::report(arguments.boards, params, limit)?)?;
    let histogram = histogram::Histogram::of(&trials);
    terminal::print(&histogram.report())?;
    if let Some(path) = &arguments.svg {
        crate::disk::write(path, |out| Ok(out.write_all(histogram.svg().as_bytes())?))?;
    }
    Ok(())
}

fn machine() -> String {
    let details = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        details.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{} ({cores} threads)", model.unwrap_or(std::env::consts::ARCH))
}
