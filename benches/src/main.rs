//! `cargo xtask bench`: times us beside the peers or another commit, and checks every result.
//!
//! A [row](row::Row) of the table compares two [sides](side::Side). To add one, see [`rows`].
//! Each module uses only those before it.

mod figures;

mod side;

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
use crate::table::Table;

/// Times us beside the peers or another commit, and checks every result.
///
/// Fails on a wrong result or a missing peer, but not on a missed target or a slower row.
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
    /// Write the table and the plot into docs/
    #[arg(long, conflicts_with_all = ["filter", "ours", "list"])]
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
    let Some(rows) = options.selection.apply(rows, |row| &row.name)? else {
        return Ok(());
    };
    let baseline = options.against.as_deref().map(Build::of).transpose()?;

    let table = Table::new(&rows, baseline.as_ref().map(|build| build.name.clone()));
    let conditions = table::conditions(if options.ours { &[] } else { &rows });
    println!("{conditions}\n{}", table.heading());
    let mut stopwatch = Stopwatch::new(options.ours, baseline);
    let (mut results, mut problems) = (Vec::new(), BTreeSet::new());
    for row in &rows {
        match survive(|| stopwatch.measure(row)) {
            Ok(measured) => {
                println!("{}", table.line(&measured));
                if let Outcome::Missing(peer) = measured.reference {
                    problems.insert(peer.to_string());
                }
                results.push(measured);
            }
            Err(error) => {
                println!("{}  FAILED: {error:#}", row.name);
                problems.insert(format!("`{}` failed", row.name));
            }
        }
    }

    let mut summary = table.summary(&results);
    if !problems.is_empty() {
        let problems = Vec::from_iter(problems.iter().map(String::as_str));
        summary += &format!("\nThe table is incomplete: {}.", problems.join("; "));
    }
    println!("\n{summary}");
    if options.write {
        let text = format!("{conditions}\n{summary}\n{}", table.markdown(&results));
        page::write(&text, plot::svg(&results).as_deref())?;
    }
    ensure!(problems.is_empty(), "the table is incomplete");
    Ok(())
}
