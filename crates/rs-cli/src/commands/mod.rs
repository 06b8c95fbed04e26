//! The commands, each for one file, and what they report.

// Each module uses only those before it.
mod info;
mod examination;
mod rebuild;
mod verify;
mod repair;
mod protect;
mod upgrade;

use std::path::PathBuf;

pub use info::{Info, info};
pub use protect::{Change, Existing, Protection, protect};
pub use repair::{Destination, repair, repair_unless_changed};
pub use upgrade::{Upgrade, upgrade};
pub use verify::verify;

/// The state in which a command found or left a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The file and its sidecar are both as they were.
    Intact,
    /// One or both are damaged, and `repair` can restore them.
    Repairable,
    /// The damage has been undone.
    Repaired,
    /// The file cannot be restored from this sidecar.
    BeyondRepair,
}

/// What `verify` or `repair` found and did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The outcome.
    pub status: Status,
    /// The file differed from the original.
    pub file_damaged: bool,
    /// The file was not there at all.
    pub missing: bool,
    /// The sidecar differed from the one that was written.
    pub sidecar_damaged: bool,
    /// How many of the file's 4 KiB sectors the disk could not read.
    pub unreadable_sectors: u64,
    /// The same for the sidecar.
    pub unreadable_sidecar_sectors: u64,
    /// The length at which the file was found.
    pub found_len: u64,
    /// The length of the original.
    pub original_len: u64,
    /// The file's modification time differs from the recorded one.
    pub time_differs: bool,
    /// The name under which the file was protected, if it was another.
    pub protected_as: Option<String>,
    /// Samples of the file mostly disagree with those of the original.
    pub unrecognisable: bool,
    /// Where the replaced contents were kept.
    pub backup: Option<PathBuf>,
    /// How many other hard links still lead to the replaced contents.
    pub stale_links: u64,
}
