//! Short words, 64 at a time, with a word in each lane.
//!
//! A short word is too little work to fill the vector registers, and its key equation is a chain of
//! small dependent steps. Across words there is no such chain. So here a *row* is a block that
//! holds the same symbol, or the same coefficient, of 64 words, and the schoolbook algorithms run
//! on rows. They take O(n·r) products a word, nearly all by constants. To follow them, start in
//! [`decode`].
//!
//! A code is its points a_i and multipliers u_i, and polynomials are in powers of x, constant term
//! first. Everything is in working form. How words lie in memory is the caller's business.

// Each module uses only those before it.
mod rows;
mod matrix;
mod squeezed;
mod tables;
mod key_equation;
mod roots;
mod forney;
mod decode;

pub(crate) use decode::LaneBuffers;
pub(crate) use key_equation::LaneErasures;
pub(crate) use rows::{BAND_ROWS, LaneSet};
pub(crate) use tables::{CheckColumn, LaneCode};
