//! Solves a published instance of the spanning tree problem with conflicts, and prints the optimum.
//!
//! The file holds the counts of nodes, edges and conflicts, then `u v weight` for each edge, then
//! `u1 v1 u2 v2` for each conflict. A conflict may be listed both ways round.

use std::error::Error;
use std::process::ExitCode;

use stepstool_core::{Solver, spanning_tree_with_conflicts};

fn main() -> ExitCode {
    match run() {
        Ok(answer) => {
            println!("{answer}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("mstc: {error}");
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<String, Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: mstc FILE")?;
    let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let words = text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let parse = |word: &str| word.parse().map_err(|_| format!("{word:?} is not a whole number"));
    let numbers: Vec<u32> = words.map(parse).collect::<Result<_, _>>()?;
    let [nodes, edge_count, conflict_count, rest @ ..] = numbers.as_slice() else {
        return Err("the file must start with three counts".into());
    };
    let miscounted =
        || format!("the file does not hold {edge_count} edges and {conflict_count} conflicts");
    let lists = rest
        .split_at_checked(3 * *edge_count as usize)
        .filter(|(_, conflicts)| conflicts.len() % 4 == 0);
    let (edges, conflicts) = lists.ok_or_else(miscounted)?;
    let edges: Vec<_> = edges.chunks(3).map(|edge| ([edge[0], edge[1]], edge[2])).collect();
    let index = |a: u32, b: u32| {
        let found = edges.iter().position(|(ends, _)| *ends == [a, b] || *ends == [b, a]);
        found.map(|at| at as u32).ok_or(format!("a conflict names the missing edge {a} {b}"))
    };
    let pair = |ends: &[u32]| Ok([index(ends[0], ends[1])?, index(ends[2], ends[3])?]);
    let mut conflicts: Vec<[u32; 2]> =
        conflicts.chunks(4).map(pair).collect::<Result<_, String>>()?;
    conflicts.iter_mut().for_each(|pair| pair.sort_unstable());
    conflicts.sort_unstable();
    conflicts.dedup();
    if conflicts.len() != *conflict_count as usize {
        return Err(miscounted().into());
    }
    Ok(match spanning_tree_with_conflicts(*nodes, &edges, &conflicts, Solver::Fast)? {
        Some(tree) => tree.iter().map(|edge| edges[*edge as usize].1).sum::<u32>().to_string(),
        None => "infeasible".into(),
    })
}
