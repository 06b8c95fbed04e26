//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand, value_parser};
use rs_cli::Redundancy;

const EXIT_CODES: &str = "\
Exit status, the highest over all files:
  0  intact, protected or repaired
  1  damaged but repairable (verify only)
  2  beyond repair
  3  anything else";

/// Protect files against bit rot, and repair them
///
/// A sidecar, FILE.rsfec, holds Reed-Solomon parity. It undoes long runs of damage and scattered
/// bit flips alike, but not inserted or deleted bytes. A sidecar's name may stand for its file's.
#[derive(Debug, Parser)]
#[command(name = "rsfec", version, after_help = EXIT_CODES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object for each file, one to a line
    #[arg(long, global = true)]
    pub json: bool,
    /// Threads to use, of which at most 32 are started [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Write FILE.rsfec; FILE itself is never touched
    Protect {
        /// Parity as a share of the file's size, from 0.5 to 100
        #[arg(
            long,
            short,
            value_name = "PERCENT",
            default_value = "10",
            allow_negative_numbers = true
        )]
        redundancy: Redundancy,
        /// Replace an existing sidecar
        #[arg(long, short)]
        force: bool,
        /// The files to protect
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Say whether each file is intact, repairable or beyond repair
    #[command(after_help = EXIT_CODES)]
    Verify {
        /// The files, or their sidecars
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Restore each file and its sidecar
    #[command(after_help = EXIT_CODES)]
    Repair {
        /// Write the restored file to this new name, or into this directory, and change nothing else
        #[arg(long, short, value_name = "PATH")]
        output: Option<PathBuf>,
        /// The files, or their sidecars
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Show a sidecar's layout, and how much damage it can take
    Info {
        /// The files, or their sidecars
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
}
