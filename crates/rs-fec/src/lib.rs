//! libfec's Reed-Solomon calls, on `rs-codec`. `include/fec.h` states the contract of each.
//!
//! `boundary` turns pointers into slices and holds all the `unsafe` code. `codec` translates
//! libfec's parameters and results.

// Each module uses only those before it.
mod codec;
mod ccsds;
#[allow(unsafe_code)]
mod boundary;

pub use boundary::*;
