//! Euclid's algorithm on polynomials over GF(2^m) in O(n lg² n), and what is built on it: GCDs,
//! modular inverses, rational reconstruction and roots.
//!
//! ```
//! use hgcd::{Basis, Field, Poly, Vector};
//!
//! let field = Field::with_bits(32)?;
//! let basis = Basis::standard(&field);
//! let a = Poly::from_roots(&basis, &Vector::from_values(&field, &[7, 1_000_000, 42])?)?;
//! let b = Poly::from_roots(&basis, &Vector::from_values(&field, &[42, 5, 1_000_000])?)?;
//!
//! let bezout = hgcd::extended_gcd(&a, &b)?;
//! assert_eq!(&bezout.a_cofactor * &a + &bezout.b_cofactor * &b, bezout.gcd);
//! assert_eq!(hgcd::roots(&bezout.gcd)?.to_values(), [42, 1_000_000]);
//! # Ok::<(), hgcd::Error>(())
//! ```
//!
//! Costs are in field operations. This crate re-exports the whole polynomial layer: division,
//! evaluation and interpolation are in [`poly_div`].
//!
//! # Features
//!
//! - `std` (default) reads `GF2M_BACKEND`. Without it the crate is `no_std` and needs `alloc`.
//! - `rand` adds random elements, vectors and polynomials.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod euclid;
mod gcd;
mod matrix;
mod interpolation;
mod recursion;
mod reduction;
mod roots;

pub use error::Error;
pub use gcd::{Bezout, Fraction, extended_gcd, gcd, inverse_mod, rational_reconstruction};
pub use poly_div::{self, Basis, Divisor, Element, Field, Poly, Vector, gf2m, lch_basis};
pub use reduction::{Reduction, half_gcd};
pub use roots::roots;

/// Plumbing for the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::interpolation::Interpolator;
    pub use crate::recursion::{BASE_CASE_LOG, Solver};
    pub use crate::roots::{SEARCH_LOG, roots_with};
}
