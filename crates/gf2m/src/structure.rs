//! An element's place in its field: its order, its trace and its minimal polynomial.

use core::iter::successors;

use crate::{Element, Field, linear::Span};

impl Field {
    /// The element of least value whose powers are all the nonzero elements. It is x if the field
    /// [is primitive](Field::is_primitive).
    ///
    /// Each value that is tried costs one [`Element::order`].
    pub fn primitive_element(&self) -> Element<'_> {
        let value = self.ops().modulus.least_generator();
        self.element_from_working(self.ops().to_working.apply(value))
    }
}

impl Element<'_> {
    /// The least n > 0 for which the n-th power is 1, or `None` for zero. It divides 2^m − 1.
    ///
    /// It takes O(m) products for each prime factor of 2^m − 1, which it finds by trial division.
    pub fn order(self) -> Option<u64> {
        (!self.is_zero()).then(|| self.field.ops().modulus.order_of(self.value()))
    }

    /// The trace over GF(2), a + a² + a⁴ + … with m terms, in O(m) products. It is 0 or 1.
    ///
    /// y² + y = a has a solution exactly if the trace of a is 0.
    #[must_use]
    pub fn trace(self) -> Self {
        let conjugates = successors(Some(self), |&conjugate| Some(conjugate * conjugate));
        conjugates.take(self.field.bits() as usize).fold(self.field.zero(), |sum, term| sum + term)
    }

    /// The polynomial over GF(2) of least degree that has this element as a root, in O(m)
    /// products. Bit i is the coefficient of x^i, as for [`Field::new`].
    ///
    /// It is irreducible, and its degree divides m.
    pub fn minimal_polynomial(self) -> u64 {
        // The first power that is a sum of lower ones gives the polynomial.
        let mut lower_powers = Span::default();
        let (mut power, mut degree) = (self.field.one(), 0);
        while lower_powers.push(power.working.into()) {
            power *= self;
            degree += 1;
        }
        1 << degree | lower_powers.reduce(power.working.into()).generators
    }
}
