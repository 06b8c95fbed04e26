//! The roots of a polynomial.
//!
//! s_j + s_j(β) is the product of x − a over the coset β + V_j. So a GCD with it keeps just the
//! roots in that coset, and halving cosets separates them, without random choices.

// Each module uses only those before it.
mod subspaces;
mod finder;

use alloc::vec::Vec;

use lch_basis::{Element, Poly, Scratch, Vector};

use self::finder::Finder;
pub use self::finder::SEARCH_LOG;
use crate::{Error, squarefree::squarefree_parts};

/// The distinct roots of `poly` in its field, in ascending order of value.
///
/// It takes O(m·n lg² n) at most, whatever the size of the field.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`].
#[inline]
pub fn roots(poly: &Poly) -> Result<Vector, Error> {
    roots_with(poly, SEARCH_LOG)
}

/// The [`roots`] in the same order, each with the number of times that it is one.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`].
#[inline]
pub fn roots_with_multiplicities(poly: &Poly) -> Result<Vec<(Element<'_>, usize)>, Error> {
    let mut parts = Vec::new();
    for (part, digit) in squarefree_parts(poly)? {
        parts.push((roots(&part)?.to_values(), digit));
    }
    let (mut all, mut counted) = (Vec::new(), Vec::new());
    parts.iter().for_each(|(roots, _)| all.extend_from_slice(roots));
    all.sort_unstable();
    all.dedup();
    for root in all {
        let digits = parts.iter().filter(|(roots, _)| roots.binary_search(&root).is_ok());
        counted.push((poly.field().element(root)?, digits.map(|(_, digit)| digit).sum()));
    }
    Ok(counted)
}

/// [`roots`], with another value for [`SEARCH_LOG`].
#[inline]
pub fn roots_with(poly: &Poly, search_log: u32) -> Result<Vector, Error> {
    if poly.is_zero() {
        return Err(Error::ZeroPolynomial);
    }
    let (field, reduced) = (poly.field(), poly.on_field());
    if reduced.is_zero() {
        return Ok(Vector::from_values(field, &Vec::from_iter(0..field.size() as u32))?);
    }
    let mut finder = Finder { search_log, found: Vec::new(), scratch: Scratch::new() };
    finder.roots(&reduced)?;
    let mut values = finder.found;
    values.iter_mut().for_each(|root| *root = field.element_from_working(*root).value());
    values.sort_unstable();
    Ok(Vector::from_values(field, &values)?)
}
