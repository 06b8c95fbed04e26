//! Algorithm 5: half-GCD.
//!
//! The first half of Euclid's quotients depend only on the upper halves of the operands. So two
//! calls of half the size, with one division between, halve the degree. Each call works in place
//! on its part of the coefficients, and the rest is then brought up to date with its matrix.
//!
//! Unlike the paper's, the recursion takes any degrees that fit its length, and any stopping
//! degree. It allocates nothing.

use gf2m::raw::{LANES, Line};
use lch_basis::raw::{Coefficients, Domain, Values};
use poly_div::raw::Division;

use crate::{euclid::Euclid, matrix::Matrix, pair::Pair};

/// Operands of up to 2^this coefficients go to the quadratic base case. `cargo xtask crossovers`
/// measures it.
pub const BASE_CASE_LOG: u32 = 8;

/// The last two remainders.
type Remainders<'a> = Pair<'a, Coefficients>;

/// The lines of a [`Matrix`].
pub(crate) const fn matrix_lines(entry_lines: usize) -> usize {
    4 * entry_lines
}

/// What a call must compute.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// The remainders are left as junk.
    Matrix,
    MatrixAndRemainders,
}

/// Half-GCD on packed coefficients.
#[derive(Clone, Copy, Debug)]
pub struct HalfGcd<'a> {
    /// The basis, and the crossover of division.
    pub division: Division<'a>,
    /// See [`BASE_CASE_LOG`]. From 7 to 9.
    pub base_case_log: u32,
}

impl<'a> HalfGcd<'a> {
    /// With the measured crossovers.
    pub fn new(domain: &'a Domain) -> Self {
        HalfGcd { division: Division::new(domain), base_case_log: BASE_CASE_LOG }
    }

    fn base_lines(self) -> usize {
        self.division.domain.ops().lines_for(1 << self.base_case_log)
    }

    /// The scratch lines of [`HalfGcd::key_equation`], and of any other call on operands of `lines`
    /// that lowers their degree by at most `drop`.
    pub fn scratch(self, lines: usize, drop: usize) -> usize {
        let base = lines.min(self.base_lines());
        let base_terms = base / self.division.domain.ops().planes() * LANES;
        let base_case = Euclid::scratch(base, drop.min(base_terms));
        // The key equation holds two remainders and a cofactor.
        let held = 3 * lines;
        if lines == base {
            return held + base_case;
        }
        // `halve` holds a matrix of half its length, and one of a quarter for its call of half the
        // length. With all the levels below, that is twice as much.
        let halving = 2 * (matrix_lines(lines / 2) + matrix_lines(lines / 4));
        // A division runs while `halve` holds none of those, and `reduce` never needs more.
        let dividing = self.division.any_scratch(lines);
        held + matrix_lines(lines / 2) + halving.max(dividing) + base_case
    }

    /// Runs Euclid's algorithm on `pair` until the later's degree is below `stop`, and sets
    /// `matrix` to the one that takes the old pair to the new. It must have a point for each
    /// coefficient that the pair has room for, and the earlier must have at least the later's
    /// degree.
    pub(crate) fn reduce(
        self,
        mut pair: Remainders<'_>,
        stop: usize,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) {
        let (domain, half) = (self.division.domain, pair.lines() / 2);
        debug_assert!(pair.lines().is_power_of_two() && matrix.entry_lines() == pair.lines());
        if pair.lines() <= self.base_lines() {
            return self.base_case(pair, stop, matrix, scratch);
        }
        let middle = domain.ops().elements_in(&pair.earlier[..half]);
        let mut rest = &mut *scratch;
        let mut first = Matrix::take(domain, &mut rest, half);
        self.halve(
            pair.reborrow(),
            stop.max(middle),
            Wanted::MatrixAndRemainders,
            &mut first,
            rest,
        );
        matrix.extend_from(&first);
        if self.divide(pair.reborrow(), stop, matrix, scratch) {
            let mut rest = &mut *scratch;
            let mut short = Matrix::take(domain, &mut rest, half);
            self.reduce(pair.part(0..half), stop, &mut short, rest);
            let mut second = Matrix::take(domain, &mut rest, 2 * half);
            second.extend_from(&short);
            second.apply(matrix.rows());
        }
    }

