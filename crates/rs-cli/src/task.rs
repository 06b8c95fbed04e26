//! What a command tells its caller along the way.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

use crate::Progress;

/// One command's work on one file.
#[derive(Debug, Default)]
pub struct Task {
    pub(crate) progress: Progress,
    warnings: RefCell<Vec<Warning>>,
}

impl Task {
    /// A task that shows how far it has come.
    pub fn new(progress: Progress) -> Self {
        Self { progress, warnings: RefCell::default() }
    }

    /// Ends the task, and returns what the user should know besides its outcome.
    pub fn finish(self) -> Vec<Warning> {
        self.warnings.into_inner()
    }

    pub(crate) fn warn(&self, warning: Warning) {
        let mut warnings = self.warnings.borrow_mut();
        // One replacement may sync its folder several times.
        let is_folder = |warning: &Warning| matches!(warning, Warning::UnsyncedFolder { .. });
        if !(is_folder(&warning) && warnings.iter().any(is_folder)) {
            warnings.push(warning);
        }
    }
}

/// Something amiss that is no reason to throw a result away.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Warning {
    #[error(
        "cannot set the permissions of {path:?} to {mode:04o}: {source}; check who may read it"
    )]
    Mode { path: PathBuf, mode: u32, source: io::Error },
    #[error(
        "{path:?} has the permissions {mode:04o} and not {wanted:04o}, which would open it to more people than the original"
    )]
    Narrowed { path: PathBuf, mode: u32, wanted: u32 },
    #[error("{0:?} could not be given the original's owner and group")]
    Owner(PathBuf),
    #[error("{0:?} could not be given all of the original's extended attributes")]
    Attributes(PathBuf),
    #[error("cannot set the modification time of {path:?}: {source}")]
    Time { path: PathBuf, source: io::Error },
    #[error(
        "the file system refused to sync {path:?}: {source}; it may not survive a power cut in the next moments"
    )]
    Unsynced { path: PathBuf, source: io::Error },
    #[error(
        "cannot sync the folder of {path:?}: {source}; a power cut in the next moments may undo the change"
    )]
    UnsyncedFolder { path: PathBuf, source: io::Error },
    #[error(
        "{path:?} reveals the contents of {file:?} to people who may not read that file; restrict it likewise"
    )]
    Exposed { path: PathBuf, file: PathBuf },
    #[error(
        "{file:?} {sign}; if nobody changed it, move {previous:?} back to {sidecar:?} and run `rsfec repair`"
    )]
    RotAccepted { file: PathBuf, sign: &'static str, sidecar: PathBuf, previous: PathBuf },
    #[error(
        "{0:?} has changed its size but not its time, so its sidecar was left alone; run `rsfec verify`"
    )]
    Resized(PathBuf),
    #[error(
        "{path:?} is named like a sidecar but has no header, so it was protected as an ordinary file; if there was a {file:?}, that is lost"
    )]
    NamedAsSidecar { path: PathBuf, file: PathBuf },
    #[error("{0:?} was not upgraded, since its file is not the original")]
    NotUpgraded(PathBuf),
}
