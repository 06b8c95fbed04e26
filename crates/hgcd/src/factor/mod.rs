//! Irreducible factors, in the three usual stages.
//!
//! With q = 2^m, x^(q^d) + x is the product of the monic irreducibles whose degrees divide d.
//!
//! 1. [`squarefree`](crate::squarefree) removes repeated factors.
//! 2. [`distinct_degree`] sorts the factors by degree, through GCDs with those polynomials.
//! 3. [`equal_degree`] separates factors of the same degree.

// Each module uses only those before it.
mod composition;
mod distinct_degree;
mod equal_degree;

use alloc::vec::Vec;

use lch_basis::Poly;

use crate::{Error, gcd, squarefree::squarefree_parts};

/// The monic irreducible factors of `poly`, each with the number of times that it divides it.
///
/// They ascend by degree, and then by their ordinary coefficients from the top down. Their product
/// is [`Poly::monic`], so a constant has none. It takes about O(n² lg n + n^2.5) field operations,
/// the second term on whole registers, and O(n^1.5) memory. Several factors of one degree d > 1 add
/// O(m·d·n lg² n) on average.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`], or [`Error::Operand`] if twice the degree is too high for a [`Poly`].
#[inline]
pub fn factor(poly: &Poly) -> Result<Vec<(Poly, usize)>, Error> {
    check_residues(poly)?;
    // The ordinary coefficients of each factor, from the top down, keep the order.
    let (mut keys, mut counted) = (Vec::<Vec<u32>>::new(), Vec::new());
    for (part, digit) in squarefree_parts(poly)? {
        for (product, degree) in distinct_degree::products(&part, usize::MAX)? {
            for factor in equal_degree::split(product, degree)? {
                let mut key = factor.to_values();
                key.reverse();
                let place = keys.partition_point(|other| (other.len(), other) < (key.len(), &key));
                if keys.get(place) != Some(&key) {
                    keys.insert(place, key);
                    counted.insert(place, (factor, 0));
                }
                counted[place].1 += digit;
            }
        }
    }
    Ok(counted)
}

/// Whether `poly` has a degree of at least 1, and no factor of a lower one.
///
/// It costs at most what [`factor`] does, and less for a polynomial with a small factor.
///
/// # Errors
///
/// [`Error::Operand`] if twice the degree is too high for a [`Poly`].
#[inline]
pub fn is_irreducible(poly: &Poly) -> Result<bool, Error> {
    check_residues(poly)?;
    if poly.degree() < Some(1) || gcd(poly, &poly.derivative())?.degree() != Some(0) {
        return Ok(false);
    }
    Ok(distinct_degree::products(&poly.monic(), 1)?[0].1 == poly.len() - 1)
}

/// Refuses a modulus whose residues have products of too high a degree.
#[inline]
fn check_residues(modulus: &Poly) -> Result<(), Error> {
    Ok(modulus.basis().check_degree(2 * modulus.len().saturating_sub(2) as u64)?)
}