    /// [`HalfGcd::reduce`] for 2^g coefficients and a `stop` of at least half that. The entries
    /// then have lower degrees than that half, so `matrix` has half as many points.
    fn halve(
        self,
        mut pair: Remainders<'_>,
        stop: usize,
        wanted: Wanted,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) {
        let (domain, ops) = (self.division.domain, self.division.domain.ops());
        if ops.trimmed_len(pair.later) <= stop {
            return matrix.set_identity();
        }
        if pair.lines() <= self.base_lines() {
            return self.base_case(pair, stop, matrix, scratch);
        }
        let (quarter, half) = (pair.lines() / 4, pair.lines() / 2);
        let quarter_terms = ops.elements_in(&pair.earlier[..quarter]);

        // The quotients by s_(g−1) are the upper halves.
        let first_stop = (stop - 2 * quarter_terms).max(quarter_terms);
        if ops.trimmed_len(&pair.later[half..]) > first_stop {
            let upper_halves = pair.part(half..2 * half);
            self.halve_and_extend(
                upper_halves,
                first_stop,
                Wanted::MatrixAndRemainders,
                matrix,
                scratch,
            );
            let mut rest = &mut *scratch;
            let upper = self.products(matrix, pair.part(quarter..half), &mut rest).both();
            let lower = self.products(matrix, pair.part(0..quarter), &mut rest).both();
            for ((remainder, lower), upper) in
                pair.reborrow().both().into_iter().zip(lower).zip(upper)
            {
                remainder.front_mut(half).copy_from(lower);
                domain.times_subspace(upper);
                ops.add(&mut remainder[quarter..], upper);
            }
        } else {
            matrix.set_identity();
        }
        if !self.divide(pair.reborrow(), stop, matrix, scratch) {
            return;
        }

        // The last quarters are now zero, so the quotients by s_(g−2) fit the middle halves.
        let middle = quarter..half + quarter;
        for part in pair.part(middle.clone()).both() {
            domain.over_subspace(part, quarter_terms.ilog2());
        }
        let mut rest = scratch;
        let mut second = Matrix::take(domain, &mut rest, half);
        self.halve_and_extend(
            pair.part(middle.clone()),
            stop - quarter_terms,
            wanted,
            &mut second,
            rest,
        );
        second.apply(matrix.rows());
        if wanted == Wanted::MatrixAndRemainders {
            let lower = self.products(&second, pair.part(0..quarter), &mut rest).both();
            for (remainder, lower) in pair.both().into_iter().zip(lower) {
                domain.times_subspace(Coefficients::of_mut(&mut remainder[middle.clone()]));
                remainder.front_mut(quarter).copy_from(lower.front(quarter));
                ops.add(&mut remainder[quarter..], &lower[quarter..]);
            }
        }
    }

    /// [`HalfGcd::halve`], with the matrix extended to as many points as the pair has coefficients.
    fn halve_and_extend(
        self,
        pair: Remainders<'_>,
        stop: usize,
        wanted: Wanted,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) {
        let mut short = Matrix::take(self.division.domain, &mut scratch, matrix.entry_lines() / 2);
        self.halve(pair, stop, wanted, &mut short, scratch);
        matrix.extend_from(&short);
    }

