//! Evaluation at any points, and interpolation through them.

use gf2m::raw::LANES;
use lch_basis::{Basis, Poly, Scratch, Vector};

use crate::{Error, Points, div_rem, point_set::PointSet, points::repeated_point};

/// Up to this many points cost less one product at a time than in whole blocks, as in
/// `ntl/gf16/interpolate/4`.
const FEW_POINTS: usize = 10;

/// The values of `poly` at `points`, which may repeat.
///
/// With n coefficients and p points it takes O(n lg n + p lg² min(n, p)).
/// [`Poly::evaluate_coset`] is faster where the points are a coset, and [`Points`] where they
/// are used again.
///
/// # Errors
///
/// [`Error::Basis`] if the points are of another field.
#[inline]
pub fn evaluate(poly: &Poly, points: &Vector) -> Result<Vector, Error> {
    let (basis, domain) = (poly.basis(), poly.basis().domain());
    basis.field().check_same(points.field())?;
    let poly = &*poly.on_field();
    if poly.len() > 2 * points.len().max(LANES) {
        // The remainder has the same values and a smaller tree, which wins `poly/evaluate/30000-at-100`.
        return evaluate(&div_rem(poly, &Poly::from_roots(basis, points)?)?.1, points);
    }
    let set = PointSet::new(domain, points.lines(), domain.transform_lines(poly.len()));
    Ok(set.values_of(poly, points.len()))
}

/// The polynomial of degree below n that takes `values` at n distinct `points`, in O(n lg² n).
///
/// [`Points`] is faster where they are used again.
///
/// # Errors
///
/// [`Error::RepeatedPoint`], or [`Error::Basis`] if the vectors differ in length or field.
#[inline]
pub fn interpolate(basis: &Basis, points: &Vector, values: &Vector) -> Result<Poly, Error> {
    basis.field().check_same(points.field())?;
    points.check_matches(values)?;
    if points.len() <= FEW_POINTS {
        return by_divided_differences(basis, points, values);
    }
    let mut poly = Poly::zero(basis);
    Points::new(basis, points)?.interpolate_into(values, &mut poly, &mut Scratch::new())?;
    Ok(poly)
}

/// Newton's interpolation, through at most [`FEW_POINTS`].
#[inline]
fn by_divided_differences(basis: &Basis, points: &Vector, values: &Vector) -> Result<Poly, Error> {
    let (ops, count) = (basis.field().ops(), points.len());
    let point = |index| ops.get(points.lines(), index);
    let terms = &mut [0_u32; FEW_POINTS][..count];
    ops.unpack(values.lines(), 0, terms);
    for order in 1..count {
        for i in (order..count).rev() {
            match point(i) ^ point(i - order) {
                0 => return Err(repeated_point(points)),
                step => terms[i] = ops.mul(terms[i] ^ terms[i - 1], ops.inv(step)),
            }
        }
    }
    // Horner's rule turns the terms into the coefficients of the powers of x.
    for order in (0..count).rev() {
        for i in order + 1..count {
            terms[i - 1] ^= ops.mul(terms[i], point(order));
        }
    }
    let mut coefficients = Vector::zeros(basis.field(), count);
    ops.pack(coefficients.lines_mut(), 0, terms);
    Ok(Poly::from_monomial(basis, &coefficients)?)
}
