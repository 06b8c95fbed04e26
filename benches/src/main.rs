//! `cargo xtask bench`: times us beside the peers or another commit, and checks every result.
//!
//! A [row](row::Row) of the table compares [sides](side::Side). To add one, see [`rows`].
//! Each module uses only those before it.

mod figures;

mod side;

mod backport;

mod commit;

mod row;

mod rows;

mod one_core;

mod measure;

mod table;

mod plot;

mod page;

use std::collections::BTreeSet;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use rs_harness::command_line::{self, Selection, survive};

use crate::commit::Build;
use crate::measure::{Outcome, Stopwatch};

/// Times us beside the peers or another commit, and checks every result.
///
/// Fails on a wrong result or a missing peer, but not on a slower row.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Also time our side as it is at this commit, and flag the rows that have become slower
    #[arg(long, value_name = "REV")]
    against: Option<String>,
    /// Leave the peers out
    #[arg(long)]
    ours: bool,
    /// Run only the rows of the first table in docs/performance.md
    #[arg(long)]
    summary: bool,
    /// Write the results and their plots into docs/
    #[arg(long, conflicts_with_all = ["ours", "list"])]
    write: bool,
    /// Run our side of a row for another process
    #[arg(long, hide = true, value_name = "ROW")]
    serve: Option<String>,
}

fn main() -> ExitCode {
    command_line::main(|| run(&Options::parse()))
}

fn run(options: &Options) -> Result<()> {
    let rows = rows::all();
    if let Some(name) = &options.serve {
        let row = rows.iter().find(|row| row.name == *name);
        return commit::serve(&row.with_context(|| format!("no row is called {name}"))?.ours);
    }
    let offered = rows.iter().filter(|row| !options.summary || row.summary.is_some());
    let Some(chosen) = options.selection.apply(offered.collect(), |row| &row.name)? else {
        return Ok(());
    };
    let is_partial = chosen.len() < rows.len();
    if options.write {
        page::check(is_partial)?;
    }
    let baseline = options.against.as_deref().map(Build::of).transpose()?;

    println!("{}", table::machine());
    if !options.ours {
        println!("{}", table::peers(chosen.iter().copied()));
    }
    if let Some(Build { name, .. }) = &baseline {
        println!("After each time is its change since {name}.");
    }
    println!();
    let width = chosen.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
    let mut stopwatch = Stopwatch::new(options.ours, baseline.clone());
    let (mut results, mut problems) = (Vec::new(), BTreeSet::new());
    for row in chosen {
        match survive(|| stopwatch.measure(row)) {
            Ok(measured) => {
                println!("{}", table::terminal_line(&measured, width));
                for outcome in &measured.outcomes {
                    if let Outcome::Missing(peer) = outcome {
                        problems.insert(peer.to_string());
                    }
                }
                results.push(measured);
            }
            Err(error) => {
                println!("{}  FAILED: {error:#}", row.name);
                problems.insert(format!("`{}` failed", row.name));
            }
        }
    }

    if let Some(Build { name, .. }) = &baseline {
        println!("\n{}", table::slower_rows(&results, name));
    }
    if options.write {
        page::write(&rows, &results, is_partial)?;
        println!("\nWrote docs/performance.md.");
    }
    ensure!(
        problems.is_empty(),
        "the table is incomplete: {}",
        Vec::from_iter(problems).join("; ")
    );
    Ok(())
}
