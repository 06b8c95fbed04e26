//! Codes for equal-length byte buffers. `docs/shards.md` has the methods, and what runs when.
//!
//! A *stripe* is k data shards and their r parity shards, and a *column* is the symbols at the same
//! place in each. Every [format](mod@format) gives each shard a point and a multiplier, so all share the rest.
//!
//! To compute some shards from others, [`method`] chooses a way, [`plan`] writes it as a program,
//! and `gf2m` runs that. [`repair`] finds corrupt shards by decoding a few columns as words,
//! rebuilds them as if they were lost, and [checks](checker) every column of the result. Nothing
//! else needs the decoder of words.

// Each module uses only those before it.
mod format;
mod parts;
mod record;
mod scratch;
mod tables;
mod method;
mod plan;
mod checker;
mod stripe;
mod update;
mod repair;
mod joint;
mod code;
#[cfg(feature = "rayon")]
mod parallel;

pub use code::{Recovery, ShardCode};
pub use format::ShardFormat;
pub use tables::ShardMethod;

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/migrating.md")]
struct Migrating;
