//! A set of points, prepared for evaluation and interpolation.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::fmt;

use gf2m::raw::{Line, take, zeroed};
use lch_basis::{
    Basis, Poly, Scratch, Vector,
    raw::{Coefficients, Jet, Subspace, pad},
};

use crate::{Error, division::Division, point_set::PointSet};

/// Distinct points, prepared for evaluating and interpolating many polynomials.
///
/// Preparing n of them takes O(n lg² n) time and O(n lg n) memory. Its calls allocate only to grow
/// their outputs and the [`Scratch`].
#[derive(Clone)]
pub struct Points {
    set: PointSet,
    /// P, the product of x − a over the points.
    vanishing: Poly,
    /// That of P, on as many points as the set's polynomials have coefficients.
    jet: Vec<Line>,
    /// Lagrange's weights: 1 / P′(a) for each point.
    weights: Vector,
}

impl Points {
    /// Prepares `points` for polynomials of `basis`.
    ///
    /// # Errors
    ///
    /// [`Error::RepeatedPoint`], or [`Error::Basis`] if the points are of another field.
    #[inline]
    pub fn new(basis: &Basis, points: &Vector) -> Result<Points, Error> {
        let (domain, count) = (basis.domain(), points.len());
        basis.field().check_same(points.field())?;
        if count as u64 > basis.field().size() {
            return Err(repeated_point(points));
        }
        let (vanishing, lines) = (Poly::from_roots(basis, points)?, domain.transform_lines(count));
        let mut jet = zeroed(Jet::lines_for(lines));
        let space = Subspace { dimension: domain.log_len(&jet[..lines]).min(basis.field().bits()) };
        domain.jet(
            vanishing.on_field().lines(),
            domain.leading_term(space, count).slope(),
            &mut jet,
        );
        let set = PointSet::new(domain, points.lines(), lines);
        // P′ is zero at a repeated point, and at no other.
        let mut weights = set.values_of(&vanishing.derivative(), count);
        weights.invert().map_err(|_| repeated_point(points))?;
        Ok(Points { set, vanishing, jet, weights })
    }

    /// Lagrange's weights.
    #[doc(hidden)]
    #[inline]
    pub fn weights(&self) -> &Vector {
        &self.weights
    }

    /// Makes `values` those of `poly` at the points. With n points and l coefficients it takes
    /// O(n lg² n + l lg l).
    ///
    /// # Errors
    ///
    /// [`Error::Basis`] for a polynomial of another basis. `values` is then unchanged.
    #[inline]
    pub fn evaluate_into(
        &self,
        poly: &Poly,
        values: &mut Vector,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let (basis, set) = (self.vanishing.basis(), &self.set);
        basis.check_same(poly.basis())?;
        let (domain, ops, count) = (basis.domain(), basis.field().ops(), self.weights.len());
        // The terms from s_m up vanish on the whole field, and P on the points.
        let len = (poly.len() as u64).min(basis.field().size()) as usize;
        let (division, lines) = (Division::new(domain), domain.transform_lines(len));
        let dividing = if len > count { division.any_scratch(lines) } else { 0 };
        let mut scratch = scratch.lines(lines + dividing.max(set.lines() + set.scratch(domain)));
        let coefficients = Coefficients::take(&mut scratch, lines);
        pad(coefficients, poly.lines());
        ops.truncate(coefficients, len);
        if ops.trimmed_len(coefficients) > count {
            division.divide(coefficients, self.vanishing.lines(), &mut &mut *scratch);
        }
        let padded_values = take(&mut scratch, set.lines());
        set.evaluate(domain, coefficients, padded_values, scratch);
        if values.field() != basis.field() {
            *values = Vector::zeros(basis.field(), 0);
        }
        values.resize(count);
        pad(values.lines_mut(), padded_values);
        ops.truncate(values.lines_mut(), count);
        Ok(())
    }

    /// Makes `poly` the one of degree below n that takes `values` at the n points, in O(n lg² n).
    ///
    /// # Errors
    ///
    /// [`Error::Basis`] for values of another field or number. `poly` is then unchanged.
    #[inline]
    pub fn interpolate_into(
        &self,
        values: &Vector,
        poly: &mut Poly,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        self.weights.check_matches(values)?;
        let (basis, set) = (self.vanishing.basis(), &self.set);
        let (domain, jet) = (basis.domain(), Jet::new(&self.jet));
        let lines = jet.values().len();
        let mut scratch = scratch.lines(set.lines() + lines + set.scratch(domain));
        // Lagrange's formula: P times the sum of y_i / (P′(a_i)·(x − a_i)).
        let terms = take(&mut scratch, set.lines());
        pad(terms, values.lines());
        domain.ops().multiply(&mut terms[..values.lines().len()], self.weights.lines());
        let sum = Coefficients::take(&mut scratch, lines);
        set.sum(domain, terms, sum, scratch);
        domain.high_product(sum, jet, scratch);
        poly.assign(basis, sum);
        Ok(())
    }
}

impl fmt::Debug for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Points({} in {:?})", self.weights.len(), self.weights.field())
    }
}

/// Names the first two places of the least point that is repeated. There must be one.
#[inline]
pub(crate) fn repeated_point(points: &Vector) -> Error {
    let places: BinaryHeap<(u32, usize)> = points.to_values().into_iter().zip(0..).collect();
    let sorted = places.into_sorted_vec();
    let pair = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0).expect("a point repeats");
    Error::RepeatedPoint { first: pair[0].1, second: pair[1].1 }
}
