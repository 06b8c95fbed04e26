//! The command line.

use std::path::{Path, PathBuf};

use clap::{Parser, Subcommand, value_parser};
use clap_complete::Shell;
use rs_cli::{Folders, Purpose, Redundancy};

pub const EXIT_CODES: &str = "\
Exit status, the highest over all files:
  0  intact, protected, repaired or upgraded
  1  damaged but repairable (verify and upgrade only)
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
    /// Print only what needs attention, with no progress bar or summary
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Take a directory for all the files below it, and end with a summary
    #[arg(long, short = 'R', global = true)]
    pub recursive: bool,
    /// Threads to use, of which at most 32 are started [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
}

impl Args {
    pub fn folders(&self) -> Folders {
        if self.recursive { Folders::Walk } else { Folders::Refuse }
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    #[command(flatten)]
    OnFiles(Action),
    /// Print a script that completes rsfec's arguments in a shell
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the manual page, in roff
    Man,
}

#[derive(Debug, Subcommand)]
pub enum Action {
    /// Write FILE.rsfec; FILE itself is never touched
    Protect {
        /// Parity as a share of the file's size, from 0.5 to 100 [default: 10, or for an update the
        /// one in use]
        #[arg(long, short, value_name = "PERCENT", allow_negative_numbers = true)]
        redundancy: Option<Redundancy>,
        /// Protect new files and those whose modification time has changed, and leave the rest
        /// alone
        #[arg(long, short, conflicts_with = "force")]
        update: bool,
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
        /// Write the restored file to this new name, or into this directory, and change nothing
        /// else
        #[arg(long, short, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Do not keep the replaced contents as FILE.before-repair
        #[arg(long, conflicts_with = "output")]
        discard: bool,
        /// The files, or their sidecars
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Rewrite a version 1 sidecar as version 2, once its file has verified
    #[command(after_help = EXIT_CODES)]
    Upgrade {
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

impl Action {
    pub fn files(&self) -> &[PathBuf] {
        match self {
            Self::Protect { files, .. }
            | Self::Verify { files }
            | Self::Repair { files, .. }
            | Self::Upgrade { files }
            | Self::Info { files } => files,
        }
    }

    pub fn writes(&self) -> bool {
        !matches!(self, Self::Verify { .. } | Self::Info { .. })
    }

    pub fn output(&self) -> Option<&Path> {
        match self {
            Self::Repair { output, .. } => output.as_deref(),
            _ => None,
        }
    }

    pub fn purpose(&self) -> Purpose {
        match self {
            Self::Protect { update: true, .. } => Purpose::Update,
            Self::Protect { .. } => Purpose::Protect,
            _ => Purpose::Check,
        }
    }
}
