//! Step 4: the values of the errata, by Forney's formula.
//!
//! With Ψ = λ·Γ the locator of them all, Ψ·s = Ω·σ_t + z, and the value at a root a of Ψ is
//! Ω(a) / (Ψ′(a)·u). The paper takes Ω from Euclid's algorithm. Here it comes from z, which step 2
//! needed anyway:
//!
//! - outside V_t, the equation gives Ω(a) = z(a) / σ_t(a);
//! - within V_t, where σ_t is zero, its derivative gives Ω(a) = z′(a) + Ψ′(a)·s(a).

use gf2m::{
    raw::{Line, get, set, take},
    with_planes,
};
use lch_basis::raw::{Coefficients, Values};

use super::{
    check_matrix::CheckMatrix,
    erasures::{Erasures, locator_derivative},
    evaluate::{self, Piece, trimmed},
    key_equation::{Locator, Solution},
    slots::Slot,
};

pub(super) fn scratch_lines(checks: &CheckMatrix) -> usize {
    5 * checks.syndrome_lines() + evaluate::scratch_lines(checks)
}

/// The value of each of the `errata`, packed in their order, in lines of `scratch`.
pub(super) fn errata_values<'s>(
    checks: &CheckMatrix,
    syndrome: &Values,
    solution: Solution<'_>,
    erasures: &Erasures,
    errata: &[Slot],
    mut scratch: &'s mut [Line],
) -> &'s mut [Line] {
    let ops = checks.ops();
    let lines = ops.lines_for(errata.len());
    let (values, slopes) = (take(&mut scratch, lines), take(&mut scratch, lines));

    locator_slopes(checks, solution.locator, erasures, errata, slopes, scratch);
    let omega = Omega { numerators: values, denominators: take(&mut scratch, lines) };
    let omega = omega.at(checks, syndrome, solution.numerator, errata, slopes, scratch);
    // The whole denominator is Ψ′ times that of Ω, times the multiplier u.
    let denominators = slopes;
    ops.multiply(denominators, omega.denominators);
    if let Some(multipliers) = &checks.multipliers {
        let gathered = take(&mut scratch, lines);
        Piece::from_start(Values::of(multipliers)).gather(ops, errata, gathered, 0);
        ops.multiply(denominators, gathered);
    }
    ops.invert(denominators, errata.len(), scratch);
    ops.multiply(omega.numerators, denominators);
    omega.numerators
}

/// Sets `slopes` to Ψ′ at each of the errata.
fn locator_slopes(
    checks: &CheckMatrix,
    locator: Option<Locator<'_>>,
    erasures: &Erasures,
    errata: &[Slot],
    slopes: &mut [Line],
    mut scratch: &mut [Line],
) {
    let domain = checks.domain();
    let derivative = match (locator, erasures.locator(checks)) {
        (Some(errors), Some(erased)) => {
            checks.ops().multiply(errors.values, erased);
            locator_derivative(checks, errors.values, errata.len())
        }
        (None, Some(erased)) => {
            locator_derivative(checks, erased.copy_in(&mut scratch), errata.len())
        }
        (Some(errors), None) => {
            let used = errors.coefficients.front_mut(domain.transform_lines(errors.degree + 1));
            domain.differentiate(used);
            used
        }
        (None, None) => return,
    };
    evaluate::at_slots(checks, derivative, errata, 0, slopes, scratch);
}

/// Ω at each of the errata, as a fraction, so that one inversion serves the whole formula.
struct Omega<'n, 'd> {
    numerators: &'n mut [Line],
    denominators: &'d mut [Line],
}

impl Omega<'_, '_> {
    /// Fills it in from the `numerator` z, which is used up, and the `slopes` Ψ′ at the errata.
    fn at(
        self,
        checks: &CheckMatrix,
        syndrome: &Values,
        numerator: &mut Coefficients,
        errata: &[Slot],
        slopes: &[Line],
        mut scratch: &mut [Line],
    ) -> Self {
        let (domain, ops, space) = (checks.domain(), checks.ops(), checks.syndrome_space);
        let is_within = |slot: &Slot| space.contains(checks.point_index(*slot));

        // Where slots are points, those within V_t come first, and z itself is not needed there.
        // They are skipped here and in the loop below, and gathered a block at a time instead.
        let skipped =
            if checks.scattered.is_none() { errata.partition_point(is_within) } else { 0 };
        evaluate::at_slots(checks, numerator, errata, skipped, self.numerators, scratch);
        // z′ on all of V_t.
        let derivative = Values::take(&mut scratch, syndrome.len());
        if errata.iter().any(is_within) {
            let numerator = numerator.front_mut(trimmed(checks, numerator).len());
            domain.differentiate(numerator);
            domain.evaluate_span(numerator, derivative, 0);
        }

        // s(a) within V_t, and zero outside.
        let syndrome_terms = take(&mut scratch, slopes.len());
        syndrome_terms.fill(Line::ZERO);
        Piece::from_start(derivative).gather(ops, &errata[..skipped], self.numerators, 0);
        Piece::from_start(syndrome).gather(ops, &errata[..skipped], syndrome_terms, 0);
        ops.fill(self.denominators, 1);
        // `twiddle(t, p)` is the value at ω_p of a multiple of s_t, and `slope(t)` is its derivative.
        // Their quotient is σ_t, which is constant on each coset of V_t.
        let to_sigma = ops.inv(domain.slope(space.dimension));
        let (mut coset, mut sigma) = (0, 0);
        with_planes!(ops.planes(), W => {
            let numerators = self.numerators.as_chunks_mut::<W>().0;
            let denominators = self.denominators.as_chunks_mut::<W>().0;
            let syndrome_terms = syndrome_terms.as_chunks_mut::<W>().0;
            let (derivative, syndrome) = (derivative.as_chunks().0, syndrome.as_chunks().0);
            for (i, &slot) in (skipped..).zip(&errata[skipped..]) {
                let point = checks.point_index(slot);
                if space.contains(point) {
                    set(numerators, i, get::<W>(derivative, point as usize));
                    set(syndrome_terms, i, get::<W>(syndrome, point as usize));
                    continue;
                }
                if point >> space.dimension != coset {
                    coset = point >> space.dimension;
                    sigma = domain.twiddle(space.dimension, point);
                    if to_sigma != 1 {
                        sigma = ops.mul(sigma, to_sigma);
                    }
                }
                if sigma != 1 {
                    set(denominators, i, sigma);
                }
            }
        });
        ops.add_product(self.numerators, syndrome_terms, slopes);
        self
    }
}
