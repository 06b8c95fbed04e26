//! Coefficients in the three bases.

use alloc::vec::Vec;
use core::cmp::Ordering;

use gf2m::{Element, Field, Vector};

use crate::{Basis, Error, Poly, monomial::Goal};

impl Poly {
    /// From the [values](Element::value) of the coefficients of 1, x, x², …, in the field's
    /// [standard basis](Basis::standard), at the cost of [`Poly::from_monomial`].
    ///
    /// The bases of the first 32 fields that it is given are built once and kept.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] for a value of more than m bits.
    #[inline]
    pub fn from_values(field: &Field, values: &[u32]) -> Result<Poly, Error> {
        Poly::from_monomial(&Basis::shared_standard(field), &Vector::from_values(field, values)?)
    }

    /// The values of the coefficients of 1, x, x², … up to the degree, so none for zero.
    #[inline]
    pub fn to_values(&self) -> Vec<u32> {
        self.to_monomial().to_values()
    }

    /// The coefficient of x^`power`, which is zero past the degree.
    ///
    /// Below the degree it costs as much as [`Poly::to_monomial`], which gives them all.
    #[inline]
    pub fn coefficient(&self, power: usize) -> Element<'_> {
        match Some(power).cmp(&self.degree()) {
            Ordering::Greater => self.field().zero(),
            Ordering::Equal => self.leading_coefficient(),
            Ordering::Less => {
                let working = self.field().ops().get(self.to_monomial().lines(), power);
                self.field().element_from_working(working)
            }
        }
    }

    /// Replaces the coefficient of x^`power`, at the cost of a conversion each way.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] if `value` is of another field.
    #[inline]
    pub fn set_coefficient(&mut self, power: usize, value: Element<'_>) -> Result<(), Error> {
        self.field().working_form(value)?;
        if power >= self.len() && value.is_zero() {
            return Ok(());
        }
        self.basis.check_degree(power as u64)?;
        let mut coefficients = self.to_monomial();
        coefficients.resize(self.len().max(power + 1));
        coefficients.set(power, value)?;
        *self = Poly::from_monomial(&self.basis, &coefficients)?;
        Ok(())
    }

    /// From the coefficients of 1, x, x², …, in O(n lg² n): only additions in a Cantor basis.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] for coefficients of another field.
    #[inline]
    pub fn from_monomial(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        // A change of basis keeps the degree.
        let mut poly = Poly::from_normalized(basis, coefficients)?;
        basis.rewrite(&mut poly.coefficients, Goal::MonicBasis);
        basis.domain().norms.apply(basis.field().ops(), poly.coefficients.lines_mut());
        Ok(poly)
    }

    /// The coefficients of 1, x, x², … up to the degree, at the cost of [`Poly::from_monomial`].
    #[inline]
    pub fn to_monomial(&self) -> Vector {
        let mut coefficients = self.to_monic_basis();
        self.basis.rewrite(&mut coefficients, Goal::Monomial);
        coefficients
    }

    /// From coefficients in the monic basis X, in O(n).
    ///
    /// # Errors
    ///
    /// As for [`Poly::from_monomial`].
    #[inline]
    pub fn from_monic_basis(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        let mut poly = Poly::from_normalized(basis, coefficients)?;
        basis.domain().norms.apply(basis.field().ops(), poly.coefficients.lines_mut());
        Ok(poly)
    }

    /// The coefficients in the monic basis X up to the degree, in O(n).
    #[inline]
    pub fn to_monic_basis(&self) -> Vector {
        let mut coefficients = self.to_normalized();
        self.basis.domain().inverse_norms.apply(self.field().ops(), coefficients.lines_mut());
        coefficients
    }

    /// From coefficients in the normalised basis X̄: a copy.
    ///
    /// # Errors
    ///
    /// As for [`Poly::from_monomial`].
    #[inline]
    pub fn from_normalized(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        basis.field().check_same(coefficients.field())?;
        let len = basis.field().ops().trimmed_len(coefficients.lines());
        basis.check_degree(len.saturating_sub(1) as u64)?;
        Ok(Poly::from_lines(basis, coefficients.lines().to_vec()))
    }

    /// The coefficients in the normalised basis X̄ up to the degree: a copy.
    #[inline]
    pub fn to_normalized(&self) -> Vector {
        self.coefficients.clone()
    }
}
