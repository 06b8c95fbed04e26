//! Polynomials over GF(2^m) in the basis of Lin, Chung and Han, where an additive FFT evaluates
//! and interpolates in O(n lg n) field operations.
//!
//! ```
//! use lch_basis::{Field, Poly};
//!
//! // x + 3 and x + 5, from ordinary coefficients, constant term first.
//! let field = Field::with_bits(16)?;
//! let a = Poly::from_values(&field, &[3, 1])?;
//! let b = Poly::from_values(&field, &[5, 1])?;
//!
//! let product = &a * &b;
//! assert_eq!(product.to_values(), [15, 6, 1]);
//! assert_eq!(product.to_string(), "x^2 + 6·x + 15");
//! assert_eq!(product.coefficient(1).value(), 6);
//! assert!(product.evaluate(field.element(5)?)?.is_zero());
//! assert_eq!(&product / &a, b);
//! assert_eq!((&a % &b).to_values(), [6]);
//!
//! // Degrees may pass the field's size. Over GF(4), x⁴ mod x³ + x + 1 is x² + x.
//! let small = Field::with_bits(2)?;
//! let square = Poly::from_values(&small, &[0, 0, 1])?;
//! let modulus = Poly::from_values(&small, &[1, 1, 0, 1])?;
//! assert_eq!((&square * &square % modulus).to_string(), "x^2 + x");
//! # Ok::<(), lch_basis::Error>(())
//! ```
//!
//! [`Poly`] is all that most programs need. [`Basis`] defines the basis and has the transforms
//! themselves, of one vector or of [many columns at once](Basis::fft_columns). Prepared divisors
//! and interpolation are in the `poly-div` crate, and GCDs and roots are in `hgcd`.
//!
//! "Algorithm N" refers to S.-J. Lin, T. Y. Al-Naffouri and Y. S. Han, *FFT Algorithm for Binary
//! Extension Finite Fields and its Application to Reed-Solomon Codes*.
//!
//! # Features
//!
//! - `std` (default) reads `GF2M_BACKEND`. Without it the crate is `no_std` and needs `alloc`.
//! - `rand` adds random elements, vectors and polynomials.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

// Each module uses only those before it.
mod error;
mod units;
mod domain;
mod division;
mod monomial;
mod embedding;
mod basis;
mod rows;
mod poly;

pub use basis::Basis;
pub use error::Error;
pub use gf2m::{self, Element, Field, Vector};
pub use poly::Poly;

/// Plumbing for the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::basis::Extension;
    pub use crate::division::{Division, SHORT_QUOTIENT, eliminate, newton, subtract_multiple};
    pub use crate::domain::{Domain, Jet, LeadingTerm, RAMP_LOG};
    pub use crate::poly::Divides;
    pub use crate::rows::*;
    pub use crate::units::{Coefficients, Coset, PointIndex, Subspace, Values};
}
