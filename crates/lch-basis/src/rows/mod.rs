//! Transforms of many columns at once.
//!
//! A *row* holds the same coefficient, or the value at the same point, of many polynomials. The
//! butterflies and twiddles are those of [`Domain::fft`](crate::domain::Domain::fft), but each
//! twiddle serves a whole row, and no layer has to shuffle lanes. [`crate::domain`] has the notation.
//! A *block* here is the rows of one transform, and not 64 elements.
//!
//! [`vectors`] is the public form, for any basis. The rest is for rows that stay in byte buffers,
//! as shards do: [`transforms`] and [`extrapolation`] write the steps of a [`Program`](gf2m::raw::Program).

// Each module uses only those before it.
mod vectors;
mod field;
mod block;
mod pass;
mod transforms;
mod extrapolation;

pub use extrapolation::{MOST_EXTRAPOLATED, extrapolate};
pub use field::{Distances, Nonzero, RowField};
pub use transforms::{Side, Term, Transforms};
