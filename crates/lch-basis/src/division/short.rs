//! Schoolbook division, for short quotients.
//!
//! Multiplying by x is not a shift in this basis, but it is one vector step. So the multiples
//! x^j·b are written out, and the dividend's terms are cancelled with them from the top.

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single, set};

use crate::domain::Domain;

/// Reduces `a` modulo `b`, within a kernel, and sets `quotient` to the coefficients of the powers
/// of X̄_1.
///
/// `b` has degree `degree`, and `a` at most `degree + quotient.len() − 1`. They are equally long.
/// `multiples` must be as long as they are for each term of the quotient after the first.
#[inline(always)]
pub fn eliminate<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    domain: &Domain,
    a: &mut [[Line; W]],
    b: &[[Line; W]],
    degree: usize,
    quotient: &mut [u32],
    multiples: &mut [[Line; W]],
) {
    let (simd, len) = (arith.simd(), b.len());
    let registers = len * S::PARTS;
    for power in 1..quotient.len() {
        let (earlier, next) = multiples.split_at_mut((power - 1) * len);
        let source = multiple(b, earlier, power - 1);
        for index in 0..registers {
            domain.times_x(arith, source, index).store_at(next, index);
        }
    }
    let unit = Single::load(arith, b, degree).inverse();
    // Two terms go in each trip through `a`. An odd one out goes last, with a zero.
    let mut terms = quotient.len();
    while terms > 0 {
        let (upper, lower) = (terms - 1, terms.saturating_sub(2));
        let (x, y) = (multiple(b, multiples, upper), multiple(b, multiples, lower));
        let (mut x_unit, mut y_unit) = (unit, unit);
        if !domain.is_cantor() {
            x_unit = Single::load(arith, x, degree + upper).inverse();
            y_unit = Single::load(arith, y, degree + lower).inverse();
        }
        let first = x_unit.times(Single::load(arith, a, degree + upper));
        let cancelled = first.times(Single::load(arith, x, degree + lower));
        let second = cancelled.plus(Single::load(arith, a, degree + lower)).times(y_unit);
        (quotient[lower], quotient[upper]) = (second.value(), first.value());
        let factors = (first.factor(), second.factor());
        for ((a, x), y) in a.iter_mut().zip(x).zip(y) {
            for part in 0..S::PARTS {
                let sum = Lanes::load(simd, a, part)
                    ^ first.scale(Lanes::load(simd, x, part), &factors.0)
                    ^ second.scale(Lanes::load(simd, y, part), &factors.1);
                sum.store(a, part);
            }
        }
        terms = lower;
    }
}

#[inline(always)]
fn multiple<'a, T>(b: &'a [T], multiples: &'a [T], power: usize) -> &'a [T] {
    match power.checked_sub(1) {
        None => b,
        Some(row) => &multiples[row * b.len()..][..b.len()],
    }
}

/// A division whose quotient has at most 64 terms. `scratch` is as long as `a` for each term.
pub(crate) struct Short<'a> {
    pub domain: &'a Domain,
    pub a: &'a mut [Line],
    pub b: &'a [Line],
    pub degree: usize,
    pub terms: usize,
    pub quotient: &'a mut [Line],
    pub scratch: &'a mut [Line],
}

impl Kernel for Short<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let powers = &mut [0; LANES][..self.terms];
        let (a, b) = (self.a.as_chunks_mut().0, self.b.as_chunks().0);
        eliminate(arith, self.domain, a, b, self.degree, powers, self.scratch.as_chunks_mut().0);
        // Horner's rule puts the quotient in the basis.
        let mut sum = [[Line::ZERO; W]];
        for &coefficient in powers.iter().rev() {
            let before = sum;
            for part in 0..S::PARTS {
                self.domain.times_x(arith, &before, part).store_at(&mut sum, part);
            }
            set(&mut sum, 0, coefficient);
        }
        self.quotient[..W].copy_from_slice(&sum[0]);
    }
}
