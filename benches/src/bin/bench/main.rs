//! `cargo xtask bench`: times us beside the peers, and checks every result.

mod measure;
mod plot;
mod report;
mod rows;

use std::collections::BTreeSet;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Parser;
use rs_benches::{filter, survive};
use rs_codec::Backend;

use crate::measure::{Outcome, Stopwatch};

/// Times us beside the peers, and checks every result.
///
/// Fails on a wrong result or a missing peer, but not on a missed target.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    /// Run the rows whose names start with FILTER or, if none do, contain it
    filter: Vec<String>,
    /// Time only our side
    #[arg(long)]
    ours: bool,
    /// Write the table and the plot into docs/
    #[arg(long, conflicts_with_all = ["filter", "ours", "list"])]
    write: bool,
    /// Print the names of the rows and run nothing
    #[arg(long)]
    list: bool,
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    Backend::from_env()?;
    let rows = filter::select(rows::all(), |row| &row.name, &options.filter)?;
    if options.list {
        rows.iter().for_each(|row| println!("{}", row.name));
        return Ok(());
    }

    let conditions = report::conditions(&rows, options.ours);
    println!("{conditions}");
    let terminal = report::Terminal::new(&rows);
    let mut stopwatch = Stopwatch::new(options.ours);
    let mut results = Vec::new();
    let mut problems = BTreeSet::new();
    for row in &rows {
        match survive(|| stopwatch.measure(row)) {
            Ok(measured) => {
                terminal.print(&measured);
                if let Outcome::Missing(peer) = measured.reference {
                    problems.insert(peer.to_string());
                }
                results.push(measured);
            }
            Err(error) => {
                println!("{}  FAILED: {error:#}", row.name);
                problems.insert(format!("{} failed", row.name));
            }
        }
    }
    println!("\n{}", report::summary(&results));

    if !problems.is_empty() {
        bail!("the table is incomplete\n{}", Vec::from_iter(problems).join("\n"));
    }
    if options.write {
        report::write_docs(&conditions, &results)?;
    }
    Ok(())
}
