//! Running a command on one file, and what comes of it.

use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use rs_cli::{
    Destination, Error, Existing, Info, Obstacle, Protection, Report, Selected, Skip, Status, Task,
    Upgrade,
};

use crate::args::Action;

/// The exit code for anything that is not a verdict on a file.
pub const TROUBLE: u8 = 3;

/// What came of one file.
pub enum Outcome {
    Skipped(Skip),
    Protected(Protection),
    Described(Info),
    Examined { report: Report, output: Option<PathBuf> },
    Failed(Error),
}

impl Outcome {
    pub fn of(action: &Action, selected: &mut Selected, task: &Task) -> Self {
        match selected.obstacle.take() {
            Some(Obstacle::Skip(reason)) => Self::Skipped(reason),
            Some(Obstacle::Failed(error)) => Self::Failed(error),
            None => {
                let outcome = execute(action, selected, task);
                rs_cli::warn_of_exposure(&selected.pair, task);
                outcome.unwrap_or_else(|error| Self::Failed(selected.explain(error)))
            }
        }
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Skipped(_) | Self::Protected(_) | Self::Described(_) => 0,
            Self::Examined { report, .. } => match report.status {
                Status::Intact | Status::Repaired => 0,
                Status::Repairable => 1,
                Status::BeyondRepair => 2,
            },
            Self::Failed(_) => TROUBLE,
        }
    }

    /// Whether `--quiet` prints it: a failure, or a success that may have taken rot for an edit,
    /// undone an edit, met a failing disk, or left undone what was asked for.
    pub fn needs_attention(&self) -> bool {
        match self {
            _ if self.exit_code() != 0 => true,
            Self::Protected(done) => done.previous.is_some(),
            Self::Examined { report, .. } => {
                (report.file_damaged && report.time_differs)
                    || report.missing
                    || report.found_len > report.original_len
                    || report.stale_links
                        + report.unreadable_sectors
                        + report.unreadable_sidecar_sectors
                        > 0
            }
            // To describe a sidecar is all that `info` does.
            Self::Described(_) => true,
            Self::Skipped(Skip::Changed | Skip::VersionControl { is_named: true }) => true,
            Self::Skipped(_) | Self::Failed(_) => false,
        }
    }
}

fn execute(action: &Action, selected: &Selected, task: &Task) -> Result<Outcome, Error> {
    let pair = &selected.pair;
    Ok(match action {
        Action::Protect { redundancy, update, force, .. } => {
            let existing = match (update, force) {
                (true, _) => Existing::Update,
                (_, true) => Existing::Replace,
                _ => Existing::Refuse,
            };
            Outcome::Protected(rs_cli::protect(pair, *redundancy, existing, task)?)
        }
        Action::Verify { .. } => {
            Outcome::Examined { report: rs_cli::verify(pair, task)?, output: None }
        }
        Action::Repair { output, discard, skip_changed, .. } => {
            let output = output.as_deref().map(|path| output_path(path, selected)).transpose()?;
            let destination = match &output {
                Some(path) => Destination::Output(path),
                None if *discard => Destination::Discarding,
                None => Destination::InPlace,
            };
            let report = match skip_changed {
                true => rs_cli::repair_unless_changed(pair, destination, task)?,
                false => Some(rs_cli::repair(pair, destination, task)?),
            };
            let Some(report) = report else { return Ok(Outcome::Skipped(Skip::Changed)) };
            let output = output.filter(|_| report.status != Status::BeyondRepair);
            Outcome::Examined { report, output }
        }
        Action::Upgrade { .. } => match rs_cli::upgrade(pair, task)? {
            Upgrade::Done(protection) => Outcome::Protected(protection),
            Upgrade::Refused(report) => Outcome::Examined { report, output: None },
        },
        Action::Info { .. } => Outcome::Described(rs_cli::info(pair)?),
    })
}

/// Where `--output` puts a file. A tree keeps its shape, in folders that are private, since those
/// of the original may be all that keeps others from its files.
fn output_path(output: &Path, selected: &Selected) -> Result<PathBuf, Error> {
    if !output.is_dir() {
        return Ok(output.to_owned());
    }
    let path = output.join(selected.relative_path());
    if let Some(folder) = path.parent().filter(|_| selected.depth > 0) {
        let made = DirBuilder::new().recursive(true).mode(0o700).create(folder);
        made.map_err(|source| Error::Io { action: "create", path: folder.to_owned(), source })?;
    }
    Ok(path)
}
