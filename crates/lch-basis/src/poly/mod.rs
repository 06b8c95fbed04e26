//! Polynomials.

mod arithmetic;
mod convert;
mod divide;
mod evaluate;
mod lift;
mod operators;

use alloc::vec::Vec;
use core::fmt;

use gf2m::{
    Element, Field, Vector,
    raw::{Line, Working, zeroed},
};

use crate::{Basis, Error, scratch::pad, units::Coefficients};

pub use divide::Divides;

/// A polynomial over GF(2^m), of degree below 2^m or, if m ≤ 16, below 2^22.
///
/// It is always stored in the normalised basis X̄ of its [`Basis`], so coefficients of different
/// bases cannot be mixed up: each way in and out names the one that it uses. Coefficients go
/// from the constant term up. Costs are in field operations, for n coefficients.
///
/// `+`, `-`, `*`, `/` and `%` work on values and on references. They panic where their `checked_`
/// twins, or `poly_div::div_rem`, return an error.
/// A higher degree is such an error, and is never reduced.
///
/// `/` and `%` by a `Poly` take O(n lg n). `poly_div::div_rem` gives both, up to four times as
/// fast, and a `poly_div::Divisor` is faster still for repeated use.
///
/// A transform needs a point for each coefficient. So from degree 2^m up, quotients, GCDs and very
/// long products go through an extension field, with a conversion each way as in
/// [`Poly::from_monomial`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Poly {
    basis: Basis,
    /// The last one is not zero.
    coefficients: Vector,
}

impl Poly {
    /// The polynomial 0.
    pub fn zero(basis: &Basis) -> Poly {
        Poly { basis: basis.clone(), coefficients: Vector::zeros(basis.field(), 0) }
    }

    /// The polynomial 1.
    pub fn one(basis: &Basis) -> Poly {
        Poly::term(basis, 0, 1)
    }

    /// The polynomial x.
    pub fn x(basis: &Basis) -> Poly {
        Poly::term(basis, 1, basis.domain().norm(0))
    }

    /// A constant polynomial.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if `value` is of another field.
    pub fn constant(basis: &Basis, value: Element<'_>) -> Result<Poly, Error> {
        Ok(Poly::term(basis, 0, basis.field().working_form(value)?))
    }

    /// The subspace polynomial s_`dimension`, whose roots are the first 2^`dimension` points.
    ///
    /// # Errors
    ///
    /// [`Error::Dimension`] above m, or [`Error::DegreeTooHigh`].
    pub fn subspace(basis: &Basis, dimension: u32) -> Result<Poly, Error> {
        basis.subspace_value(dimension, basis.field().zero())?;
        basis.check_degree(1 << dimension)?;
        Ok(Poly::term(basis, 1 << dimension, basis.domain().norm(dimension)))
    }

    /// A uniformly random polynomial of exactly this degree.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`].
    #[cfg(feature = "rand")]
    pub fn random(
        basis: &Basis,
        degree: usize,
        rng: &mut (impl rand::Rng + ?Sized),
    ) -> Result<Poly, Error> {
        basis.check_degree(degree as u64)?;
        let mut coefficients = Vector::random(basis.field(), degree, rng);
        let mut leading = basis.field().zero();
        while leading.is_zero() {
            leading = basis.field().random(rng);
        }
        coefficients.push(leading)?;
        Ok(Poly { basis: basis.clone(), coefficients })
    }

    /// The basis that it was made with.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        self.basis.field()
    }

    /// The degree, or `None` for zero. `None` compares below every `Some`.
    pub fn degree(&self) -> Option<usize> {
        self.len().checked_sub(1)
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The coefficient of the highest power of x, or 0 for the zero polynomial.
    pub fn leading_coefficient(&self) -> Element<'_> {
        self.field().element_from_working(self.leading())
    }

    fn leading(&self) -> Working {
        let (domain, ops) = (self.basis.domain(), self.field().ops());
        let leading = |d| ops.mul(ops.get(self.lines(), d), domain.inverse_norms.of(ops, d));
        self.degree().map_or(0, leading)
    }

    /// `coefficient`·X̄_`degree`, from a working form.
    #[doc(hidden)]
    pub fn term(basis: &Basis, degree: usize, coefficient: u32) -> Poly {
        let ops = basis.field().ops();
        let mut lines = zeroed(ops.lines_for(degree + 1));
        ops.set(&mut lines, degree, coefficient);
        Poly::from_lines(basis, lines)
    }

    /// Takes packed coefficients in X̄, whose degree the basis holds.
    #[doc(hidden)]
    pub fn from_lines(basis: &Basis, lines: Vec<Line>) -> Poly {
        let len = basis.field().ops().trimmed_len(&lines);
        debug_assert!(len as u64 <= basis.degree_limit());
        Poly { basis: basis.clone(), coefficients: Vector::from_lines(basis.field(), lines, len) }
    }

    /// Becomes [`Poly::from_lines`] of a copy of `lines`, in its own buffer.
    #[doc(hidden)]
    pub fn assign(&mut self, basis: &Basis, lines: &[Line]) {
        pad(self.resize(basis, basis.field().ops().trimmed_len(lines)), lines);
    }

    /// Lets `work` change the packed coefficients, without raising the degree.
    #[doc(hidden)]
    pub fn edit<T>(&mut self, work: impl FnOnce(&mut Coefficients) -> T) -> T {
        let result = work(Coefficients::of_mut(self.coefficients.lines_mut()));
        self.coefficients.resize(self.field().ops().trimmed_len(self.lines()));
        result
    }

    /// Moves to `basis`, and gives room for `len` coefficients, which the caller must fill.
    fn resize(&mut self, basis: &Basis, len: usize) -> &mut [Line] {
        if self.basis != *basis {
            *self = Poly::zero(basis);
        }
        self.coefficients.resize(len);
        self.coefficients.lines_mut()
    }

    /// The packed coefficients in X̄.
    #[doc(hidden)]
    pub fn lines(&self) -> &Coefficients {
        Coefficients::of(self.coefficients.lines())
    }

    /// A copy of the packed coefficients, padded with zeros or cut to `line_count` lines.
    #[doc(hidden)]
    pub fn padded(&self, line_count: usize) -> Vec<Line> {
        let mut lines = Vec::with_capacity(line_count);
        lines.extend_from_slice(&self.lines()[..line_count.min(self.lines().len())]);
        lines.resize(line_count, Line::ZERO);
        lines
    }

    /// The number of coefficients.
    #[doc(hidden)]
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }
}

/// Writes powers of x from the highest down, as in `x^2 + 6·x + 15`.
impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        let coefficients = self.to_monomial();
        let mut separator = "";
        for (power, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
            f.write_str(core::mem::replace(&mut separator, " + "))?;
            match (c.value(), power) {
                (_, 0) => write!(f, "{c}")?,
                (1, _) => f.write_str("x")?,
                _ => write!(f, "{c}·x")?,
            }
            if power > 1 {
                write!(f, "^{power}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Poly({self})")
    }
}

/// An operator cannot return an error, so it panics with its text.
#[track_caller]
fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
