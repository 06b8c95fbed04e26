//! The paper's encoder and decoder, by transforms: the method for long words.
//!
//! To follow a decode, start in [`decode`].
//!
//! Elements lie in *blocks* of 64, each one 64-byte *line* for every byte of an element. ω_p is the
//! field element whose coordinates in the basis are the bits of p.
//!
//! V_t is the subspace on which a syndrome lives. It has T = 2^t points: at least r, and at least a
//! block if the field allows. s_t is the polynomial with those roots, and σ_t is s_t scaled to have
//! the derivative 1. Errors and erasures together are *errata*.

// Each module uses only those before it.
mod slots;
mod check_matrix;
mod symbols;
mod evaluate;
mod erasures;
mod syndrome;
mod key_equation;
mod roots;
mod forney;
mod workspace;
mod decode;
mod encode;
mod handle;
mod shared_locator;
#[cfg(all(test, feature = "std"))]
mod tour;

pub(crate) use erasures::Erasures;
pub(crate) use handle::Engine;
pub(crate) use key_equation::Policy;
pub(crate) use shared_locator::SyndromeSpan;
pub(crate) use workspace::Buffers;
