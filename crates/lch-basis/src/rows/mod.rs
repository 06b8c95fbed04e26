//! Transforms of many columns at once.
//!
//! A *row* holds the same coefficient, or the value at the same point, of many polynomials. The
//! butterflies and twiddles are those of [`Domain::fft`](crate::domain::Domain::fft), but each
//! twiddle serves a whole row, and no layer has to shuffle lanes.
//!
//! [`vectors`] is the public form, for any basis. The rest is for rows that stay in byte buffers,
//! as shards do: see [`strip`]. It takes the Cantor bases of GF(2^8) and GF(2^16).

// Each module uses only those before it.
mod vectors;
mod field;
mod passes;
mod leaves;
mod strip;

pub use field::RowField;
pub use strip::{Keep, OpenSum, Sinks, Sources, Strip, strip_width};