    /// `matrix` times a column whose polynomials are half as long as it has points.
    fn products<'s>(
        self,
        matrix: &Matrix<'_>,
        column: Pair<'_, Coefficients>,
        scratch: &mut &'s mut [Line],
    ) -> Pair<'s, Coefficients> {
        let domain = self.division.domain;
        let [earlier, later] = column.both().map(|polynomial| {
            let values = Values::take(scratch, matrix.entry_lines());
            domain.evaluate_span(polynomial, values, 0);
            values
        });
        matrix.apply(Pair { earlier, later });
        Pair { earlier: domain.interpolate(earlier), later: domain.interpolate(later) }
    }

    /// Makes one division if the later's degree is at least `stop`, and says whether it still is.
    fn divide(
        self,
        Pair { earlier, later }: Remainders<'_>,
        stop: usize,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) -> bool {
        let (domain, ops) = (self.division.domain, self.division.domain.ops());
        if ops.trimmed_len(later) <= stop {
            return false;
        }
        let quotient = self.division.divide(earlier, later, &mut scratch);
        let values = Values::take(&mut scratch, matrix.entry_lines());
        domain.evaluate_span(quotient, values, 0);
        matrix.divide(values);
        ops.swap(earlier, later);
        ops.trimmed_len(later) > stop
    }

    fn base_case(
        self,
        remainders: Remainders<'_>,
        stop: usize,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) {
        matrix.set_identity();
        let (domain, cofactor_lines) = (self.division.domain, matrix.entry_lines());
        Euclid { domain, remainders, stop, cofactors: matrix.rows(), cofactor_lines }.run(scratch);
    }

    /// Solves a key equation: runs Euclid's algorithm on s_t and s until a remainder
    /// λ·s + q·s_t has degree below `stop`, and sets `locator` to a multiple of λ on V_t.
    ///
    /// `syndrome` is s, and `values` is s on V_t. `locator` is as long, `stop` is at least
    /// 2^(t−1), and `scratch` has [`HalfGcd::scratch`] lines for a drop to `stop`.
    pub fn key_equation(
        self,
        syndrome: &Coefficients,
        values: &Values,
        stop: usize,
        locator: &mut Values,
        mut scratch: &mut [Line],
    ) {
        let (domain, ops, lines) =
            (self.division.domain, self.division.domain.ops(), syndrome.len());
        debug_assert!(lines.is_power_of_two() && values.len() == lines && locator.len() == lines);
        let terms = ops.trimmed_len(syndrome);
        ops.fill(locator, 1);
        if terms <= stop {
            return;
        }
        // s_t may lie outside the basis. X̄_d·s modulo s_t, where the product has degree 2^t, is a
        // multiple of s_t plus one of s. So it leads to the same remainders, and it fits.
        let points = (ops.elements_in(syndrome) as u64).min(domain.field().size()) as usize;
        debug_assert!(2 * stop >= points && terms <= points);
        let raise = points + 1 - terms;
        let (raised, plain) =
            (Values::take(&mut scratch, lines), Coefficients::take(&mut scratch, lines));
        let cofactor = Values::take(&mut scratch, lines);
        let term = plain.front_mut(domain.transform_lines(raise + 1));
        term.fill(Line::ZERO);
        ops.set(term, raise, 1);
        domain.evaluate_span(term, cofactor, 0);
        ops.multiply(raised.copy_from(cofactor), values);
        let mut remainders =
            Pair { earlier: domain.interpolate(raised), later: plain.copy_from(syndrome) };
        if ops.trimmed_len(remainders.earlier) < terms {
            core::mem::swap(&mut remainders.earlier, &mut remainders.later);
            ops.swap(cofactor, locator);
        }
        if lines <= self.base_lines() {
            let cofactors = Pair { earlier: cofactor, later: locator };
            return Euclid { domain, remainders, stop, cofactors, cofactor_lines: lines }
                .run(scratch);
        }
        let mut matrix = Matrix::take(domain, &mut scratch, lines / 2);
        self.halve(remainders.reborrow(), stop, Wanted::Matrix, &mut matrix, scratch);
        // λ is the matrix's lower row times the two cofactors. The remainders' room is free for it.
        let (left, right) = (Values::of_mut(remainders.earlier), Values::of_mut(remainders.later));
        domain.extend(matrix.entry(1, 0), left);
        domain.extend(matrix.entry(1, 1), right);
        ops.multiply(locator, right);
        ops.add_product(locator, cofactor, left);
    }
}
