//! Linear maps on symbols that stay in the caller's byte buffers, as those of shards do.
//!
//! A map is planned once, as a [`Program`] of steps on *rows*: the buffers, and rows of scratch.
//! It then runs on one *strip* of the columns at a time, few enough for the cache. There are two
//! kinds of step: a [`tile`] of a matrix, and a few layers of [`butterflies`].
//!
//! A product is a map on bytes. A symbol of two bytes is two *planes*, and a *shear*, which adds a
//! map of the high byte to the low one, takes it to its *split form*. There a *narrow* constant
//! acts on each plane alone, so that the planes are just more bytes. A *wide* one takes four maps.
//! Scratch holds the split form, a register of each plane in turn.

// Each module uses only those before it.
mod packing;
mod step;
mod factors;
#[allow(unsafe_code)]
mod strip;
mod work;
mod tile;
mod butterflies;
mod program;
mod run;
mod matrix;

pub use factors::{ByteMaps, Factor};
pub(crate) use matrix::BufferMatrix;
pub use packing::{Packing, UNIT};
pub use program::{ABSENT, End, Matrix, Program};
pub use step::Store;
pub use strip::{Buffers, Row};
