//! `rsfec`: protects files against bit rot. The manual is `docs/rsfec.md`.

// Each module uses only those before it.
mod args;
mod manual;
mod signals;
mod outcome;
mod text;
mod json;
mod summary;
mod console;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};
use console::complain;
use outcome::TROUBLE;

fn main() -> ExitCode {
    signals::survive_limits();
    let args = match Args::try_parse() {
        Ok(args) => args,
        // Left to itself, clap would exit with 2, which here means "beyond repair".
        Err(usage) => {
            let _ = usage.print();
            return ExitCode::from(if usage.use_stderr() { TROUBLE } else { 0 });
        }
    };
    let exit_code = match &args.command {
        Command::OnFiles(action) => run::run(&args, action),
        Command::Completions { shell } => print(&manual::completions(*shell)),
        Command::Man => print(manual::page().as_bytes()),
    };
    ExitCode::from(exit_code.unwrap_or_else(|error| {
        complain(error);
        TROUBLE
    }))
}

fn print(document: &[u8]) -> Result<u8, Box<dyn std::error::Error>> {
    match io::stdout().write_all(document) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(0),
    }
}
