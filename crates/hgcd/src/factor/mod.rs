//! Irreducible factors, in the three usual stages.
//!
//! With q = 2^m, x^(q^d) + x is the product of the monic irreducibles whose degrees divide d.
//!
//! 1. [`squarefree`](crate::squarefree) removes repeated factors.
//! 2. [`distinct_degree`] sorts the factors by degree, through GCDs with those polynomials.
//! 3. [`equal_degree`] separates factors of the same degree.

// Each module uses only those before it.
mod ring;
mod composition;
mod distinct_degree;
mod equal_degree;

use alloc::vec::Vec;
use core::ops::ControlFlow;

use lch_basis::{Poly, Vector};

use self::ring::Ring;
use crate::{Error, gcd, squarefree::multiplicities};

/// The monic irreducible factors of `poly`, each with the number of times that it divides it.
///
/// They ascend by degree, and then by their ordinary coefficients from the top down. Their product
/// is [`Poly::monic`], so a constant has none. It takes about O(n² lg n + n^2.5) field operations,
/// the second term on whole registers, and O(n^1.5) memory. Several factors of one degree d > 1 add
/// O(m·d·n lg² n) on average.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`], or [`Error::Operand`] if twice the degree is too high for a [`Poly`].
pub fn factor(poly: &Poly) -> Result<Vec<(Poly, usize)>, Error> {
    Ring::check(poly)?;
    let (basis, field) = (poly.basis(), poly.field());
    let counts = multiplicities(poly, |squarefree| {
        let mut factors = Vec::new();
        distinct_degree::for_each_product(squarefree, |product, degree| {
            equal_degree::split(product, degree, &mut factors)?;
            Ok(ControlFlow::Continue(()))
        })?;
        let sort_key =
            |factor: Poly| (factor.len(), Vec::from_iter(factor.to_values().into_iter().rev()));
        Ok(factors.into_iter().map(sort_key).collect())
    })?;
    let factor = |((_, mut values), count): ((usize, Vec<u32>), usize)| {
        values.reverse();
        Ok((Poly::from_monomial(basis, &Vector::from_values(field, &values)?)?, count))
    };
    counts.into_iter().map(factor).collect()
}

/// Whether `poly` has a degree of at least 1, and no factor of a lower one.
///
/// It costs at most what [`factor`] does, and less for a polynomial with a small factor.
///
/// # Errors
///
/// [`Error::Operand`] if twice the degree is too high for a [`Poly`].
pub fn is_irreducible(poly: &Poly) -> Result<bool, Error> {
    Ring::check(poly)?;
    if poly.degree() < Some(1) || gcd(poly, &poly.derivative())?.degree() != Some(0) {
        return Ok(false);
    }
    let mut least_degree = None;
    distinct_degree::for_each_product(&poly.monic(), |_, degree| {
        least_degree = Some(degree);
        Ok(ControlFlow::Break(()))
    })?;
    Ok(least_degree == poly.degree())
}
