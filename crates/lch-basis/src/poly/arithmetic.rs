//! Sums, products and derivatives.

use gf2m::{
    Element, Vector,
    raw::{Line, zeroed},
};

use crate::{
    Basis, Error, Poly,
    units::{Coefficients, Values},
};

impl Poly {
    /// The product of x − a over the elements a of `roots`, which may repeat, in O(n lg² n).
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] if the roots are of another field.
    pub fn from_roots(basis: &Basis, roots: &Vector) -> Result<Poly, Error> {
        basis.field().check_same(roots.field())?;
        basis.check_degree(roots.len() as u64)?;
        if !basis.transforms_hold(roots.len()) {
            let extension = basis.extension();
            return Ok(Poly::from_roots(extension.basis(), &extension.embed(roots))?.lower(basis));
        }
        let domain = basis.domain();
        let mut lines = zeroed(domain.transform_lines(roots.len() + 1));
        let mut scratch = zeroed(2 * lines.len());
        let values = Values::of_mut(&mut lines);
        domain.vanishing(roots.lines(), roots.len(), values, &mut scratch);
        domain.interpolate(values);
        Ok(Poly::from_lines(basis, lines))
    }

    /// The sum, which is also the difference, in O(n).
    ///
    /// # Errors
    ///
    /// [`Error::BasisMismatch`], or [`Error::Field`] for different fields.
    pub fn checked_add(&self, other: &Poly) -> Result<Poly, Error> {
        self.basis.check_same(&other.basis)?;
        let mut lines = self.padded(self.lines().len().max(other.lines().len()));
        self.field().ops().add(&mut lines, other.lines());
        Ok(Poly::from_lines(&self.basis, lines))
    }

    /// The product, in O(n lg n): three transforms.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or as for [`Poly::checked_add`].
    pub fn checked_mul(&self, other: &Poly) -> Result<Poly, Error> {
        self.basis.check_same(&other.basis)?;
        let (domain, ops) = (self.basis.domain(), self.field().ops());
        let degree = match (self.degree(), other.degree()) {
            (None, _) | (_, None) => return Ok(Poly::zero(&self.basis)),
            (_, Some(0)) => return self.checked_scale(other.leading_coefficient()),
            (Some(0), _) => return other.checked_scale(self.leading_coefficient()),
            (Some(a), Some(b)) => a + b,
        };
        self.basis.check_degree(degree as u64)?;
        if !self.basis.transforms_hold(degree) {
            return Ok(self.lift().checked_mul(&other.lift())?.lower(&self.basis));
        }
        let size = domain.transform_lines(degree);
        let mut lines = self.values(size, 0);
        let is_square = core::ptr::eq(self, other);
        let factors = if is_square { lines.clone() } else { other.values(size, 0) };
        ops.multiply(&mut lines, &factors);
        domain.interpolate(Values::of_mut(&mut lines));
        let hidden = domain.leading_term(domain.subspace_of(&lines), degree);
        if !hidden.is_zero() {
            let leading = self.leading_coefficient() * other.leading_coefficient();
            lines.resize(size + ops.planes(), Line::ZERO);
            let hidden = hidden.times(self.field().working_form(leading)?);
            hidden.restore(Coefficients::of_mut(&mut lines), 0);
        }
        Ok(Poly::from_lines(&self.basis, lines))
    }

    /// The product with a constant, in O(n).
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if `factor` is of another field.
    pub fn checked_scale(&self, factor: Element<'_>) -> Result<Poly, Error> {
        let mut lines = self.lines().to_vec();
        self.field().ops().scale(&mut lines, self.field().working_form(factor)?);
        Ok(Poly::from_lines(&self.basis, lines))
    }

    /// The multiple whose leading coefficient is 1, in O(n). Zero stays zero.
    #[must_use]
    pub fn monic(&self) -> Poly {
        self * self.leading_coefficient().inverse().unwrap_or(self.field().one())
    }

    /// The formal derivative, in O(n lg n): only additions in a Cantor basis.
    #[must_use]
    pub fn derivative(&self) -> Poly {
        if !self.fits_transforms() {
            return self.lift().derivative().lower(&self.basis);
        }
        let mut lines = self.lines().to_vec();
        self.basis.domain().differentiate(Coefficients::of_mut(&mut lines));
        Poly::from_lines(&self.basis, lines)
    }
}
