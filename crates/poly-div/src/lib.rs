//! Division of polynomials over GF(2^m), and what is built on it: evaluation at any set of points
//! and interpolation through them. All of it takes quasi-linear time.
//!
//! ```
//! use poly_div::{Basis, Divisor, Field, Poly, Vector};
//!
//! let field = Field::with_bits(16)?;
//! let basis = Basis::standard(&field);
//! let points = Vector::from_values(&field, &[1, 2, 3])?;
//! let values = Vector::from_values(&field, &[10, 20, 40])?;
//!
//! let through = poly_div::interpolate(&basis, &points, &values)?;
//! assert_eq!(poly_div::evaluate(&through, &points)?, values);
//!
//! let vanishing = Poly::from_roots(&basis, &points)?;
//! let dividend = &vanishing * Poly::x(&basis) + &through;
//! assert_eq!(poly_div::div_rem(&dividend, &vanishing)?, (Poly::x(&basis), through.clone()));
//! assert_eq!(&dividend % &Divisor::new(&vanishing)?, through);
//!
//! // Arithmetic modulo x³ + x + 1, where x has the order 7.
//! let modulus = Divisor::new(&Poly::from_values(&field, &[1, 1, 0, 1])?)?;
//! let x = Poly::x(&basis);
//! let fifth = modulus.pow_mod(&x, 5)?;
//! assert_eq!(fifth.to_string(), "x^2 + x + 1");
//! assert_eq!(modulus.mul_mod(&fifth, &(&x * &x))?, Poly::one(&basis));
//! # Ok::<(), poly_div::Error>(())
//! ```
//!
//! Costs are in field operations. GCDs and roots are in the `hgcd` crate.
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
mod division;
mod divisor;
mod modular;
mod point_set;
mod multipoint;

pub use division::div_rem;
pub use divisor::Divisor;
pub use error::Error;
pub use lch_basis::{self, Basis, Element, Field, Poly, Vector, gf2m};
pub use multipoint::{evaluate, interpolate};

/// Plumbing for the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use lch_basis::raw::{Division, SHORT_QUOTIENT, eliminate};

    pub use crate::point_set::{DIRECT_COEFFICIENTS, PointSet};
}
