//! Quotients and remainders.
//!
//! Only this crate can give [`Poly`] the operators `/` and `%`, so the division under
//! `poly_div::div_rem` is here.

use alloc::borrow::Cow;
use core::ops::Deref;

use gf2m::raw::{Line, zeroed};

use super::or_panic;
use crate::{Error, Poly, division::Division, units::Coefficients};

impl Poly {
    /// The quotient and the remainder, or `None` if `divisor` is zero.
    #[doc(hidden)]
    pub fn div_rem_with(
        &self,
        divisor: &Poly,
        division: Division<'_>,
    ) -> Result<Option<(Poly, Poly)>, Error> {
        let (basis, domain) = (&self.basis, division.domain);
        basis.check_same(&divisor.basis)?;
        if divisor.is_zero() {
            return Ok(None);
        }
        let Some(excess) = self.len().checked_sub(divisor.len()) else {
            return Ok(Some((Poly::zero(basis), self.clone())));
        };
        if !self.fits_transforms() {
            let (quotient, remainder) = self.lift().div_rem(&divisor.lift())?;
            return Ok(Some((quotient.lower(basis), remainder.lower(basis))));
        }
        let line_count = domain.transform_lines(self.len());
        let mut remainder = self.padded(line_count);
        let mut quotient = zeroed(domain.transform_lines(excess + 1));
        let mut scratch = zeroed(division.scratch_for(line_count, excess + 1));
        // For short operands, a copy costs more than the division.
        let divisor: Cow<[Line]> = match divisor.coefficients.lines() {
            lines if lines.len() == line_count => lines.into(),
            _ => divisor.padded(line_count).into(),
        };
        division.divide(
            Coefficients::of_mut(&mut remainder),
            Coefficients::of(&divisor),
            Coefficients::of_mut(&mut quotient),
            &mut scratch,
        );
        Ok(Some((Poly::from_lines(basis, quotient), Poly::from_lines(basis, remainder))))
    }

    /// The quotient and the remainder. It panics if `divisor` is zero.
    #[track_caller]
    fn div_rem(&self, divisor: &Poly) -> Result<(Poly, Poly), Error> {
        let result = self.div_rem_with(divisor, Division::new(self.basis.domain()))?;
        Ok(result.expect("division by the zero polynomial"))
    }
}

/// What `/` and `%` take a reference to: a [`Poly`], a `poly_div::Divisor`, or a pointer to either.
///
/// The compiler sees through a pointer on the right of an operator only where there is a single
/// implementation. This does it instead, so that `&poly % &arc_of_divisor` compiles.
pub trait Divides {
    /// The quotient and the remainder. It panics on an error.
    #[track_caller]
    fn divide(&self, dividend: &Poly) -> (Poly, Poly);
}

impl Divides for Poly {
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        or_panic(dividend.div_rem(self))
    }
}

impl<Pointer: Deref<Target: Divides>> Divides for Pointer {
    fn divide(&self, dividend: &Poly) -> (Poly, Poly) {
        Pointer::Target::divide(self, dividend)
    }
}
