//! Division for the operators `/` and `%`, which only this crate can give to [`Poly`].
//!
//! A short quotient is the schoolbook's. A long one is Barrett's estimate, from a reciprocal of half
//! its length, plus the same estimate for what that leaves. The paper's division, which takes fewer
//! and shorter transforms, is in the `poly-div` crate.

use core::ops::Deref;

use gf2m::raw::{LANES, LOG_LANES, zeroed};

use super::or_panic;
use crate::{Poly, Scratch};

/// What `/` and `%` take a reference to: a [`Poly`], a `poly_div::Divisor`, or a pointer to either.
///
/// The compiler sees through a pointer on the right of an operator only where there is a single
/// implementation. This does it instead, so that `&poly % &arc_of_divisor` compiles.
pub trait Divides {
    /// The quotient and the remainder. It panics on an error.
    #[track_caller]
    fn divide(&self, dividend: &Poly) -> (Poly, Poly);
}

impl<Pointer: Deref<Target: Divides>> Divides for Pointer {
    #[inline]
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        Pointer::Target::divide(self, dividend)
    }
}

impl Divides for Poly {
    #[inline]
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        or_panic(dividend.basis.check_same(&self.basis));
        assert!(!self.is_zero(), "division by the zero polynomial");
        if dividend.len() < self.len() {
            return (Poly::zero(&dividend.basis), dividend.clone());
        }
        let divide = |a: &Poly, b: &Poly| {
            // Past half a block of terms, one product costs less than a pass for each.
            if a.len() - b.len() < LANES / 2 {
                return schoolbook(a, b);
            }
            let quotient = quotient(a, b);
            let remainder = a + &quotient * b;
            [quotient, remainder]
        };
        Poly::with_points_for(dividend.len() - 1, [dividend, self], divide).into()
    }
}

#[inline]
fn quotient(a: &Poly, b: &Poly) -> Poly {
    let Some(degree) = a.len().checked_sub(b.len()) else { return Poly::zero(&a.basis) };
    // The quotient depends on only as many of the divisor's top terms as it has itself.
    if let spare @ LANES.. = b.len().saturating_sub(degree + 1) {
        let cut = spare - spare % LANES;
        return quotient(&over_basis(a, cut), &over_basis(b, cut));
    }
    if degree < LANES {
        let [quotient, _] = schoolbook(a, b);
        return quotient;
    }
    if degree < 2 * LANES {
        // Too few terms to round half of them up to whole blocks.
        let upper = quotient(&over_basis(a, LANES), b) * Poly::term(&a.basis, LANES, 1);
        return quotient(&(a + &upper * b), b) + upper;
    }
    // With R the quotient of X̄_n by b, that of a·R by X̄_n has the top n − deg b + 1 terms right.
    let n = (b.len() - 1 + degree / 2).next_multiple_of(LANES);
    let reciprocal = quotient(&Poly::term(&a.basis, n, 1), b);
    let (mut product, mut scratch) = (Poly::zero(&a.basis), Scratch::new());
    let mut estimate = |dividend: &Poly| {
        // This may pass the limit on degrees, but it stays below twice that.
        product.multiply(dividend, &reciprocal, &mut scratch);
        over_basis(&product, n)
    };
    let first = estimate(a);
    estimate(&(a + &first * b)) + first
}

/// The quotient by X̄_`n`, where `n` is a multiple of 64.
#[inline]
fn over_basis(poly: &Poly, n: usize) -> Poly {
    let (domain, mut lines) = (poly.basis.domain(), poly.lines().to_vec());
    for k in (LOG_LANES..usize::BITS).rev().filter(|k| n >> k & 1 == 1) {
        lines.drain(..domain.ops().lines_for(1 << k).min(lines.len()));
        domain.over_subspace(&mut lines, k);
    }
    Poly::from_lines(&poly.basis, lines)
}

#[inline]
fn schoolbook(a: &Poly, b: &Poly) -> [Poly; 2] {
    let (domain, lens) = (a.basis.domain(), [a.len(), b.len()]);
    let (mut quotient, mut remainder) = (zeroed(domain.ops().planes()), a.clone());
    let scratch = &mut zeroed(domain.long_division_scratch(a.len(), a.len() + 1 - b.len()));
    remainder.edit(|a| domain.long_division(a, b.lines(), lens, &mut quotient, scratch));
    [Poly::from_lines(&a.basis, quotient), remainder]
}
