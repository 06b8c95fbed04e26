//! Division with remainder: the choice of method, and the checked call.

use gf2m::raw::{LANES, Line, zeroed};
use lch_basis::{
    Poly,
    raw::{Coefficients, Domain, Values, pad},
};

use crate::{Error, newton};

/// Quotients of up to this many terms go by the schoolbook method, which wins `poly/short-quotient`.
pub const SHORT_QUOTIENT: usize = 32;

/// The q and r with `dividend` = q·`divisor` + r and deg r < deg `divisor`.
///
/// It takes O(n lg n) for a dividend of n coefficients, and O(n) if the quotient is short.
/// `dividend / divisor` and `dividend % divisor` give one of the two, in up to four times as long,
/// and panic where this returns an error. Use a [`Divisor`](crate::Divisor) to divide by one
/// polynomial many times.
///
/// # Errors
///
/// [`Error::DivisionByZero`], or [`Error::Basis`] for polynomials of different bases.
pub fn div_rem(dividend: &Poly, divisor: &Poly) -> Result<(Poly, Poly), Error> {
    div_rem_with(dividend, divisor, SHORT_QUOTIENT)
}

/// [`div_rem`], with another value for [`SHORT_QUOTIENT`].
pub fn div_rem_with(a: &Poly, b: &Poly, short_quotient: usize) -> Result<(Poly, Poly), Error> {
    a.basis().check_same(b.basis())?;
    if b.degree().ok_or(Error::DivisionByZero)? >= a.len() {
        return Ok((Poly::zero(a.basis()), a.clone()));
    }
    let divide = |a: &Poly, b: &Poly| {
        let division = Division { domain: a.basis().domain(), short_quotient };
        let (mut remainder, mut scratch) = (a.clone(), zeroed(division.scratch(a.len(), b.len())));
        let quotient = remainder.edit(|a| division.divide(a, b.lines(), &mut &mut scratch[..]));
        [Poly::from_lines(a.basis(), quotient.to_vec()), remainder]
    };
    Ok(Poly::with_points_for(a.len() - 1, [a, b], divide).into())
}

/// Division of packed coefficients, whose field has a point for each.
#[derive(Clone, Copy, Debug)]
pub struct Division<'a> {
    /// The basis.
    pub domain: &'a Domain,
    /// See [`SHORT_QUOTIENT`]. At most 64.
    pub short_quotient: usize,
}

impl<'a> Division<'a> {
    /// With the measured crossover.
    pub fn new(domain: &'a Domain) -> Self {
        Division { domain, short_quotient: SHORT_QUOTIENT }
    }

    /// The scratch lines for the quicker method, on operands of these many coefficients.
    pub(crate) fn scratch(self, len: usize, b_len: usize) -> usize {
        let quotient = self.domain.transform_lines(len + 1 - b_len);
        let by_newton = newton::quotient_scratch(self.domain.transform_lines(len), quotient);
        quotient + self.short_scratch(len, b_len).unwrap_or(by_newton)
    }

    /// The scratch lines that suffice for any operands of `lines`, a power of two.
    pub fn any_scratch(self, lines: usize) -> usize {
        let one_block = self.domain.long_division_scratch(LANES, LANES);
        lines + newton::quotient_scratch(lines, lines).max(one_block)
    }

    /// The schoolbook method's own, where it is the quicker. Newton's needs 64 points.
    fn short_scratch(self, len: usize, b_len: usize) -> Option<usize> {
        let terms = len + 1 - b_len;
        (terms <= self.short_quotient || len <= LANES)
            .then(|| self.domain.long_division_scratch(len, terms))
    }

    /// Replaces `a` with its remainder modulo `b`, where 2^m > deg a ≥ deg b ≥ 0. It returns the
    /// quotient, in a power of two of lines that are split off `scratch`. A short quotient for which
    /// that lacks the room goes by Newton's method.
    pub fn divide<'s>(
        self,
        a: &mut Coefficients,
        b: &Coefficients,
        scratch: &mut &'s mut [Line],
    ) -> &'s Coefficients {
        let (domain, ops) = (self.domain, self.domain.ops());
        let (len, b_len) = (ops.trimmed_len(a), ops.trimmed_len(b));
        debug_assert!(b_len > 0 && len >= b_len && domain.has_points_for(len - 1));
        let quotient = Coefficients::take(scratch, domain.transform_lines(len + 1 - b_len));
        let mut scratch = &mut **scratch;
        if b_len == 1 {
            pad(quotient, a);
            ops.scale(quotient, ops.inv(ops.get(b, 0)));
            a.fill(Line::ZERO);
        } else if self.short_scratch(len, b_len).is_some_and(|lines| lines <= scratch.len()) {
            domain.long_division(a, b, [len, b_len], quotient, scratch);
        } else {
            newton::quotient(domain, Some(a), b, domain.transform_lines(len), quotient, scratch);
            let values = Values::take(&mut scratch, domain.transform_lines(b_len - 1));
            domain.evaluate_into(b, values);
            subtract_multiple(domain, a, quotient, values, scratch);
        }
        quotient
    }
}

/// Subtracts `quotient` times a divisor from `a`, given the divisor's values at enough points to
/// hold the remainder. `scratch` is at least as long as those.
pub(crate) fn subtract_multiple(
    domain: &Domain,
    a: &mut Coefficients,
    quotient: &Coefficients,
    divisor_values: &Values,
    mut scratch: &mut [Line],
) {
    // Modulo s_k, a polynomial is its first 2^k coefficients.
    let (ops, lines) = (domain.ops(), divisor_values.len().min(a.len()));
    let product = Values::take(&mut scratch, divisor_values.len());
    domain.evaluate_into(quotient, product);
    ops.multiply(product, divisor_values);
    ops.add(a, &domain.interpolate(product)[..lines]);
    a[lines..].fill(Line::ZERO);
}
