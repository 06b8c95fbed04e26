//! Evaluation at any points, and interpolation through them.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, zeroed};
use lch_basis::{Basis, Poly, Vector, raw::Coefficients};

use crate::{Error, div_rem, point_set::PointSet};

/// Up to this many points cost less one product at a time than in whole blocks.
const FEW_POINTS: usize = 10;

/// The values of `poly` at `points`, which may repeat.
///
/// With n coefficients and p points it takes O(n lg n + p lg² min(n, p)).
/// [`Poly::evaluate_coset`] is faster where the points are a coset.
///
/// # Errors
///
/// [`Error::Basis`] if the points are of another field.
pub fn evaluate(poly: &Poly, points: &Vector) -> Result<Vector, Error> {
    let (basis, domain) = (poly.basis(), poly.basis().domain());
    basis.field().check_same(points.field())?;
    let poly = &*poly.on_field();
    if poly.len() > 2 * points.len().max(LANES) {
        return evaluate(&div_rem(poly, &Poly::from_roots(basis, points)?)?.1, points);
    }
    let len = domain.transform_lines(poly.len());
    let set = PointSet::new(domain, points.lines(), len);
    let mut values = zeroed(set.lines());
    set.evaluate(
        domain,
        Coefficients::of(&poly.padded(len)),
        &mut values,
        &mut zeroed(set.scratch(domain)),
    );
    Ok(Vector::from_lines(basis.field(), values, points.len()))
}

/// The polynomial of degree below n that takes `values` at n distinct `points`, in O(n lg² n).
///
/// # Errors
///
/// [`Error::RepeatedPoint`], or [`Error::Basis`] if the vectors differ in length or field.
pub fn interpolate(basis: &Basis, points: &Vector, values: &Vector) -> Result<Poly, Error> {
    let (domain, field, count) = (basis.domain(), basis.field(), points.len());
    field.check_same(points.field())?;
    points.check_matches(values)?;
    check_distinct(points)?;
    if count <= FEW_POINTS {
        return by_divided_differences(basis, points, values);
    }
    let (ops, len) = (domain.ops(), domain.transform_lines(count));
    if count as u64 == field.size() {
        let mut ordered = Vector::zeros(field, count);
        for (point, value) in points.iter().zip(values.iter()) {
            ordered.set(basis.index(point)? as usize, value)?;
        }
        return Ok(Poly::interpolate_coset(basis, &ordered, field.zero())?);
    }

    // Lagrange's formula: P times the sum of y_i / (P′(a_i)·(x − a_i)), where P vanishes on the
    // a_i.
    let vanishing = Poly::from_roots(basis, points)?;
    let set = PointSet::new(domain, points.lines(), len);
    let mut scratch = zeroed(set.scratch(domain));
    let mut weights = zeroed(set.lines());
    let derivative = vanishing.derivative().padded(len);
    set.evaluate(domain, Coefficients::of(&derivative), &mut weights, &mut scratch);
    ops.truncate(&mut weights, count);
    ops.invert(&mut weights, count, &mut scratch);
    ops.multiply(&mut weights[..values.lines().len()], values.lines());
    let mut fraction = zeroed(len);
    set.sum(domain, &mut weights, Coefficients::of_mut(&mut fraction), &mut scratch);
    Ok(times_fraction(&vanishing, fraction, &mut scratch))
}

/// Newton's interpolation, through at most [`FEW_POINTS`].
fn by_divided_differences(basis: &Basis, points: &Vector, values: &Vector) -> Result<Poly, Error> {
    let (ops, count) = (basis.field().ops(), points.len());
    let point = |index| ops.get(points.lines(), index);
    let mut terms: Vec<_> = (0..count).map(|index| ops.get(values.lines(), index)).collect();
    for order in 1..count {
        for i in (order..count).rev() {
            terms[i] = ops.mul(terms[i] ^ terms[i - 1], ops.inv(point(i) ^ point(i - order)));
        }
    }
    // Horner's rule turns the terms into the coefficients of the powers of x.
    for order in (0..count).rev() {
        for i in order + 1..count {
            terms[i - 1] ^= ops.mul(terms[i], point(order));
        }
    }
    let coefficients = Vector::from_lines(basis.field(), ops.collect(terms.into_iter()), count);
    Ok(Poly::from_monomial(basis, &coefficients)?)
}

/// The polynomial part of `poly` times a fraction with at least as many terms as its degree.
fn times_fraction(poly: &Poly, mut fraction: Vec<Line>, scratch: &mut [Line]) -> Poly {
    let (basis, domain, len) = (poly.basis(), poly.basis().domain(), fraction.len());
    let ops = domain.ops();
    let (mut jet, whole) = (poly.padded(2 * len), fraction.clone());
    let leading = ops.get(&jet, ops.elements_in(&fraction));
    let jet = domain.jet(Coefficients::of_mut(&mut jet));
    domain.high_product(Coefficients::of_mut(&mut fraction), jet, scratch);
    ops.add_scaled(&mut fraction, &whole, ops.mul(leading, domain.slope(domain.log_len(&whole))));
    Poly::from_lines(basis, fraction)
}

fn check_distinct(points: &Vector) -> Result<(), Error> {
    let mut sorted: Vec<(u32, usize)> = points.to_values().into_iter().zip(0..).collect();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Error::RepeatedPoint { first: pair[0].1, second: pair[1].1 }),
        None => Ok(()),
    }
}
