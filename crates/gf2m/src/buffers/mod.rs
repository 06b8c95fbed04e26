//! Symbols that stay in the caller's byte buffers, as those of shards do.

// Each module uses only those before it.
mod packing;
mod tile;
mod matrix;

pub use matrix::{BufferMatrix, Store};
pub use packing::{Packing, UNIT, Unit};
