//! Values at a point and on a coset.

use alloc::{borrow::Cow, vec::Vec};

use gf2m::{
    Element, Vector,
    raw::{Line, zeroed},
};

use crate::{
    Basis, Error, Poly,
    units::{Coefficients, PointIndex, Values},
};

impl Poly {
    /// The value at `x`, in O(n).
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if `x` is of another field.
    pub fn evaluate<'f>(&self, x: Element<'f>) -> Result<Element<'f>, Error> {
        let ops = self.field().ops();
        let values = self.values(ops.planes(), self.basis.index(x)?);
        // A sum has the lifetime of its left side. `x.field()` might keep a field for good.
        Ok((x + x).checked_add(self.field().element_from_working(ops.get(&values, 0)))?)
    }

    /// The values at `shift` + ω_i for i < `len`, in O(n + len·lg min(n, len)).
    ///
    /// # Errors
    ///
    /// [`Error::TransformLength`] unless `len` is a power of two up to 2^m, or [`Error::Field`]
    /// if `shift` is of another field.
    #[inline]
    pub fn evaluate_coset(&self, len: usize, shift: Element<'_>) -> Result<Vector, Error> {
        self.basis.transform_space(len)?;
        let values = self.values(self.field().ops().lines_for(len), self.basis.index(shift)?);
        Ok(Vector::from_lines(self.field(), values, len))
    }

    /// The polynomial of degree below n that takes n `values` at the points `shift` + ω_i, in
    /// O(n lg n).
    ///
    /// # Errors
    ///
    /// As for [`Basis::ifft`].
    #[inline]
    pub fn interpolate_coset(
        basis: &Basis,
        values: &Vector,
        shift: Element<'_>,
    ) -> Result<Poly, Error> {
        let mut coefficients = values.clone();
        basis.ifft(&mut coefficients, shift)?;
        Poly::from_normalized(basis, &coefficients)
    }

    /// The polynomial of degree below 2^m with the same values: the remainder modulo s_m.
    #[doc(hidden)]
    #[inline]
    pub fn on_field(&self) -> Cow<'_, Poly> {
        if self.len() as u64 <= self.field().size() {
            return Cow::Borrowed(self);
        }
        let mut reduced = self.clone();
        reduced.edit(|lines| self.field().ops().truncate(lines, self.field().size() as usize));
        Cow::Owned(reduced)
    }

    /// `line_count` lines, a power of two, of the values at the points with indices `shift ^ i`.
    #[inline]
    fn values(&self, line_count: usize, shift: PointIndex) -> Vec<Line> {
        let domain = self.basis.domain();
        let reduced = self.on_field();
        let mut lines = reduced.padded(domain.transform_lines(reduced.len()));
        if lines.len() < line_count {
            let mut values = zeroed(line_count);
            domain.evaluate_span(Coefficients::of(&lines), Values::of_mut(&mut values), shift);
            return values;
        }
        // Algorithm 1, without the halves that hold no point of the coset.
        while lines.len() > line_count {
            let half = lines.len() / 2;
            let (low, high) = lines.split_at_mut(half);
            domain.ops().add_scaled(low, high, domain.twiddle(domain.log_len(low), shift));
            lines.truncate(half);
        }
        let coset = domain.subspace_of(&lines).shifted(shift);
        domain.fft(Coefficients::of_mut(&mut lines), coset);
        lines
    }
}
