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

use gf2m::raw::{LOG_LANES, Line};

use crate::{domain::Domain, units::Coefficients};

/// Algorithm 4: sets `inverse` so that (1 + `inverse`)·(1 + `fraction`) = 1.
/// `scratch` must be four times as long as they are.
///
/// In characteristic 2, Newton's step for the inverse u of b is u²·b.
pub fn reciprocal(
    domain: &Domain,
    fraction: &Coefficients,
    inverse: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (ops, lines) = (domain.ops(), fraction.len());
    let mut steps = 1;
    if lines == ops.planes() {
        inverse.fill(Line::ZERO);
        steps += LOG_LANES;
    } else {
        let (low, high) = inverse.halves_mut();
        reciprocal(domain, fraction.halves().1, high, scratch);
        low.fill(Line::ZERO);
    }
    let jet = domain.jet_in(fraction, &mut scratch);
    for _ in 0..steps {
        let mut scratch = &mut *scratch;
        let values = domain.evaluate(inverse);
        let square = values.copy_in(&mut scratch);
        ops.multiply(square, values);
        // A square has no derivative, so its high part is the derivative of its low part.
        let square = domain.interpolate(square);
        domain.differentiate(square);
        // (1 + square)·(1 + fraction) = 1 + square + fraction + square·fraction.
        domain.high_product(inverse.copy_from(square), jet, scratch);
        ops.add(inverse, square);
        ops.add(inverse, fraction);
    }
}

/// Multiplies `data` by 1 + `fraction`, dropping the negative powers if it is a polynomial.
/// `scratch` must be four times as long as they are.
pub fn times_unit(
    domain: &Domain,
    data: &mut Coefficients,
    fraction: &Coefficients,
    mut scratch: &mut [Line],
) {
    let (jet, product) = (domain.jet_in(fraction, &mut scratch), data.copy_in(&mut scratch));
    domain.high_product(product, jet, scratch);
    domain.ops().add(data, product);
}

/// Algorithm 3, for a `divisor` of 2^g coefficients whose `degree` is at least 1.
///
/// `dividend` is as long as `divisor`, and `None` stands for σ_g. `quotient` is a power of two
/// long, with room for the result. `scratch` must be six times as long as `divisor`.
pub fn quotient(
    domain: &Domain,
    dividend: Option<&Coefficients>,
    divisor: &Coefficients,
    degree: usize,
    quotient: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (ops, lines, quotient_lines) = (domain.ops(), divisor.len(), quotient.len());
    let inverse = Coefficients::take(&mut scratch, quotient_lines);
    let raised = Coefficients::take(&mut scratch, lines);

    // Both operands are raised by X̄_raise, scaled so that the divisor becomes σ_g plus lower
    // terms.
    let mut rest = &mut *scratch;
    let (factor, raise) =
        (Coefficients::take(&mut rest, 2 * lines), ops.elements_in(divisor) - degree);
    let scales = ops.mul(domain.scale_of(degree), domain.scale_of(raise));
    let leading = ops.mul(ops.get(divisor, degree), domain.subspace_slope(domain.log_len(divisor)));
    factor[..lines].fill(Line::ZERO);
    ops.set(factor, raise, ops.mul(scales, ops.inv(leading)));
    quotient.copy_from(factor.front(quotient_lines));
    let factor = domain.jet(factor);
    if let Some(dividend) = dividend {
        domain.high_product(raised.copy_from(dividend), factor, rest);
        quotient.copy_from(raised.front(quotient_lines));
    }
    let values = domain.evaluate(raised.copy_from(divisor));
    ops.multiply(values, factor.values());

    let (_, fraction) = domain.interpolate(values).split_lines(lines - quotient_lines);
    reciprocal(domain, fraction, inverse, scratch);
    times_unit(domain, quotient, inverse, scratch);
}
