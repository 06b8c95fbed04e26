//! Division with remainder.

use lch_basis::{Poly, raw::Division};

use crate::Error;

/// The q and r with `dividend` = q·`divisor` + r and deg r < deg `divisor`.
///
/// It takes O(n lg n) for a dividend of n coefficients, and O(n) if the quotient is short.
/// `dividend / divisor` and `dividend % divisor` give one of the two, and panic where this returns
/// an error. Use a [`Divisor`](crate::Divisor) to divide by one polynomial many times.
///
/// # Errors
///
/// [`Error::DivisionByZero`], or [`Error::Basis`] for polynomials of different bases.
pub fn div_rem(dividend: &Poly, divisor: &Poly) -> Result<(Poly, Poly), Error> {
    let division = Division::new(dividend.basis().domain());
    dividend.div_rem_with(divisor, division)?.ok_or(Error::DivisionByZero)
}
