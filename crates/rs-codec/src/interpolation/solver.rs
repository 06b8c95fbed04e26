//! From a syndrome to the first residuals, and from the last matrix to a locator.

use gf2m::raw::{LANES, Line, take};
use hgcd::raw::Matrix;
use lch_basis::raw::{Coefficients, Domain, PointIndex, Subspace, Values};

use super::{
    base_case::{BASE_SPACE, BaseCase, TRANSLATION},
    prefix::make_roots,
    progress::{Progress, Residuals},
    recursion::{Node, Recursion, Wanted},
};

/// The solver's table for one standard basis.
#[derive(Debug)]
pub struct Interpolator {
    base_case: BaseCase,
}

impl Interpolator {
    /// The fewest points that a syndrome may have.
    pub const LEAST_SPACE: Subspace = BASE_SPACE;

    /// `domain` must be that of a standard basis with at least [`Interpolator::LEAST_SPACE`].
    pub fn new(domain: &Domain) -> Interpolator {
        Interpolator { base_case: BaseCase::new(domain) }
    }

    /// Whether it is the faster solver in GF(2^`bits`), with room for `capacity` errors.
    ///
    /// A capacity of 64 fills the base case. The others below 128 skip points, which would make it
    /// lose on few errors. Where m is no power of two, the products of its base case are slow. It
    /// is not compiled for fields of bytes, whose codes have a decoder of their own.
    pub fn outruns_half_gcd(bits: u32, capacity: usize) -> bool {
        match bits {
            ..=8 => false,
            16 | 32 => capacity == 64 || capacity >= 128,
            _ => capacity >= 512,
        }
    }

    /// The scratch lines for a syndrome of `lines`.
    pub fn scratch_lines(lines: usize) -> usize {
        let (residuals, matrix) = (2 * lines, 4 * (lines / 2));
        // After a stall: the roots, their product, and what that takes to compute.
        let finish = 2 * lines + Domain::vanishing_scratch(lines);
        residuals + matrix + Recursion::scratch_lines(lines).max(finish)
    }

    /// Sets `locator` to the least λ for which λ·s modulo s_t has a degree below
    /// T − 2·`capacity` + deg λ, where s has the T `coefficients` and the `values` on V_t.
    ///
    /// Returns `None` if it gives up. It does so whenever deg λ would exceed `capacity`, and by
    /// a chance of about 2^−m for each 128 points. `locator` is as long as the syndrome, which has
    /// at least [`Interpolator::LEAST_SPACE`] and 2·`capacity` terms, of more than 8 bits.
    pub fn key_equation<'l>(
        &self,
        domain: &Domain,
        coefficients: &Coefficients,
        values: &Values,
        capacity: usize,
        locator: &'l mut Coefficients,
        mut scratch: &mut [Line],
    ) -> Option<&'l mut Coefficients> {
        let ops = domain.ops();
        debug_assert!(ops.planes() > 1 && domain.subspace_of(values) >= Self::LEAST_SPACE);
        debug_assert!(coefficients.len() == values.len() && locator.len() == values.len());
        debug_assert!(0 < capacity && 2 * capacity <= ops.elements_in(values));
        debug_assert!(scratch.len() >= Self::scratch_lines(values.len()));
        let space = Subspace::holding(2 * capacity).max(BASE_SPACE);
        let (lines, skipped) = (space.lines(ops), space.points() - 2 * capacity);
        let (first, second) =
            (Values::take(&mut scratch, lines), Values::take(&mut scratch, lines));
        if skipped == 0 && lines == values.len() {
            first.copy_from(values);
        } else {
            // The top of a syndrome is the syndrome of the same errors on a smaller subspace.
            first.copy_from_slice(&coefficients[coefficients.len() - lines..]);
            evaluate_past_roots(domain, Coefficients::of_mut(first), skipped);
        }
        if skipped == 0 {
            ops.fill(second, 1);
        } else {
            second.fill(Line::ZERO);
            ops.set(second, skipped, 1);
            evaluate_past_roots(domain, Coefficients::of_mut(second), skipped);
        }

        let mut matrix = Matrix::take(domain, &mut scratch, lines / 2);
        let root = Node { space, skipped, wanted: Wanted::FirstRow };
        let recursion = Recursion { domain, base_case: &self.base_case };
        let solved = recursion.solve(root, Residuals { first, second }, &mut matrix, scratch)?;

        // The first row began with λ = 1 and the second with λ = 0, so λ is the upper left entry.
        let (lower, upper) = locator.split_lines_mut(lines / 2);
        lower.copy_from_slice(matrix.entry(0, 0));
        upper.fill(Line::ZERO);
        let half = space.half();
        let right_half = half.points() as PointIndex;
        if solved.in_coefficients {
            // The translation makes the right half V_6, where the leading term is zero.
            domain.fft(lower, half.shifted(right_half ^ TRANSLATION));
        }
        domain.ifft(Values::of_mut(lower), half.shifted(right_half));
        if solved.has_leading_term {
            domain.leading_term(half, half.points()).restore(locator, right_half);
        }
        if let Progress::Stalled { points_left } = solved.progress {
            // Times x + a for each point that it still fails, the row is the least solution, or has
            // too high a degree. That holds even if the stall was chance.
            let roots = take(&mut scratch, lines);
            let count = unmet_points(domain, first, space.points() - points_left, roots);
            if ops.trimmed_len(locator) - 1 + count > capacity {
                return None;
            }
            multiply_by_roots(domain, locator, roots, count, scratch);
        }
        Some(locator)
    }
}

/// Makes the first `skipped` points roots of `polynomial`, and replaces it with its values.
fn evaluate_past_roots(domain: &Domain, polynomial: &mut Coefficients, skipped: usize) {
    make_roots(domain, polynomial, skipped);
    domain.evaluate(polynomial);
}

/// Packs into `points` those from ω_`first` on that have a residual, and returns their number.
///
/// An error within V_t changes the syndrome's value at its own point and at no other. So a row can
/// be finished but for such points, which are then the remaining roots of the locator.
fn unmet_points(domain: &Domain, residuals: &Values, first: usize, points: &mut [Line]) -> usize {
    let (ops, mut count) = (domain.ops(), 0);
    for (number, block) in residuals.chunks(ops.planes()).enumerate().skip(first / LANES) {
        let mut zeros = [0];
        ops.find_zeros(block, &mut zeros);
        let mut unmet = !zeros[0] & u64::MAX << first.saturating_sub(number * LANES);
        while unmet != 0 {
            let index = number * LANES + unmet.trailing_zeros() as usize;
            ops.set(points, count, domain.point(index as PointIndex));
            (count, unmet) = (count + 1, unmet & (unmet - 1));
        }
    }
    count
}

/// Multiplies `locator`, which has room for it, by x + a for each of the first `count` `roots`.
fn multiply_by_roots(
    domain: &Domain,
    locator: &mut Coefficients,
    roots: &[Line],
    count: usize,
    mut scratch: &mut [Line],
) {
    if count > 0 {
        let lines = domain.transform_lines(domain.ops().trimmed_len(locator) + count);
        let factor = Values::take(&mut scratch, lines);
        domain.vanishing(roots, count, factor, scratch);
        let product = domain.evaluate(locator.front_mut(lines));
        domain.ops().multiply(product, factor);
        domain.interpolate(product);
    }
}
