//! Euclid's algorithm on polynomials over GF(2^m) in O(n lg² n), and what is built on it: GCDs,
//! modular inverses, rational reconstruction, linear recurrences, roots and factors.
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
//!
//! // x·(x + 3)², and its factors.
//! let repeated = Poly::from_values(&field, &[0, 5, 0, 1])?;
//! let roots = hgcd::roots_with_multiplicities(&repeated)?;
//! assert_eq!(roots, [(field.element(0)?, 1), (field.element(3)?, 2)]);
//! let factors = hgcd::factor(&repeated)?;
//! assert_eq!(factors[1], (Poly::from_values(&field, &[3, 1])?, 2));
//! assert!(hgcd::is_irreducible(&Poly::from_values(&field, &[1, 1, 0, 1])?)?);
//!
//! // Each term is the sum of the two before it.
//! let sequence = Vector::from_values(&field, &[5, 6, 3, 5, 6, 3])?;
//! assert_eq!(hgcd::minimal_polynomial(&sequence)?.to_string(), "x^2 + x + 1");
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
pub use poly_div::{self, Basis, Divisor, Element, Field, Poly, Vector, gf2m, lch_basis};
pub use recurrence::minimal_polynomial;
pub use reduction::{Reduction, half_gcd};
pub use roots::{roots, roots_with_multiplicities};

/// Plumbing for the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::matrix::Matrix;
    pub use crate::pair::Pair;
    pub use crate::recursion::{BASE_CASE_LOG, HalfGcd};
    pub use crate::roots::{Crossovers as RootCrossovers, roots_with};
}
