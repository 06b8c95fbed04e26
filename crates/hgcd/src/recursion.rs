//! Algorithm 5: half-GCD.
//!
//! The first half of Euclid's quotients depend only on the upper halves of the operands. So two
//! calls of half the size, with one division between, halve the degree. Each call works in place
//! on its part of the coefficients, and the rest is then brought up to date with its matrix.
//!
//! Unlike the paper's, the recursion takes any degrees that fit its length, and any stopping
//! degree. It allocates nothing.

use gf2m::raw::{LANES, Line, take};
use lch_basis::raw::Domain;
use poly_div::raw::Division;

use crate::{euclid::Euclid, matrix::Matrix};

/// Operands of up to 2^this coefficients go to the quadratic base case.
pub const BASE_CASE_LOG: u32 = 8;

type Pair<'a> = (&'a mut [Line], &'a mut [Line]);

/// Half-GCD on packed coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Solver<'a> {
    /// The basis, and the crossover of division.
    pub division: Division<'a>,
    /// See [`BASE_CASE_LOG`]. From 7 to 9.
    pub base_case_log: u32,
}

impl<'a> Solver<'a> {
    /// With the measured crossovers.
    pub fn new(domain: &'a Domain) -> Self {
        Solver { division: Division::new(domain), base_case_log: BASE_CASE_LOG }
    }

    fn base_lines(self) -> usize {
        self.division.domain.ops().lines_for(1 << self.base_case_log)
    }

    /// The scratch lines for operands of `len` lines, to lower their degree by at most `drop`.
    pub fn scratch(self, len: usize, drop: usize) -> usize {
        let base = len.min(self.base_lines());
        let multiples = base * drop.min(base / self.division.domain.ops().planes() * LANES);
        multiples + if len > base { 12 * len } else { 3 * len }
    }

    /// Runs Euclid's algorithm on (a, b) until deg b < `stop`, and sets `matrix` to the one that
    /// takes the old pair to the new. It must have as many points as `a` has room for
    /// coefficients, and deg a ≥ deg b.
    pub(crate) fn reduce(
        self,
        (a, b): Pair<'_>,
        stop: usize,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) {
        let (domain, half) = (self.division.domain, a.len() / 2);
        if a.len() <= self.base_lines() {
            return self.base_case((a, b), stop, matrix, scratch);
        }
        let middle = domain.ops().elements_in(&a[..half]);
        let mut rest = &mut *scratch;
        let mut part = Matrix::take(domain, &mut rest, half);
        self.halve((a, b), stop.max(middle), true, &mut part, rest);
        matrix.extend_from(&part);
        if self.divide((a, b), stop, matrix, scratch) {
            let mut rest = &mut *scratch;
            let mut part = Matrix::take(domain, &mut rest, half);
            self.reduce((&mut a[..half], &mut b[..half]), stop, &mut part, rest);
            let mut second = Matrix::take(domain, &mut rest, 2 * half);
            second.extend_from(&part);
            second.apply(matrix.rows());
        }
    }

    /// [`Solver::reduce`] for a `stop` of at least half the length. The entries then have lower
    /// degrees than that, so `matrix` has half as many points. Without `remainders`, the pair is
    /// left as junk.
    fn halve(
        self,
        (a, b): Pair<'_>,
        stop: usize,
        remainders: bool,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) {
        let (domain, ops) = (self.division.domain, self.division.domain.ops());
        if a.len() <= self.base_lines() || ops.trimmed_len(b) <= stop {
            return self.base_case((a, b), stop, matrix, scratch);
        }
        let (quarter, half) = (a.len() / 4, a.len() / 2);
        let degrees = ops.elements_in(&a[..quarter]);

        // The quotients by s_(g−1) are the upper halves.
        let first_stop = (stop - 2 * degrees).max(degrees);
        if ops.trimmed_len(&b[half..]) > first_stop {
            self.half_size((&mut a[half..], &mut b[half..]), first_stop, true, matrix, scratch);
            let mut rest = &mut *scratch;
            let upper = self.products(matrix, (&a[quarter..half], &b[quarter..half]), &mut rest);
            let lower = self.products(matrix, (&a[..quarter], &b[..quarter]), &mut rest);
            for (data, lower, upper) in [(&mut *a, lower.0, upper.0), (&mut *b, lower.1, upper.1)] {
                data[..half].copy_from_slice(lower);
                domain.times_subspace(upper);
                ops.add(&mut data[quarter..], upper);
            }
        } else {
            matrix.set_identity();
        }
        if !self.divide((a, b), stop, matrix, scratch) {
            return;
        }

        // The last quarters are now zero, so the quotients by s_(g−2) fit the middle halves.
        let middle = quarter..half + quarter;
        domain.over_subspace(&mut a[middle.clone()]);
        domain.over_subspace(&mut b[middle.clone()]);
        let mut rest = scratch;
        let mut second = Matrix::take(domain, &mut rest, half);
        let pair = (&mut a[middle.clone()], &mut b[middle.clone()]);
        self.half_size(pair, stop - degrees, remainders, &mut second, rest);
        second.apply(matrix.rows());
        if remainders {
            let lower = self.products(&second, (&a[..quarter], &b[..quarter]), &mut rest);
            for (data, lower) in [(a, lower.0), (b, lower.1)] {
                domain.times_subspace(&mut data[middle.clone()]);
                data[..quarter].copy_from_slice(&lower[..quarter]);
                ops.add(&mut data[quarter..], &lower[quarter..]);
            }
        }
    }

