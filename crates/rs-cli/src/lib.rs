//! The workings of `rsfec`, shared by its binary and its fuzz target. This is no stable interface:
//! programs should run `rsfec --json`, or use `rs-codec`.
//!
//! A file is cut into a few thousand contiguous *shards*, and the sidecar holds a few hundred
//! parity shards. Each codeword takes one symbol from every shard, so any damage is spread thinly
//! over them all.
//!
//! - `format`: the sidecar's bytes.
//! - `names`, `disk`: what files are called, reading, and all-or-nothing writing.
//! - `memory`: what a limit on memory leaves room for.
//! - `band`, `strip`, `sidecar`: a range of columns in memory, its decoding, and its storage.
//! - `selection`: which files a command line means.
//! - `commands`: one file for each thing a user can ask.
//! - `task`, `progress`: what a command says along the way.

// Each module uses only those before it.
mod memory;
mod redundancy;
mod names;
mod format;
mod error;
mod progress;
mod task;
mod disk;
mod strip;
mod band;
mod sidecar;
mod selection;
mod commands;
#[cfg(test)]
mod odds;

pub use commands::{
    Change, Destination, Existing, Info, Protection, Report, Status, Upgrade, info, protect,
    repair, repair_unless_changed, upgrade, verify,
};
pub use disk::{abandon, abandon_after_abort, warn_of_exposure};
pub use error::Error;
pub use memory::fit_threads;
pub use names::Pair;
pub use progress::{Bar, Progress};
pub use redundancy::Redundancy;
pub use selection::{Exclusion, Folders, Found, Obstacle, Purpose, Selected, Skip, select};
pub use task::{Task, Warning};
