//! Linear maps on symbols that stay in the caller's byte buffers, as those of shards do.
//!
//! A map is planned once, as a [`Program`] of steps on *rows*: the buffers, and rows of scratch. A
//! [`Job`] then runs it on one *strip* of the columns at a time, few enough for the cache. Each step
//! names its kernel, which gets the [`Work`] to do. The kernel here is a [`tile`] of a matrix, and
//! `lch-basis` adds those of transforms.
//!
//! A product is a map on bytes. A symbol of two bytes is two *planes*. A *shear*, which adds a map
//! of the high byte to the low one, takes it to its *split form*: (a, b) for a + b·v, with a and b in
//! the subfield GF(2^8). A *narrow* constant lies in that subfield, so it acts on each plane alone,
//! and the planes are just more bytes. A *wide* one takes four maps.
//! Scratch holds the split form, a register of each plane in turn.
//!
//! # Safety
//!
//! A step may write the rows that it reads, so rows are held by pointers. [`Program::push`] checks
//! that each row of a step exists, a [`Job`] that each row has its bytes, and [`Work::step`] that
//! those fill a register. A [`Group`] clamps each access into its row. A kernel then needs no checks
//! of its own, which would take as long as its work on a short stripe.

// Each module uses only those before it.
mod packing;
mod factors;
#[allow(unsafe_code)]
mod work;
mod program;
mod tile;
#[allow(unsafe_code)]
mod job;
mod matrix;
#[allow(unsafe_code)]
mod stack;

pub use factors::{ByteMaps, Factor, Products, Scaler};
pub use job::Job;
pub(crate) use matrix::BufferMatrix;
pub use packing::{Packing, UNIT};
pub use program::{ABSENT, NewStep, Program};
pub use stack::Stack;
pub use tile::Matrix;
pub use work::{Group, Operands, Row, Rows, StepKernel, Store, Work};
