//! Quotients and remainders.
//!
//! Only this crate can give [`Poly`] the operators `/` and `%`, so the division under
//! `poly_div::div_rem` is here.

use gf2m::raw::zeroed;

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
        division.divide(
            Coefficients::of_mut(&mut remainder),
            Coefficients::of(&divisor.padded(line_count)),
            Coefficients::of_mut(&mut quotient),
            &mut scratch,
        );
        Ok(Some((Poly::from_lines(basis, quotient), Poly::from_lines(basis, remainder))))
    }

    /// What `/` and `%` choose from. It panics if `divisor` is zero.
    #[track_caller]
    pub(super) fn div_rem(&self, divisor: &Poly) -> Result<(Poly, Poly), Error> {
        let result = self.div_rem_with(divisor, Division::new(self.basis.domain()))?;
        Ok(result.expect("division by the zero polynomial"))
    }
}
