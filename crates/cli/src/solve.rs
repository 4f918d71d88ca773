//! `stepstool solve`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Args;
use stepstool_core::Terrain;

use crate::flags::{GoalFlags, ParamFlags, SolverName, seconds};
use crate::input::InputFlags;
use crate::outputs::OutputFlags;
use crate::problem::Problem;
use crate::search::{Clock, catch_interrupt};
use crate::{summary, terminal};

#[derive(Args)]
pub struct Arguments {
    /// A height map, mesh, cloud or octree; a scene file; a share link; or gallery:NAME[:SEED]
    map: PathBuf,
    /// Print the plan as JSON, in place of a summary
    #[arg(long)]
    json: bool,
    /// Also work out the area that each number of blocks reaches, in the time that is left
    #[arg(long)]
    tradeoff: bool,
    /// The search to run [default: fast]
    #[arg(long, value_name = "NAME")]
    solver: Option<SolverName>,
    /// Seconds of planning, after which the best plan so far is given
    #[arg(long, value_name = "S", default_value = "10", allow_negative_numbers = true, value_parser = seconds)]
    time_limit: Duration,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    params: ParamFlags,
    #[command(flatten)]
    goal: GoalFlags,
    #[command(flatten)]
    outputs: OutputFlags,
}

/// Returns whether the goal is met.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let started = Instant::now();
    let outputs = &arguments.outputs;
    outputs.check_paths()?;
    let mut problem = Problem::load(&arguments.map, &arguments.input, &arguments.params)?;
    problem.goal = arguments.goal.apply(problem.goal);
    problem.solver = arguments.solver.map_or(problem.solver, Into::into);
    ensure!(
        !arguments.tradeoff || problem.goal.targets.is_empty(),
        "--tradeoff is about the area of surfaces: leave out the targets"
    );
    problem.notes.iter().for_each(|note| terminal::note(&format!("note: {note}")));

    outputs.write_problem(&problem)?;
    let link = outputs.link(&problem)?;
    let clock = Clock::start(arguments.time_limit);
    catch_interrupt();
    let site = clock.site(Terrain::new(problem.map, problem.params)?);
    let mut plan = clock.plan(&site, &problem.goal, problem.solver)?;
    if arguments.tradeoff {
        plan.tradeoff = Some(clock.tradeoff(&site, &problem.goal, &plan)?);
    }
    plan.stats.total_s = started.elapsed().as_secs_f64();

    // The plan is printed first, so that a file that cannot be written does not lose it.
    if arguments.json {
        terminal::print_exactly(&serde_json::to_string_pretty(&plan)?)?;
        link.inspect(|link| terminal::note(link));
    } else {
        terminal::print(&summary::of_plan(&problem.name, site.terrain().map(), &plan))?;
        link.map_or(Ok(()), |link| terminal::print(&format!("\n{link}")))?;
    }
    outputs.write_results(&problem.name, &site, &plan)?;
    Ok(plan.meets_goal())
}
