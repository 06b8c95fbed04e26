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
use hgcd::raw::Solver;
use lch_basis::raw::{Coefficients, Values};

use super::{check_matrix::CheckMatrix, erasures::Erasures, evaluate::trimmed};

/// The size of the short key equation that is tried first, so that few errors cost little.
const TRIAL_TERMS: usize = 256;

/// What the caller has chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// The most errors to correct beside the erasures.
    pub max_errors: usize,
}

impl Default for Policy {
    fn default() -> Policy {
        Policy { max_errors: usize::MAX }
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
    2 * lines + Solver::new(checks.domain()).scratch(lines, capacity)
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

    let mut known = syndrome;
    if let Some(erasure_locator) = erasures.locator(checks) {
        let values = syndrome.values.copy_in(&mut scratch);
        ops.multiply(values, erasure_locator);
        known =
            BothForms { coefficients: domain.interpolate(values.copy_in(&mut scratch)), values };
    }
    let equation = Equation { checks, known, free: checks.shape.parity_len - erasures.count() };
    if ops.trimmed_len(known.coefficients) <= equation.numerator_bound(0) {
        return Some(Solution {
            locator: None,
            numerator: numerator.copy_from(known.coefficients),
        });
    }

    let mut locator = Locator { degree: 0, coefficients, values };
    let mut degree = None;
    if equation.free >= 4 * TRIAL_TERMS {
        degree = equation
            .guess_few_errors(&mut locator, scratch)
            .and_then(|guess| equation.accept(guess, numerator));
    }
    if degree.is_none() {
        degree = equation.accept(equation.by_half_gcd(&mut locator, scratch), numerator);
    }
    locator.degree = degree.filter(|&errors| errors <= policy.max_errors)?;
    Some(Solution { locator: Some(locator), numerator })
}

struct Equation<'a> {
    checks: &'a CheckMatrix,
    /// Γ·s modulo s_t.
    known: BothForms<'a>,
    /// r′.
    free: usize,
}

impl Equation<'_> {
    /// The most coefficients that z may have beside a locator of this degree.
    fn numerator_bound(&self, errors: usize) -> usize {
        self.checks.syndrome_space.points() - self.free + errors
    }

    /// Sets `numerator` to the z of a proposed λ, and returns deg λ if both bounds hold.
    fn accept(&self, locator: BothForms<'_>, numerator: &mut Coefficients) -> Option<usize> {
        let (domain, ops) = (self.checks.domain(), self.checks.ops());
        let errors = ops.trimmed_len(locator.coefficients).checked_sub(1)?;
        let product = Values::of_mut(numerator).copy_from(self.known.values);
        ops.multiply(product, locator.values);
        let terms = ops.trimmed_len(domain.interpolate(product));
        (2 * errors <= self.free && terms <= self.numerator_bound(errors)).then_some(errors)
    }

    /// The paper's solver: Euclid's algorithm on s_t and Γ·s, stopped halfway through the checks.
    fn by_half_gcd<'l>(&self, room: &'l mut Locator<'_>, scratch: &mut [Line]) -> BothForms<'l> {
        let domain = self.checks.domain();
        let stop = self.checks.syndrome_space.points() - self.free.div_ceil(2);
        let known = (&self.known.coefficients[..], &self.known.values[..]);
        Solver::new(domain).key_equation(known, stop, room.values, scratch);
        let coefficients = Values::of_mut(room.coefficients).copy_from(room.values);
        BothForms { coefficients: domain.interpolate(coefficients), values: room.values }
    }

    /// The top of a syndrome is the syndrome of a code with less parity. If that one finds fewer
    /// errors than it could, its locator is very likely the right one.
    fn guess_few_errors<'l>(
        &self,
        room: &'l mut Locator<'_>,
        mut scratch: &mut [Line],
    ) -> Option<BothForms<'l>> {
        let (domain, ops) = (self.checks.domain(), self.checks.ops());
        let trial_lines = ops.lines_for(TRIAL_TERMS);
        let (_, top) = self.known.coefficients.split_lines(room.values.len() - trial_lines);
        let top_values = domain.evaluate(top.copy_in(&mut scratch));
        let (guess, rest) = room.coefficients.split_lines_mut(trial_lines);
        Solver::new(domain).key_equation((top, top_values), TRIAL_TERMS / 2, guess, scratch);
        let guess = domain.interpolate(Values::of_mut(guess));
        if ops.trimmed_len(guess) > TRIAL_TERMS / 2 {
            return None;
        }
        rest.fill(Line::ZERO);
        domain.evaluate_span(trimmed(self.checks, guess), room.values, 0);
        Some(BothForms { coefficients: room.coefficients, values: room.values })
    }
}
