//! The term that a transform cannot see.

use gf2m::raw::Working;

use super::Domain;
use crate::units::{Coefficients, PointIndex, Subspace};

/// The term c·s_k of a polynomial of degree 2^k.
///
/// It is constant on each coset of V_k, and zero on V_k itself. So 2^k values do not show it, and
/// whoever knows it can work with transforms of half the size that the degree would need.
#[derive(Clone, Copy, Debug)]
pub struct LeadingTerm<'a> {
    domain: &'a Domain,
    /// k.
    dimension: u32,
    /// The coefficient of s̄_k, or zero if the values show the whole polynomial.
    coefficient: Working,
}

impl Domain {
    /// What the values on `space` do not show of a monic polynomial of this `degree`: s_k if the
    /// degree is 2^k, and zero if it is lower.
    #[inline]
    pub fn leading_term(&self, space: Subspace, degree: usize) -> LeadingTerm<'_> {
        debug_assert!(degree <= space.points());
        let coefficient = if degree == space.points() { self.norm(space.dimension) } else { 0 };
        LeadingTerm { domain: self, dimension: space.dimension, coefficient }
    }
}

impl LeadingTerm<'_> {
    /// Whether the values show the whole polynomial.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.coefficient == 0
    }

    /// The term of `constant` times the polynomial.
    #[inline]
    #[must_use]
    pub fn times(self, constant: Working) -> Self {
        let coefficient = match self.coefficient {
            bit @ (0 | 1) => bit * constant,
            other => self.domain.ops().mul(other, constant),
        };
        LeadingTerm { coefficient, ..self }
    }

    /// Its value at ω_`index`, and so on all of that point's coset.
    #[inline]
    pub fn at(self, index: PointIndex) -> Working {
        self.times(self.domain.twiddle(self.dimension, index)).coefficient
    }

    /// Its derivative, a constant.
    #[inline]
    pub fn slope(self) -> Working {
        self.times(self.domain.slope(self.dimension)).coefficient
    }

    /// Completes the derivative of what was interpolated from 2^k values.
    #[inline]
    pub fn add_slope(self, derivative: &mut Coefficients) {
        if !self.is_zero() {
            self.domain.add_constant(derivative, self.slope());
        }
    }

    /// Completes what was interpolated on the coset of ω_`shift`, where the term looked like a
    /// constant. Unless the term is zero, `coefficients` must have room for it.
    pub fn restore(self, coefficients: &mut Coefficients, shift: PointIndex) {
        if !self.is_zero() {
            self.domain.add_constant(coefficients, self.at(shift));
            self.domain.ops().set(coefficients, 1 << self.dimension, self.coefficient);
        }
    }
}
