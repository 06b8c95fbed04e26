//! Factors without repeats, one for each binary digit of the multiplicities.
//!
//! In characteristic 2 a square has no derivative. So if f = o·e² where o has no repeated factor,
//! then f′ = o′·e², and the GCD of f and f′ is e². That gives o, the product of the factors of odd
//! multiplicity, and e, in which every multiplicity is halved.

use alloc::{collections::BTreeMap, vec::Vec};

use lch_basis::{Poly, Vector};
use poly_div::div_rem;

use crate::{Error, gcd};

/// The multiplicity in `poly` of everything that `split` finds, in O(n lg² n) besides `split`.
///
/// `split` names some of the irreducible factors of a monic polynomial that has no repeated one
/// and is not constant. The degrees of all that it is given sum to at most that of `poly`.
pub(crate) fn multiplicities<Factor: Ord>(
    poly: &Poly,
    mut split: impl FnMut(&Poly) -> Result<Vec<Factor>, Error>,
) -> Result<BTreeMap<Factor, usize>, Error> {
    if poly.is_zero() {
        return Err(Error::ZeroPolynomial);
    }
    let mut multiplicities = BTreeMap::new();
    let (mut rest, mut digit) = (poly.monic(), 1);
    while rest.degree() > Some(0) {
        let square = gcd(&rest, &rest.derivative())?;
        let is_last = square.degree() == Some(0);
        let odd = if is_last { rest } else { div_rem(&rest, &square)?.0 };
        if odd.degree() > Some(0) {
            for factor in split(&odd)? {
                *multiplicities.entry(factor).or_default() += digit;
            }
        }
        if is_last {
            break;
        }
        (rest, digit) = (square_root(&square)?, 2 * digit);
    }
    Ok(multiplicities)
}

/// The square root of a square, whose coefficients are the roots of its even ones.
fn square_root(square: &Poly) -> Result<Poly, Error> {
    let field = square.field();
    let mut coefficients = Vector::from_elements(field, square.to_monomial().iter().step_by(2))?;
    // Squaring m times changes nothing, so m − 1 times undoes it.
    for _ in 1..field.bits() {
        coefficients.multiply(&coefficients.clone())?;
    }
    Ok(Poly::from_monomial(square.basis(), &coefficients)?)
}
