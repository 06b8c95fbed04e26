//! `rsfec`: protects files against bit rot. The manual is `docs/rsfec.md`.

mod args;
mod json;
mod text;

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

use clap::Parser;
use rs_cli::{Error, Info, Pair, Progress, Report, Status};

use args::{Args, Command};

/// The exit code for anything that is not a verdict on a file.
const TROUBLE: u8 = 3;
/// Each thread holds a few MiB of scratch, so more would break the limit on memory.
const MAX_THREADS: usize = 32;

/// What came of one file.
enum Outcome {
    Protected(Info),
    Described(Info),
    Examined { report: Report, output: Option<PathBuf> },
    Failed(Error),
}

impl Outcome {
    fn exit_code(&self) -> u8 {
        match self {
            Self::Protected(_) | Self::Described(_) => 0,
            Self::Examined { report, .. } => match report.status {
                Status::Intact | Status::Repaired => 0,
                Status::Repairable => 1,
                Status::BeyondRepair => 2,
            },
            Self::Failed(_) => TROUBLE,
        }
    }
}

fn main() -> ExitCode {
    ExitCode::from(match Args::try_parse() {
        Ok(args) => run(&args).unwrap_or_else(complain),
        // Left to itself, clap would exit with 2, which here means "beyond repair".
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { TROUBLE } else { 0 }
        }
    })
}

fn run(args: &Args) -> Result<u8, Box<dyn std::error::Error>> {
    rs_codec::Backend::from_env()?;
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = args.threads.map_or_else(cores, usize::from).min(MAX_THREADS);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;

    let pairs = pairs(&args.command);
    if let Command::Repair { output: Some(path), .. } = &args.command
        && (pairs.len() > 1 || path.as_os_str().as_encoded_bytes().ends_with(b"/"))
        && !path.is_dir()
    {
        return Err(format!(
            "{path:?} is not a directory; create it, or give --output one file and a new name"
        )
        .into());
    }

    let mut worst = 0;
    for pair in &pairs {
        let outcome = execute(&args.command, pair).unwrap_or_else(Outcome::Failed);
        worst = worst.max(outcome.exit_code());
        let lines = match &outcome {
            _ if args.json => json::render(pair, &outcome).to_string(),
            Outcome::Failed(error) => {
                complain(error);
                continue;
            }
            _ => text::render(pair, &outcome),
        };
        // A reader that has left, such as `head`, is no reason to leave files unrepaired.
        if let Err(error) = writeln!(io::stdout(), "{lines}")
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            worst = complain(format!("cannot print the result for {:?}: {error}", pair.file));
        }
    }
    Ok(worst)
}

/// The files to work on, each once: `rsfec verify *` names every file and its sidecar too.
fn pairs(command: &Command) -> Vec<Pair> {
    let (files, pair): (_, fn(&Path) -> Pair) = match command {
        Command::Protect { files, .. } => (files, Pair::to_protect),
        Command::Verify { files } | Command::Repair { files, .. } | Command::Info { files } => {
            (files, Pair::to_read)
        }
    };
    let mut seen = HashSet::new();
    files.iter().map(|file| pair(file)).filter(|pair| seen.insert(pair.clone())).collect()
}

fn execute(command: &Command, pair: &Pair) -> Result<Outcome, Error> {
    let progress = Progress::on_terminal();
    Ok(match command {
        Command::Protect { redundancy, force, .. } => {
            Outcome::Protected(rs_cli::protect(pair, *redundancy, *force, &progress)?)
        }
        Command::Verify { .. } => {
            Outcome::Examined { report: rs_cli::verify(pair, &progress)?, output: None }
        }
        Command::Repair { output, .. } => {
            let output = output.as_ref().map(|path| match pair.file.file_name() {
                Some(name) if path.is_dir() => path.join(name),
                _ => path.clone(),
            });
            let report = rs_cli::repair(pair, output.as_deref(), &progress)?;
            Outcome::Examined {
                output: output.filter(|_| report.status != Status::BeyondRepair),
                report,
            }
        }
        Command::Info { .. } => Outcome::Described(rs_cli::info(pair)?),
    })
}

fn complain(message: impl Display) -> u8 {
    let _ = writeln!(io::stderr(), "rsfec: {message}");
    TROUBLE
}
