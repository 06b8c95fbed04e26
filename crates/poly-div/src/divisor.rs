//! A divisor prepared for many divisions.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use gf2m::raw::{LANES, Line, zeroed};
use lch_basis::{
    Poly, Scratch,
    raw::{Coefficients, Divides, Jet, MANY_DIGITS, Values, pad},
};
use once_cell::race::OnceBox;

use crate::{
    Error, div_rem,
    division::{Division, subtract_multiple},
    newton,
};

/// A nonzero polynomial with its reciprocal, for repeated division and modular arithmetic.
///
/// Building one costs about one division. After that, a dividend of up to twice its degree d takes
/// six transforms, in O(d lg d), and a longer one costs what [`div_rem`] does.
/// `&poly / &divisor` and `&poly % &divisor` panic where [`Divisor::div_rem`] returns an error.
#[derive(Clone)]
pub struct Divisor {
    poly: Poly,
    /// `None` where the schoolbook method is as fast, or the field has too few points.
    prepared: Option<Prepared>,
    /// For dividends that the field has too few points for, from the first of them on: the quotient
    /// of the subspace polynomial of degree [`Divisor::window`] by the divisor.
    long_reciprocal: OnceBox<Poly>,
}

#[derive(Clone)]
struct Prepared {
    /// The jet of the quotient of σ_g by the divisor. It serves dividends of degree below 2^g.
    reciprocal: Vec<Line>,
    /// The divisor's values, at enough points for a remainder.
    values: Vec<Line>,
}

