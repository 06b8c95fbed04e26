#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

// Each module uses only those before it.
mod error;
mod units;
mod scratch;
mod domain;
mod monomial;
mod embedding;
mod basis;
mod rows;
mod poly;

pub use basis::Basis;
pub use error::Error;
pub use gf2m::{self, Element, Field, Vector};
pub use poly::Poly;
pub use scratch::Scratch;

/// Plumbing for the crates of this workspace. It may change in any release.
///
/// Each call states what it requires, and checks that only in debug builds.
#[doc(hidden)]
pub mod raw {
    pub use crate::domain::{Domain, Jet, LeadingTerm, MANY_DIGITS, RAMP_LOG};
    pub use crate::poly::Divides;
    pub use crate::rows::*;
    pub use crate::scratch::pad;
    pub use crate::units::{Coefficients, Coset, PointIndex, Subspace, Values};
}
