//! The command line.

use std::path::{Path, PathBuf};

use clap::{Parser, Subcommand, value_parser};
use clap_complete::Shell;
use rs_cli::{Exclusion, Folders, Purpose, Redundancy};

pub const EXIT_CODES: &str = "\
Exit status, the highest over all files:
  0  intact, protected, repaired, upgraded or skipped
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
    #[command(flatten)]
    exclusions: Exclusions,
    /// Threads to use, of which at most 32 are started [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
}

// `--exclude` may stand before the command and after it. Of a global option, clap would keep only
// the later ones.
#[derive(Debug, clap::Args)]
struct Exclusions {
    /// Leave out the files and directories that match; may be repeated
    ///
    /// A pattern without a slash, such as '*.tmp' or cache, is for names at any depth. One with a
    /// slash is for paths, and one that ends in a slash only for directories. Quote it, or the shell
    /// will expand it.
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<Exclusion>,
}

impl Args {
    pub fn exclusions(&self, action: &Action) -> Vec<Exclusion> {
        [&self.exclusions.exclude[..], &action.selection().exclusions.exclude].concat()
    }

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
        /// Replace an existing sidecar, keeping it as FILE.rsfec.before-update if the contents differ
        #[arg(long, short)]
        force: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Say whether each file is intact, repairable or beyond repair
    #[command(after_help = EXIT_CODES)]
    Verify {
        #[command(flatten)]
        files: Files,
    },
    /// Restore each file and its sidecar
    #[command(after_help = EXIT_CODES)]
    Repair {
        /// Write the restored file to this new name, or into this directory, and change nothing
        /// else
        #[arg(long, short, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Do not keep the replaced contents as FILE.before-repair, unless the modification time
        /// has changed
        #[arg(long, conflicts_with = "output")]
        discard: bool,
        /// Leave alone a file that may have been edited or deleted on purpose: one whose
        /// modification time has changed, or that is missing
        #[arg(long)]
        skip_changed: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Rewrite a version 1 sidecar as version 2, once its file has verified
    #[command(after_help = EXIT_CODES)]
    Upgrade {
        #[command(flatten)]
        files: Files,
    },
    /// Show a sidecar's layout, and how much damage it can take
    Info {
        #[command(flatten)]
        files: Files,
    },
}

// What every action is given.
#[derive(Debug, clap::Args)]
pub struct Files {
    #[command(flatten)]
    exclusions: Exclusions,
    /// The files, or their sidecars
    #[arg(value_name = "FILE", required = true)]
    names: Vec<PathBuf>,
}

impl Action {
    pub fn files(&self) -> &[PathBuf] {
        &self.selection().names
    }

    fn selection(&self) -> &Files {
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
            Self::Protect { force: true, .. } => Purpose::Force,
            Self::Protect { .. } => Purpose::Protect,
            _ => Purpose::Check,
        }
    }
}
