//! Codes for equal-length byte buffers.
//!
//! A *stripe* is k data shards and their r parity shards, and a *column* is the symbols at
//! the same place in each. Every column is a word of one [`Engine`](crate::engine::Engine), so all
//! the formats share what is here.
//!
//! Shards are rebuilt from others [by a matrix](by_matrix) or [by transforms](by_transform),
//! whichever [costs less](method). [`repair`] finds corrupt shards by decoding a few columns as
//! words, rebuilds them as if they were lost, and [checks](checker) every column of the result.

// Each module uses only those before it.
mod format;
mod parts;
mod method;
mod tables;
mod by_matrix;
mod by_transform;
mod plan;
mod checker;
mod stripe;
mod update;
mod columns;
mod record;
mod repair;
mod joint;
mod code;
#[cfg(feature = "rayon")]
mod parallel;

pub use code::{Recovery, ShardCode};
pub use format::ShardFormat;
pub use method::ShardMethod;
