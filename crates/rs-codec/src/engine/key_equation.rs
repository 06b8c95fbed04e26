//! Step 2: the key equation.
//!
//! With Γ the erasure locator, r′ = r − f checks are *free* to find errors. The error locator λ
//! and the *numerator* z satisfy
//!
//! ```text
//! z = λ·Γ·s modulo s_t,    2·deg λ ≤ r′,    deg z < T − r′ + deg λ.
//! ```
//!
//! A solver only proposes a λ. [`accept`] computes z afresh from it and tests both bounds, and step
//! 3 counts its roots. Together those prove that the corrected word is a codeword, however λ was
//! found. The paper asks only for the roots, which is not enough.

use gf2m::raw::Line;
use hgcd::raw::HalfGcd;
use lch_basis::raw::{Coefficients, Values};

use super::{check_matrix::CheckMatrix, erasures::Erasures};
use crate::{Solver, interpolation::Interpolator};

/// The size of the short key equation that is tried first, so that few errors cost little.
const TRIAL_TERMS: usize = 256;
/// The fewest free checks for that trial. With fewer, a failed one adds too much to a full load.
const TRIAL_FROM: usize = 4 * TRIAL_TERMS;

/// What the caller has chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// The most errors to correct beside the erasures.
    pub max_errors: usize,
    pub solver: Solver,
}

impl Default for Policy {
    fn default() -> Policy {
        Policy { max_errors: usize::MAX, solver: Solver::default() }
    }
}

/// A polynomial of degree below T.
#[derive(Clone, Copy)]
pub(super) struct BothForms<'a> {
    pub coefficients: &'a Coefficients,
    /// On V_t.
    pub values: &'a Values,
}

/// λ, up to a constant factor.
pub(super) struct Locator<'a> {
    pub degree: usize,
    pub coefficients: &'a mut Coefficients,
    /// On V_t.
    pub values: &'a mut Values,
}

/// An accepted solution.
pub(super) struct Solution<'a> {
    /// `None` if the erasures explain everything, so that λ = 1.
    pub locator: Option<Locator<'a>>,
    /// z.
    pub numerator: &'a mut Coefficients,
}

/// The lines that a [`Solution`] takes from the scratch.
pub(super) fn solution_lines(checks: &CheckMatrix) -> usize {
    3 * checks.syndrome_lines()
}

/// The further lines that [`solve`] works in.
pub(super) fn scratch_lines(checks: &CheckMatrix) -> usize {
    let (lines, capacity) = (checks.syndrome_lines(), checks.shape.parity_len.div_ceil(2));
    let half_gcd = HalfGcd::new(checks.domain()).scratch(lines, capacity);
    2 * lines + half_gcd.max(Interpolator::scratch_lines(lines))
}

/// The solution, in lines that are split off `arena`, or `None` if there are too many errors.
pub(super) fn solve<'a>(
    checks: &CheckMatrix,
    syndrome: BothForms<'_>,
    erasures: &Erasures,
    policy: Policy,
    arena: &mut &'a mut [Line],
) -> Option<Solution<'a>> {
    let (domain, ops, lines) = (checks.domain(), checks.ops(), checks.syndrome_lines());
    let numerator = Coefficients::take(arena, lines);
    let (coefficients, values) = (Coefficients::take(arena, lines), Values::take(arena, lines));
    let mut scratch = &mut **arena;

    let mut modified = syndrome;
    if let Some(erasure_locator) = erasures.locator(checks) {
        let values = syndrome.values.copy_in(&mut scratch);
        ops.multiply(values, erasure_locator);
        modified =
            BothForms { coefficients: domain.interpolate(values.copy_in(&mut scratch)), values };
    }
    let free = checks.shape.parity_len - erasures.count();
    let equation = Equation {
        checks,
        modified,
        terms: checks.syndrome_space.points(),
        free,
        solver: policy.solver,
    };
    // If λ = 1 solves the equation, the erasures explain everything.
    if ops.trimmed_len(modified.coefficients) <= equation.numerator_bound(0) {
        return Some(Solution {
            locator: None,
            numerator: numerator.copy_from(modified.coefficients),
        });
    }

    let mut degree = None;
    if equation.free >= TRIAL_FROM && equation.guess(coefficients, scratch).is_some() {
        degree = equation.accept(coefficients, values, numerator);
    }
    if degree.is_none() {
        equation.propose(coefficients, scratch);
        degree = equation.accept(coefficients, values, numerator);
    }
    let degree = degree.filter(|&errors| errors <= policy.max_errors)?;
    Some(Solution { locator: Some(Locator { degree, coefficients, values }), numerator })
}