impl Divisor {
    /// Prepares `poly`.
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`].
    #[inline]
    pub fn new(poly: &Poly) -> Result<Divisor, Error> {
        let degree = poly.degree().ok_or(Error::DivisionByZero)?;
        let domain = poly.basis().domain();
        let reach = (2 * degree as u64).min(poly.field().size()) as usize;
        let prepared = (reach >= LANES && domain.has_points_for(degree)).then(|| {
            let lines = domain.transform_lines(reach);
            let mut scratch = &mut zeroed(lines + newton::quotient_scratch(lines, lines))[..];
            let quotient = Coefficients::take(&mut scratch, lines);
            newton::quotient(domain, None, poly.lines(), lines, quotient, scratch);
            let mut reciprocal = zeroed(Jet::lines_for(lines));
            domain.jet(quotient, 0, &mut reciprocal);
            let mut values = zeroed(domain.transform_lines(degree));
            domain.evaluate_into(poly.lines(), Values::of_mut(&mut values));
            Prepared { reciprocal, values }
        });
        Ok(Divisor { poly: poly.clone(), prepared, long_reciprocal: OnceBox::new() })
    }

    /// The polynomial that it divides by.
    #[inline]
    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    /// The quotient and remainder, as [`div_rem`] gives them.
    ///
    /// # Errors
    ///
    /// [`Error::Basis`] for a polynomial of another basis.
    #[inline]
    pub fn div_rem(&self, dividend: &Poly) -> Result<(Poly, Poly), Error> {
        let mut remainder = dividend.clone();
        match self.divide_in_place(&mut remainder, &mut Scratch::new())? {
            Some(quotient) => {
                Ok((Poly::from_lines(dividend.basis(), quotient.to_vec()), remainder))
            }
            None => div_rem(dividend, &self.poly),
        }
    }

    /// The remainder alone.
    ///
    /// # Errors
    ///
    /// As for [`Divisor::div_rem`].
    #[inline]
    pub fn reduce(&self, dividend: &Poly) -> Result<Poly, Error> {
        let mut remainder = dividend.clone();
        self.reduce_in_place(&mut remainder, &mut Scratch::new())?;
        Ok(remainder)
    }

    /// Replaces `poly` with its remainder.
    ///
    /// It allocates only to grow `scratch`, and once to prepare for dividends of degree 2^m and up.
    /// For those, a divisor of degree above 2^(m+9) or 2^20 always allocates.
    ///
    /// # Errors
    ///
    /// As for [`Divisor::div_rem`]. `poly` is then unchanged.
    #[inline]
    pub fn reduce_in_place(&self, poly: &mut Poly, scratch: &mut Scratch) -> Result<(), Error> {
        if self.divide_in_place(poly, scratch)?.is_none() {
            *poly = div_rem(poly, &self.poly)?.1;
        }
        Ok(())
    }

    /// Replaces `poly` with its remainder, and gives the quotient, unless that needs the extension.
    fn divide_in_place<'s>(
        &self,
        poly: &mut Poly,
        scratch: &'s mut Scratch,
    ) -> Result<Option<&'s [Line]>, Error> {
        self.poly.basis().check_same(poly.basis())?;
        let (domain, len, own_len) = (self.poly.basis().domain(), poly.len(), self.poly.len());
        if len < own_len {
            return Ok(Some(&[]));
        }
        if !domain.has_points_for(len - 1) {
            let Some(window) = self.window() else { return Ok(None) };
            return Ok(Some(poly.edit(|a| self.by_windows(a, window, scratch))));
        }
        // A quotient of one or two terms takes a pass or two, which is less than a transform.
        let serves = |prepared: &&Prepared| {
            len > own_len + 1 && Jet::lines_for(poly.lines().len()) <= prepared.reciprocal.len()
        };
        let Some(Prepared { reciprocal, values }) = self.prepared.as_ref().filter(serves) else {
            let division = Division::new(domain);
            let scratch = &mut scratch.lines(division.scratch(len, own_len));
            return Ok(Some(poly.edit(|a| division.divide(a, self.poly.lines(), scratch))));
        };
        let reciprocal = Jet::new(reciprocal);
        // The quotient, and as much for its products.
        let (quotient, scratch) =
            Coefficients::of_mut(scratch.lines(2 * reciprocal.values().len())).halves_mut();
        pad(quotient, poly.lines());
        domain.high_product(quotient, reciprocal, scratch);
        poly.edit(|a| subtract_multiple(domain, a, quotient, Values::of(values), scratch));
        Ok(Some(quotient))
    }

    /// The coefficients in a step of [`Divisor::by_windows`]. Half of them hold the field's size, a
    /// block and a remainder. `None` if they are too many for products by digits.
    #[inline]
    fn window(&self) -> Option<usize> {
        let (basis, bits) = (self.poly.basis(), self.poly.field().bits());
        let window = 2 * (self.poly.len() - 1).max(LANES).max(1 << bits).next_power_of_two();
        (window >> bits <= MANY_DIGITS && basis.check_degree(window as u64).is_ok())
            .then_some(window)
    }

    /// Long division past the field's size, where each half window of the coefficients is a digit
    /// in powers of one subspace polynomial. It wins `poly/gf8/mul-mod/200` over lifting.
    fn by_windows<'s>(
        &self,
        a: &mut [Line],
        window: usize,
        scratch: &'s mut Scratch,
    ) -> &'s [Line] {
        let (basis, divisor) = (self.poly.basis(), &self.poly);
        let (domain, ops) = (basis.domain(), basis.field().ops());
        let reciprocal = self.long_reciprocal.get_or_init(|| {
            Box::new(div_rem(&Poly::term(basis, window, 1), divisor).expect("it is not zero").0)
        });
        let (width, step) = (ops.lines_for(window), ops.lines_for(window / 2));
        let lines = a.len().next_multiple_of(step).max(width);
        let products = domain.digit_product_scratch(window, reciprocal.len())
            + domain.digit_product_scratch(window, divisor.len());
        let (quotient, scratch) = scratch.lines(lines + products).split_at_mut(lines);
        quotient.fill(Line::ZERO);
        for first in (0..lines / step - 1).rev().map(|number| number * step) {
            let (end, mut scratch) = (a.len().min(first + width), &mut *scratch);
            let top = &mut a[first..end];
            if ops.trimmed_len(top) >= divisor.len() {
                let product = domain.digit_product(top, reciprocal.lines(), &mut scratch);
                let terms = &product[width..product.len().min(2 * width)];
                ops.add(&mut quotient[first..], terms);
                let multiple = domain.digit_product(terms, divisor.lines(), &mut scratch);
                ops.add(top, &multiple[..multiple.len().min(top.len())]);
            }
        }
        quotient
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Divisor({})", self.poly)
    }
}

impl Divides for Divisor {
    #[inline]
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        match self.div_rem(dividend) {
            Ok(result) => result,
            Err(error) => panic!("{error}"),
        }
    }
}
