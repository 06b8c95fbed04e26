//! Factors without repeats, one for each binary digit of the multiplicities.
//!
//! In characteristic 2 a square has no derivative. So if f = o·e² where o has no repeated factor,
//! then f′ = o′·e², and the GCD of f and f′ is e². That gives o, the product of the factors of odd
//! multiplicity, and e, in which every multiplicity is halved.

use alloc::vec::Vec;

use lch_basis::{Poly, Vector};
use poly_div::div_rem;

use crate::{Error, gcd};

/// For each power of two, the product of the factors of `poly` whose multiplicities have it as a
/// binary digit, and that power, in O(n lg² n). The products are monic, and constants are left out.
#[inline]
pub(crate) fn squarefree_parts(poly: &Poly) -> Result<Vec<(Poly, usize)>, Error> {
    if poly.is_zero() {
        return Err(Error::ZeroPolynomial);
    }
    let (mut parts, mut rest, mut digit) = (Vec::new(), poly.monic(), 1);
    while rest.degree() > Some(0) {
        let square = gcd(&rest, &rest.derivative())?;
        if square.degree() == Some(0) {
            parts.push((rest, digit));
            break;
        }
        if square.len() < rest.len() {
            parts.push((div_rem(&rest, &square)?.0, digit));
        }
        (rest, digit) = (square_root(&square)?, 2 * digit);
    }
    Ok(parts)
}

/// The square root of a square, whose coefficients are the roots of its even ones.
#[inline]
fn square_root(square: &Poly) -> Result<Poly, Error> {
    let field = square.field();
    let mut coefficients = Vector::from_elements(field, square.to_monomial().iter().step_by(2))?;
    // Squaring m times changes nothing, so m − 1 times undoes it.
    for _ in 1..field.bits() {
        coefficients.multiply(&coefficients.clone())?;
    }
    Ok(Poly::from_monomial(square.basis(), &coefficients)?)
}
