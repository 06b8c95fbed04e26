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

use crate::domain::Domain;

/// Algorithm 4: sets `inverse` so that (1 + `inverse`)·(1 + `fraction`) = 1.
/// `scratch` must be four times as long as they are.
///
/// In characteristic 2, Newton's step for the inverse u of b is u²·b.
pub fn reciprocal(
    domain: &Domain,
    fraction: &[Line],
    inverse: &mut [Line],
    mut scratch: &mut [Line],
) {
    let (ops, len) = (domain.ops(), fraction.len());
    let mut steps = 1;
    if len == ops.planes() {
        inverse.fill(Line::ZERO);
        steps += LOG_LANES;
    } else {
        let (low, high) = inverse.split_at_mut(len / 2);
        reciprocal(domain, &fraction[len / 2..], high, scratch);
        low.fill(Line::ZERO);
    }
    let jet = take(&mut scratch, 2 * len);
    jet[..len].copy_from_slice(fraction);
    let jet = domain.jet(jet);
    for _ in 0..steps {
        // A square has no derivative, so its high part is the derivative of its low part.
        let square = &mut scratch[..len];
        domain.old_evaluate(inverse);
        square.copy_from_slice(inverse);
        ops.multiply(square, inverse);
        domain.old_interpolate(square);
        domain.old_differentiate(square);
        inverse.copy_from_slice(square);
        ops.add(square, fraction);
        let (sum, spare) = scratch.split_at_mut(len);
        domain.high_product(inverse, jet, spare);
        ops.add(inverse, sum);
    }
}

/// Multiplies `data` by 1 + `fraction`, dropping the negative powers if it is a polynomial.
/// `scratch` must be four times as long as they are.
pub fn times_unit(domain: &Domain, data: &mut [Line], fraction: &[Line], mut scratch: &mut [Line]) {
    let jet = take(&mut scratch, 2 * data.len());
    jet[..data.len()].copy_from_slice(fraction);
    let (jet, product) = (domain.jet(jet), take(&mut scratch, data.len()));
    product.copy_from_slice(data);
    domain.high_product(product, jet, scratch);
    domain.ops().add(data, product);
}

/// Algorithm 3, for a divisor `b` of 2^g coefficients and a degree of at least 1.
///
/// `dividend` is as long as `b`, and `None` stands for σ_g. `quotient` is a power of two long,
/// with room for the result. `scratch` must be six times as long as `b`.
pub fn quotient(
    domain: &Domain,
    dividend: Option<&[Line]>,
    (b, degree): (&[Line], usize),
    quotient: &mut [Line],
    mut scratch: &mut [Line],
) {
    let (ops, len, size) = (domain.ops(), b.len(), quotient.len());
    let (log, raise) = (domain.log_len(b), ops.elements_in(b) - degree);
    let (inverse, raised) = (take(&mut scratch, size), take(&mut scratch, len));
    let mut rest = &mut *scratch;
    let jet = take(&mut rest, 2 * len);
    jet[..len].fill(Line::ZERO);
    // X̄_raise is scaled so that its product with b is σ_g plus lower terms.
    let scales = ops.mul(domain.scale_of(degree), domain.scale_of(raise));
    ops.set(
        jet,
        raise,
        ops.mul(scales, ops.inv(ops.mul(ops.get(b, degree), domain.subspace_slope(log)))),
    );
    quotient.copy_from_slice(&jet[..size]);
    let jet = domain.jet(jet);
    if let Some(dividend) = dividend {
        raised.copy_from_slice(dividend);
        domain.high_product(raised, jet, rest);
        quotient.copy_from_slice(&raised[..size]);
    }
    raised.copy_from_slice(b);
    domain.old_evaluate(raised);
    ops.multiply(raised, jet.values());
    domain.old_interpolate(raised);
    reciprocal(domain, &raised[len - size..], inverse, scratch);
    times_unit(domain, quotient, inverse, scratch);
}