struct Equation<'a> {
    checks: &'a CheckMatrix,
    /// The *modified* syndrome, Γ·s modulo s_t.
    modified: BothForms<'a>,
    /// T.
    terms: usize,
    /// r′.
    free: usize,
    solver: Solver,
}

impl Equation<'_> {
    /// The most coefficients that z may have beside a locator of this degree.
    fn numerator_bound(&self, errors: usize) -> usize {
        self.terms - self.free + errors
    }

    /// Sets `locator` to the λ that a solver finds. It is the right one if there is any.
    fn propose(&self, locator: &mut Coefficients, scratch: &mut [Line]) {
        let (domain, BothForms { coefficients, values }) = (self.checks.domain(), self.modified);
        let capacity = self.free / 2;
        if self.solver == Solver::Fastest
            && Interpolator::outruns_half_gcd(self.checks.shape.bits, capacity)
            && let Some(interpolator) = &self.checks.interpolator
            && interpolator
                .key_equation(domain, coefficients, values, capacity, locator, scratch)
                .is_some()
        {
            return;
        }
        // The paper's way: Euclid's algorithm on s_t and Γ·s, stopped halfway through the checks.
        let stop = self.numerator_bound(capacity);
        // Half-GCD gives λ as values.
        let locator = Values::of_mut(locator);
        HalfGcd::new(domain).key_equation(coefficients, values, stop, locator, scratch);
        domain.interpolate(locator);
    }

    /// Sets `locator` to a guess that costs little, if the errors seem few.
    ///
    /// The top of a syndrome is the syndrome of a code with less parity. If that one finds fewer
    /// errors than it could, its locator is very likely the right one.
    fn guess<'l>(
        &self,
        locator: &'l mut Coefficients,
        mut scratch: &mut [Line],
    ) -> Option<&'l Coefficients> {
        let (domain, ops) = (self.checks.domain(), self.checks.ops());
        let lines = ops.lines_for(TRIAL_TERMS);
        let (_, coefficients) = self.modified.coefficients.split_lines(locator.len() - lines);
        let values = domain.evaluate(coefficients.copy_in(&mut scratch));
        let top = Equation {
            modified: BothForms { coefficients, values },
            terms: TRIAL_TERMS,
            free: TRIAL_TERMS,
            ..*self
        };
        let (guess, rest) = locator.split_lines_mut(lines);
        top.propose(guess, scratch);
        if ops.trimmed_len(guess) > TRIAL_TERMS / 2 {
            return None;
        }
        rest.fill(Line::ZERO);
        Some(locator)
    }

    /// Evaluates a proposed `locator` into `values`, and sets `numerator` to its z. Returns deg λ
    /// if both bounds hold.
    fn accept(
        &self,
        locator: &Coefficients,
        values: &mut Values,
        numerator: &mut Coefficients,
    ) -> Option<usize> {
        let (domain, ops) = (self.checks.domain(), self.checks.ops());
        let errors = ops.trimmed_len(locator).checked_sub(1)?;
        domain.evaluate_span(locator.front(domain.transform_lines(errors + 1)), values, 0);
        let product = Values::of_mut(numerator).copy_from(self.modified.values);
        ops.multiply(product, values);
        let terms = ops.trimmed_len(domain.interpolate(product));
        (2 * errors <= self.free && terms <= self.numerator_bound(errors)).then_some(errors)
    }
}
