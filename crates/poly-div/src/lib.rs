#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

// Each module uses only those before it.
mod error;
mod newton;
mod division;
mod divisor;
mod modular;
mod point_set;
mod points;
mod multipoint;

pub use division::div_rem;
pub use divisor::Divisor;
pub use error::Error;
pub use lch_basis::{self, Basis, Element, Field, Poly, Scratch, Vector, gf2m};
pub use multipoint::{evaluate, interpolate};
pub use points::Points;

/// Plumbing for the crates of this workspace. It may change in any release.
///
/// Each call states what it requires, and checks that only in debug builds.
#[doc(hidden)]
pub mod raw {
    pub use crate::division::{Division, SHORT_QUOTIENT, div_rem_with};
    pub use crate::point_set::{DIRECT_COEFFICIENTS, PointSet};
}
