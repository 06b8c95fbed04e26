//! Algorithms 3 and 4: division by Newton's iteration.
//!
//! Write σ_k for s_k scaled to have the derivative 1. A polynomial f of 2^k coefficients stands
//! for the *fraction* f / σ_k, a series in 1/x with 2^k correct terms. The upper half of f is the
//! same series to half the precision, and the product of two fractions is
//! [`Domain::high_product`].
//!
//! The paper raises the divisor to degree 2^g − 1 and carries a factor s_1, so its products reach
//! degree 3·2^g and outgrow the field. Here the divisor is raised to degree 2^g, where it is a
//! constant times σ_g·(1 + fraction), and no transform is longer than 2^g.

use gf2m::raw::{LOG_LANES, Line, take};
use lch_basis::raw::{Coefficients, Domain, Jet, Values, pad};

/// The scratch lines of [`reciprocal`], and of any high product: a jet, and the product's own.
pub(crate) const fn product_scratch(lines: usize) -> usize {
    Jet::lines_for(lines) + lines
}

/// The scratch lines of [`quotient`]: the reciprocal, a raised operand, and a high product's.
pub(crate) const fn quotient_scratch(divisor_lines: usize, quotient_lines: usize) -> usize {
    quotient_lines + divisor_lines + product_scratch(divisor_lines)
}

/// Algorithm 4: sets `inverse` so that (1 + `inverse`)·(1 + `fraction`) = 1. They are equally long.
///
/// In characteristic 2, Newton's step for the inverse u of b is u²·b.
pub(crate) fn reciprocal(
    domain: &Domain,
    fraction: &Coefficients,
    inverse: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (ops, lines) = (domain.ops(), fraction.len());
    debug_assert!(inverse.len() == lines && scratch.len() >= product_scratch(lines));
    let mut steps = 1;
    if lines == ops.planes() {
        inverse.fill(Line::ZERO);
        steps += LOG_LANES;
    } else {
        let (low, high) = inverse.halves_mut();
        reciprocal(domain, fraction.halves().1, high, scratch);
        low.fill(Line::ZERO);
    }
    let unit = domain.jet(fraction, 1, take(&mut scratch, Jet::lines_for(lines)));
    for _ in 0..steps {
        let values = domain.evaluate(inverse);
        let copy = values.copy_in(&mut &mut *scratch);
        ops.multiply(values, copy);
        // A square has no derivative, so its high part is the derivative of its low part.
        domain.differentiate(domain.interpolate(values));
        // (1 + square)·(1 + fraction) = 1 + fraction + square·(1 + fraction).
        domain.high_product(inverse, unit, scratch);
        ops.add(inverse, fraction);
    }
}

/// Algorithm 3, for a `divisor` that is not constant, and operands that fit 2^g coefficients, or
/// `lines`. A `dividend` of `None` stands for σ_g. `quotient` is a power of two long, with room for
/// the result.
pub(crate) fn quotient(
    domain: &Domain,
    dividend: Option<&Coefficients>,
    divisor: &Coefficients,
    lines: usize,
    quotient: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (ops, quotient_lines) = (domain.ops(), quotient.len());
    let degree = ops.trimmed_len(divisor) - 1;
    debug_assert!(degree > 0 && scratch.len() >= quotient_scratch(lines, quotient_lines));
    let inverse = Coefficients::take(&mut scratch, quotient_lines);
    let raised = Coefficients::take(&mut scratch, lines);

    // Both operands are raised by X̄_raise, scaled so that the divisor becomes σ_g plus lower
    // terms.
    let (mut rest, raise) = (&mut *scratch, ops.elements_in(raised) - degree);
    let scales = ops.mul(domain.scale_of(degree), domain.scale_of(raise));
    let leading = ops.mul(ops.get(divisor, degree), domain.subspace_slope(domain.log_len(raised)));
    raised.fill(Line::ZERO);
    ops.set(raised, raise, ops.mul(scales, ops.inv(leading)));
    pad(quotient, raised);
    let factor = domain.jet(raised, 0, take(&mut rest, Jet::lines_for(lines)));
    if let Some(dividend) = dividend {
        pad(raised, dividend);
        domain.high_product(raised, factor, rest);
        pad(quotient, raised);
    }
    let values = Values::of_mut(raised);
    domain.evaluate_into(divisor, values);
    ops.multiply(values, factor.values());

    let (_, fraction) = domain.interpolate(values).split_lines(lines - quotient_lines);
    reciprocal(domain, fraction, inverse, scratch);
    let unit = domain.jet(inverse, 1, take(&mut scratch, Jet::lines_for(quotient_lines)));
    domain.high_product(quotient, unit, scratch);
}
