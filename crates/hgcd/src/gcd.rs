//! GCDs, modular inverses and rational reconstruction.

use lch_basis::{Poly, Scratch};
use poly_div::div_rem;

use crate::{Error, Reduction, half_gcd, reduction::split};

/// A GCD, with `gcd` = `a_cofactor`·a + `b_cofactor`·b.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bezout {
    /// Monic, or zero if both operands are.
    pub gcd: Poly,
    /// What the first operand is multiplied by.
    pub a_cofactor: Poly,
    /// What the second operand is multiplied by.
    pub b_cofactor: Poly,
}

/// A quotient of polynomials in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fraction {
    /// The numerator.
    pub numerator: Poly,
    /// The denominator, which is monic.
    pub denominator: Poly,
}

/// The monic greatest common divisor, in O(n lg² n). That of two zeros is zero.
///
/// # Errors
///
/// [`Error::Operand`] for polynomials of different bases.
#[inline]
pub fn gcd(a: &Poly, b: &Poly) -> Result<Poly, Error> {
    a.basis().check_same(b.basis())?;
    let [gcd] = Poly::with_points_for(a.len().max(b.len()).saturating_sub(1), [a, b], |a, b| {
        let [gcd, _] = split(a, b.lines(), 0, &mut Scratch::new());
        [gcd.monic()]
    });
    Ok(gcd)
}

/// The monic GCD with Euclid's cofactors, in O(n lg² n).
///
/// Unless one operand divides the other, they are the only ones with
/// deg `a_cofactor` < deg b − deg `gcd` and deg `b_cofactor` < deg a − deg `gcd`.
///
/// # Errors
///
/// As for [`gcd`].
#[inline]
pub fn extended_gcd(a: &Poly, b: &Poly) -> Result<Bezout, Error> {
    let Reduction { remainders: [gcd, _], matrix: [[u, v], _] } = half_gcd(a, b, 0)?;
    let scale = gcd.leading_coefficient().inverse().unwrap_or(a.field().zero());
    Ok(Bezout { gcd: &gcd * scale, a_cofactor: u * scale, b_cofactor: v * scale })
}

/// The u with u·a ≡ 1 and deg u < deg `modulus`, in O(n lg² n). Modulo a constant it is zero.
///
/// # Errors
///
/// [`Error::NotInvertible`], or [`Error::Operand`] for a zero modulus or different bases.
#[inline]
pub fn inverse_mod(a: &Poly, modulus: &Poly) -> Result<Poly, Error> {
    let bezout = extended_gcd(modulus, &div_rem(a, modulus)?.1)?;
    match bezout.gcd.degree() {
        Some(gcd_degree @ 1..) => Err(Error::NotInvertible { gcd_degree }),
        _ => Ok(bezout.b_cofactor),
    }
}

/// The fraction p / q that is congruent to `residue`, with deg p ≤ `numerator_degree` and
/// deg q < deg `modulus` − `numerator_degree`, in O(n lg² n).
///
/// q is coprime to the modulus, and there is at most one such fraction. A residue that is itself
/// short enough gives q = 1. For a q that may share factors with the modulus, as an error locator
/// does, use [`half_gcd`].
///
/// # Errors
///
/// [`Error::NoFraction`], or [`Error::Operand`] for a zero modulus or different bases.
#[inline]
pub fn rational_reconstruction(
    residue: &Poly,
    modulus: &Poly,
    numerator_degree: usize,
) -> Result<Fraction, Error> {
    let residue = div_rem(residue, modulus)?.1;
    let Reduction { remainders: [_, p], matrix: [_, [_, q]] } =
        half_gcd(modulus, &residue, numerator_degree.saturating_add(1))?;
    // A factor that q shares with the modulus divides p too, and the reverse.
    if gcd(&p, &q)?.degree() != Some(0) {
        return Err(Error::NoFraction { numerator_degree, modulus_degree: modulus.len() - 1 });
    }
    let scale = modulus.field().one() / q.leading_coefficient();
    Ok(Fraction { numerator: p * scale, denominator: q * scale })
}
