//! Short words, 64 at a time, with a word in each lane.
//!
//! A word with little parity cannot fill the vector registers, and its key equation is a chain of
//! small dependent steps. Across words there is no such chain. So here a *row* is a block that
//! holds the same symbol, or the same coefficient, of 64 words, and the schoolbook algorithms run
//! on rows. They take O(n·r) products a word, nearly all by constants. To follow them, start in
//! [`decode`]. In [`sieve`] the lanes are variants of one word, each with erasures of its own.
//!
//! The matrices are those of [`short`](crate::short), and so are the steps, but the sums come from
//! the remainder, and Ψ is found directly. How words lie in memory is the caller's business.

// Each module uses only those before it.
mod rows;
mod key_equation;
mod roots;
mod forney;
mod decode;
mod sieve;

pub(crate) use decode::{GroupBuffers, find_errata};
pub(crate) use rows::{BAND_ROWS, LaneSet};
pub(crate) use sieve::{Variation, sift};
