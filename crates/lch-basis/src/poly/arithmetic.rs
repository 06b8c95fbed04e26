//! Sums, products and derivatives.

use gf2m::{Element, Vector, raw::zeroed};

use crate::{
    Basis, Error, Poly, Scratch,
    domain::{Domain, MANY_DIGITS},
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
        if !basis.domain().has_points_for(roots.len()) {
            let values = roots.to_values();
            let (left, right) = values.split_at(values.len() / 2);
            let half =
                |values| Poly::from_roots(basis, &Vector::from_values(basis.field(), values)?);
            return half(left)?.checked_mul(&half(right)?);
        }
        let domain = basis.domain();
        let mut lines = zeroed(domain.transform_lines(roots.len() + 1));
        let mut scratch = zeroed(Domain::vanishing_scratch(lines.len()));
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
        let mut product = Poly::zero(&self.basis);
        product.set_product(self, other, &mut Scratch::new())?;
        Ok(product)
    }

    /// Becomes the product of `a` and `b`, in its own buffer.
    ///
    /// It allocates only to grow that and `scratch`, unless both degrees reach 2^(m+10).
    ///
    /// # Errors
    ///
    /// As for [`Poly::checked_mul`]. It is then unchanged.
    pub fn set_product(&mut self, a: &Poly, b: &Poly, scratch: &mut Scratch) -> Result<(), Error> {
        a.basis.check_same(&b.basis)?;
        a.basis.check_degree((a.len() + b.len()).saturating_sub(2) as u64)?;
        self.multiply(a, b, scratch);
        Ok(())
    }

    /// [`Poly::set_product`] without its checks.
    pub(super) fn multiply(&mut self, a: &Poly, b: &Poly, scratch: &mut Scratch) {
        let (basis, domain, ops) = (&a.basis, a.basis.domain(), a.field().ops());
        let degree = (a.len() + b.len()).saturating_sub(2);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_zero() {
            self.resize(basis, 0);
        } else if short.len() == 1 {
            self.assign(basis, long.lines());
            ops.scale(self.coefficients.lines_mut(), ops.get(short.lines(), 0));
        } else if domain.has_points_for(degree) {
            self.multiply_values(a, b, scratch);
        } else if (short.len() - 1) >> ops.bits() < MANY_DIGITS {
            let mut scratch = scratch.lines(domain.digit_product_scratch(short.len(), long.len()));
            self.assign(basis, domain.digit_product(short.lines(), long.lines(), &mut scratch));
        } else {
            [*self] = Poly::with_points_for(degree, [a, b], |a, b| [a * b]);
        }
    }

    /// Becomes a product that the field has the points for, of factors that are not constant.
    fn multiply_values(&mut self, a: &Poly, b: &Poly, scratch: &mut Scratch) {
        let (domain, ops, degree) = (a.basis.domain(), a.field().ops(), a.len() + b.len() - 2);
        let factors = Values::of_mut(scratch.lines(domain.transform_lines(degree)));
        let space = domain.subspace_of(factors);
        let product = Coefficients::of_mut(self.resize(&a.basis, space.points().max(degree + 1)));
        let values = Values::of_mut(&mut product[..factors.len()]);
        domain.evaluate_into(a.lines(), values);
        if core::ptr::eq(a, b) {
            // This wins `poly/square/32767`.
            factors.copy_from(values);
        } else {
            domain.evaluate_into(b.lines(), factors);
        }
        ops.multiply(values, factors);
        domain.interpolate(values);
        let hidden = domain.leading_term(space, degree);
        if !hidden.is_zero() {
            hidden.times(ops.mul(a.leading(), b.leading())).restore(product, 0);
        }
        self.coefficients.resize(degree + 1);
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
        let mut lines = self.lines().to_vec();
        self.basis.domain().differentiate(Coefficients::of_mut(&mut lines));
        Poly::from_lines(&self.basis, lines)
    }
}
