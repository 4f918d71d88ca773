//! The `stepstool` command.

mod candidates;
mod disk;
mod flags;
mod gather;
mod input;
mod inspect;
mod lookup;
mod outputs;
mod problem;
mod reproduce;
mod robots;
mod search;
mod solve;
mod summary;
mod terminal;
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// The exit code when the goal is not met, or a plan is invalid.
const FELL_SHORT: u8 = 3;
/// The exit code for bad input. It is also clap's for bad usage.
const BAD_INPUT: u8 = 2;

/// Finds the fewest blocks that let a small robot reach every surface of a map.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Try: stepstool solve gallery:office --svg office.svg\n\n\
                  Exit codes: 0, the goal is met; 3, it is not; 2, bad input or usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plan ramps and bridges for a map
    Solve(Box<solve::Arguments>),
    /// Check a plan against a map, by the rules alone
    Verify(verify::Arguments),
    /// Show what a file holds, and what is guessed about it
    Inspect(Box<inspect::Arguments>),
    /// List the built-in example maps
    Gallery,
    /// List the robots that have names, with their kits of blocks
    Robots,
    /// Rerun the paper's experiments, and print them beside its figures
    Reproduce(reproduce::Arguments),
}

fn main() -> ExitCode {
    run(arguments().command).unwrap_or_else(|error| {
        terminal::note(&format!("error: {error:#}"));
        ExitCode::from(BAD_INPUT)
    })
}

fn arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        // clap repeats the argument at fault, so it is shown one that is safe to print.
        let safe = std::env::args_os().map(|word| terminal::one_line(&word.to_string_lossy()));
        Arguments::try_parse_from(safe).err().unwrap_or(error).exit()
    })
}

fn run(command: Command) -> Result<ExitCode> {
    let goal_met = match command {
        Command::Solve(arguments) => solve::run(&arguments)?,
        Command::Verify(arguments) => verify::run(&arguments)?,
        Command::Inspect(arguments) => inspect::run(&arguments).map(|()| true)?,
        Command::Reproduce(arguments) => reproduce::run(&arguments).map(|()| true)?,
        Command::Robots => terminal::print(&robots::listing()).map(|()| true)?,
        Command::Gallery => terminal::print(&summary::of_gallery()).map(|()| true)?,
    };
    Ok(if goal_met { ExitCode::SUCCESS } else { ExitCode::from(FELL_SHORT) })
}
