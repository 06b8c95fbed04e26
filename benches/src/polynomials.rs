//! The polynomial operations that are compared with NTL's.

use anyhow::Result;
use gf2m::Vector;
use lch_basis::{Basis, Poly};

use crate::Random;
use crate::words::{nonzero_value, symbols};

/// Ordinary coefficients, lowest first, with no zero at the end.
pub type Coefficients = Vec<u32>;

/// An operation on two polynomials. The order is that of `drivers/ntl.cpp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Gives the product.
    Multiply,
    /// Gives the quotient and the remainder.
    Divide,
    /// Gives the monic GCD and the cofactor of each operand.
    ExtendedGcd,
}

impl Operation {
    /// Our results.
    pub fn apply(self, a: &Poly, b: &Poly) -> Result<Vec<Poly>> {
        Ok(match self {
            Self::Multiply => vec![a.checked_mul(b)?],
            Self::Divide => <[Poly; 2]>::from(poly_div::div_rem(a, b)?).into(),
            Self::ExtendedGcd => {
                let bezout = hgcd::extended_gcd(a, b)?;
                vec![bezout.gcd, bezout.a_cofactor, bezout.b_cofactor]
            }
        })
    }

    /// Our results, from and to ordinary coefficients.
    pub fn on_coefficients(self, basis: &Basis, a: &[u32], b: &[u32]) -> Result<Vec<Coefficients>> {
        let results = self.apply(&to_poly(basis, a)?, &to_poly(basis, b)?)?;
        Ok(results.iter().map(to_coefficients).collect())
    }
}

/// A random polynomial over GF(2^`bits`) of exactly this degree.
pub fn random(rng: &mut Random, bits: u32, degree: usize) -> Coefficients {
    let mut coefficients = symbols(rng, bits, degree);
    coefficients.push(nonzero_value(rng, bits));
    coefficients
}

/// The polynomial with these ordinary coefficients.
pub fn to_poly(basis: &Basis, coefficients: &[u32]) -> Result<Poly> {
    let vector = Vector::from_values(basis.field(), coefficients)?;
    Ok(Poly::from_monomial(basis, &vector)?)
}

/// The ordinary coefficients of a polynomial.
pub fn to_coefficients(poly: &Poly) -> Coefficients {
    let mut coefficients = poly.to_monomial().to_values();
    coefficients.truncate(poly.degree().map_or(0, |degree| degree + 1));
    coefficients
}