    /// [`Solver::halve`], with the matrix extended to as many points as the pair has coefficients.
    fn half_size(
        self,
        pair: Pair<'_>,
        stop: usize,
        remainders: bool,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) {
        let mut part = Matrix::take(self.division.domain, &mut scratch, matrix.span() / 2);
        self.halve(pair, stop, remainders, &mut part, scratch);
        matrix.extend_from(&part);
    }

    /// The coefficients of `matrix` times a column, each half as long as it has points.
    fn products<'s>(
        self,
        matrix: &Matrix<'_>,
        column: (&[Line], &[Line]),
        scratch: &mut &'s mut [Line],
    ) -> Pair<'s> {
        let domain = self.division.domain;
        let (x, y) = (take(scratch, matrix.span()), take(scratch, matrix.span()));
        domain.old_evaluate_span(column.0, x, 0);
        domain.old_evaluate_span(column.1, y, 0);
        matrix.apply((x, y));
        domain.old_interpolate(x);
        domain.old_interpolate(y);
        (x, y)
    }

    /// Makes one division if deg b ≥ `stop`, and says whether that still holds.
    fn divide(
        self,
        (a, b): Pair<'_>,
        stop: usize,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) -> bool {
        let (domain, ops) = (self.division.domain, self.division.domain.ops());
        if ops.trimmed_len(b) <= stop {
            return false;
        }
        let room = take(&mut scratch, matrix.span());
        let quotient = self.division.divide(a, b, room, scratch);
        let values = take(&mut scratch, matrix.span());
        domain.old_evaluate_span(quotient, values, 0);
        matrix.divide(values);
        ops.swap(a, b);
        ops.trimmed_len(b) > stop
    }

    fn base_case(self, pair: Pair<'_>, stop: usize, matrix: &mut Matrix<'_>, scratch: &mut [Line]) {
        let (domain, span) = (self.division.domain, matrix.span());
        matrix.set_identity();
        if domain.ops().trimmed_len(pair.1) > stop {
            domain.ops().run(Euclid { domain, pair, stop, rows: matrix.rows(), span, scratch });
        }
    }

    /// Solves a key equation: runs Euclid's algorithm on s_t and s until a remainder
    /// λ·s + q·s_t has degree below `stop`, and sets `locator` to a multiple of λ's values on V_t.
    ///
    /// `syndrome` holds the coefficients of s and its values on V_t. `stop` is at least 2^(t−1).
    pub fn key_equation(
        self,
        (syndrome, values): (&[Line], &[Line]),
        stop: usize,
        locator: &mut [Line],
        mut scratch: &mut [Line],
    ) {
        let (domain, ops, len) = (self.division.domain, self.division.domain.ops(), syndrome.len());
        let terms = ops.trimmed_len(syndrome);
        ops.fill(locator, 1);
        if terms <= stop {
            return;
        }
        // s_t may lie outside the basis. X̄_d·s modulo s_t, where the product has degree 2^t, is a
        // multiple of s_t plus one of s. So it leads to the same remainders, and it fits.
        let raise =
            (ops.elements_in(syndrome) as u64).min(domain.field().size()) as usize + 1 - terms;
        let (a, b) = (take(&mut scratch, len), take(&mut scratch, len));
        let (cofactor, term) =
            (take(&mut scratch, len), &mut b[..domain.transform_lines(raise + 1)]);
        term.fill(Line::ZERO);
        ops.set(term, raise, 1);
        domain.old_evaluate_span(term, cofactor, 0);
        a.copy_from_slice(cofactor);
        ops.multiply(a, values);
        domain.old_interpolate(a);
        b.copy_from_slice(syndrome);
        let mut pair = (a, b);
        if ops.trimmed_len(pair.0) < terms {
            pair = (pair.1, pair.0);
            ops.swap(cofactor, locator);
        }
        if len <= self.base_lines() {
            return ops.run(Euclid {
                domain,
                pair,
                stop,
                rows: (cofactor, locator),
                span: len,
                scratch,
            });
        }
        let mut matrix = Matrix::take(domain, &mut scratch, len / 2);
        self.halve((pair.0, pair.1), stop, false, &mut matrix, scratch);
        domain.old_extend(matrix.entry(1, 0), pair.0);
        domain.old_extend(matrix.entry(1, 1), pair.1);
        ops.multiply(locator, pair.1);
        ops.add_product(locator, cofactor, pair.0);
    }
}
