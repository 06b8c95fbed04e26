//! The shortest linear recurrence of a sequence.

use lch_basis::{Basis, Poly, Vector};
use poly_div::div_rem;

use crate::{Error, Reduction, half_gcd};

/// A monic p of least degree with Σ_j p_j·s_(i+j) = 0 wherever that sum lies within `sequence`,
/// in O(n lg² n). It is in the standard basis.
///
/// Its degree is the linear complexity, as Berlekamp and Massey's algorithm finds it, and may be
/// anything up to n. If it is at most n / 2, there is no other such p. A sequence of zeros, or an
/// empty one, gives 1.
///
/// # Errors
///
/// [`Error::Operand`] if n is too high a degree for a [`Poly`].
#[inline]
pub fn minimal_polynomial(sequence: &Vector) -> Result<Poly, Error> {
    let (field, len) = (sequence.field(), sequence.len());
    let basis = Basis::shared_standard(field);
    basis.check_degree(len as u64)?;
    // With S = Σ s_i·x^(n−1−i), those sums are the coefficients of p·S from x^(deg p) to x^(n−1).
    // So p is the first cofactor of S in Euclid's algorithm on (x^n, S) to outgrow its remainder.
    let series =
        Poly::from_monomial(&basis, &Vector::from_elements(field, sequence.iter().rev())?)?;
    let mut power_of_x = Vector::zeros(field, len);
    power_of_x.push(field.one())?;
    let Reduction { remainders: [earlier, later], matrix: [[_, earlier_cofactor], [_, cofactor]] } =
        half_gcd(&Poly::from_monomial(&basis, &power_of_x)?, &series, len.div_ceil(2))?;
    if later.degree() < cofactor.degree() {
        return Ok(cofactor.monic());
    }
    // The next cofactor has degree n − deg `later`, which is above n / 2.
    let quotient = div_rem(&earlier, &later)?.0;
    Ok((quotient.checked_mul(&cofactor)? + earlier_cofactor).monic())
}
