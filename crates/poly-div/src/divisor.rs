//! A divisor prepared for many divisions.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use gf2m::raw::{LANES, Line, zeroed};
use lch_basis::{
    Poly,
    raw::{Coefficients, Divides, Jet, Values, newton, subtract_multiple},
};
use once_cell::race::OnceBox;

use crate::{Error, div_rem};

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
    /// The same divisor in the extension field, for dividends that the field has too few points
    /// for.
    lifted: OnceBox<Divisor>,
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
    pub fn new(poly: &Poly) -> Result<Divisor, Error> {
        let degree = poly.degree().ok_or(Error::DivisionByZero)?;
        let domain = poly.basis().domain();
        let reach = (2 * degree as u64).min(poly.field().size()) as usize;
        let prepared = (reach >= LANES && poly.fits_transforms()).then(|| {
            let len = domain.transform_lines(reach);
            let (mut reciprocal, divisor) = (zeroed(2 * len), poly.padded(len));
            let (room, divisor) =
                (Coefficients::of_mut(&mut reciprocal), Coefficients::of(&divisor));
            newton::quotient(
                domain,
                None,
                divisor,
                degree,
                room.front_mut(len),
                &mut zeroed(6 * len),
            );
            domain.jet(room);
            Prepared { reciprocal, values: poly.values(domain.transform_lines(degree), 0) }
        });
        Ok(Divisor { poly: poly.clone(), prepared, lifted: OnceBox::new() })
    }

    /// The divisor in the extension field, which the first call prepares.
    #[doc(hidden)]
    pub fn lifted(&self) -> &Divisor {
        self.lifted
            .get_or_init(|| Box::new(Divisor::new(&self.poly.lift()).expect("it is not zero")))
    }

    /// The polynomial that it divides by.
    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    /// The quotient and remainder, as [`div_rem`] gives them.
    ///
    /// # Errors
    ///
    /// [`Error::Basis`] for a polynomial of another basis.
    pub fn div_rem(&self, dividend: &Poly) -> Result<(Poly, Poly), Error> {
        let (basis, domain) = (self.poly.basis(), self.poly.basis().domain());
        basis.check_same(dividend.basis())?;
        if !dividend.fits_transforms() {
            let (quotient, remainder) = self.lifted().div_rem(&dividend.lift())?;
            return Ok((quotient.lower(basis), remainder.lower(basis)));
        }
        let serves = |prepared: &&Prepared| {
            dividend.len() > self.poly.len() + 1
                && 2 * dividend.lines().len() <= prepared.reciprocal.len()
        };
        let Some(Prepared { reciprocal, values }) = self.prepared.as_ref().filter(serves) else {
            return div_rem(dividend, &self.poly);
        };
        let len = reciprocal.len() / 2;
        let (mut quotient, mut scratch) = (dividend.padded(len), zeroed(len));
        domain.high_product(
            Coefficients::of_mut(&mut quotient),
            Jet::new(reciprocal),
            &mut scratch,
        );
        let mut remainder = dividend.padded(values.len());
        subtract_multiple(
            domain,
            Coefficients::of_mut(&mut remainder),
            Coefficients::of(&quotient),
            Values::of(values),
            &mut scratch,
        );
        Ok((Poly::from_lines(basis, quotient), Poly::from_lines(basis, remainder)))
    }

    /// The remainder alone.
    ///
    /// # Errors
    ///
    /// As for [`Divisor::div_rem`].
    pub fn reduce(&self, dividend: &Poly) -> Result<Poly, Error> {
        Ok(self.div_rem(dividend)?.1)
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Divisor({})", self.poly)
    }
}

impl Divides for Divisor {
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        match self.div_rem(dividend) {
            Ok(result) => result,
            Err(error) => panic!("{error}"),
        }
    }
}
