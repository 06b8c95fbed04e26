//! The one codec behind every [`Code`](crate::Code) and [`ShardCode`](crate::ShardCode).
//!
//! A code gives each *position* i of a word a *point* a_i and a *multiplier* u_i, such that
//! codewords have Σ c_i·u_i·a_i^j = 0 for all j < r. The engine knows no more of it than that
//! [`CheckMatrix`], and how its symbols are stored. To follow a decode, start in [`decode`].
//!
//! Elements lie in *blocks* of 64, each one 64-byte *line* for every byte of an element. ω_p is the
//! field element whose coordinates in the basis are the bits of p.
//!
//! V_t is the subspace on which a syndrome lives. It has T = 2^t points: at least r, and at least a
//! block if the field allows. s_t is the polynomial with those roots, and σ_t is s_t scaled to have
//! the derivative 1. Errors and erasures together are *errata*.

// Each module uses only those before it.
mod shape;
mod slots;
mod check_matrix;
mod family;
mod symbols;
mod evaluate;
mod erasures;
mod syndrome;
mod key_equation;
mod roots;
mod forney;
mod workspace;
mod generator;
mod decode;
mod encode;
mod handle;
mod shared_locator;
#[cfg(all(test, feature = "std"))]
mod tour;

pub(crate) use erasures::Erasures;
pub(crate) use family::{Family, Generalized};
pub(crate) use generator::{Generator, Term};
pub(crate) use handle::Engine;
pub(crate) use key_equation::Policy;
pub(crate) use shape::{Layout, Shape};
pub(crate) use shared_locator::SyndromeSpan;
pub(crate) use slots::Slot;
pub(crate) use workspace::Buffers;
pub use workspace::Workspace;
