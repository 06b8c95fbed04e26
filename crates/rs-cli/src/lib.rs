//! The workings of `rsfec`, shared by its binary and its fuzz target. This is no stable interface:
//! programs should run `rsfec --json`, or use `rs-codec`.
//!
//! A file is cut into a few thousand contiguous *shards*, and the sidecar holds 256 parity shards.
//! Each codeword takes one symbol from every shard, so any damage is spread thinly over them all.
//!
//! - `format`: the sidecar's bytes.
//! - `disk`: names, reading, and all-or-nothing writing.
//! - `band`, `strip`, `sidecar`: a range of columns in memory, its decoding, and its storage.
//! - `commands`: one file for each thing a user can ask.

mod band;
mod commands;
mod disk;
mod error;
mod format;
mod progress;
mod redundancy;
mod sidecar;
mod strip;

pub use commands::{Info, Report, Status, info, protect, repair, verify};
pub use disk::names::Pair;
pub use error::Error;
pub use progress::Progress;
pub use redundancy::Redundancy;
