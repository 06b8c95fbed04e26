#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

// Each module uses only those before it.
mod error;
mod pair;
mod matrix;
mod euclid;
mod recursion;
mod reduction;
mod gcd;
mod recurrence;
mod squarefree;
mod roots;
mod factor;

pub use error::Error;
pub use factor::{factor, is_irreducible};
pub use gcd::{Bezout, Fraction, extended_gcd, gcd, inverse_mod, rational_reconstruction};
pub use poly_div::{self, Basis, Divisor, Element, Field, Poly, Scratch, Vector, gf2m, lch_basis};
pub use recurrence::minimal_polynomial;
pub use reduction::{Reduction, half_gcd};
pub use roots::{roots, roots_with_multiplicities};

/// Plumbing for the crates of this workspace. It may change in any release.
///
/// Each call states what it requires, and checks that only in debug builds.
#[doc(hidden)]
pub mod raw {
    pub use crate::matrix::Matrix;
    pub use crate::pair::Pair;
    pub use crate::recursion::{BASE_CASE_LOG, HalfGcd};
    pub use crate::roots::{SEARCH_LOG, roots_with};
}
