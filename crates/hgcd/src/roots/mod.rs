//! The roots of a polynomial.
//!
//! s_j + s_j(β) is the product of x − a over the coset β + V_j. So a GCD with it keeps just the
//! roots in that coset, and halving cosets separates them, without random choices.

// Each module uses only those before it.
mod schoolbook;
mod low_degree;
mod by_transform;

use alloc::vec::Vec;

use lch_basis::{Element, Poly, Vector};

pub use self::by_transform::Crossovers;
use self::by_transform::Finder;
use crate::{Error, squarefree::multiplicities};

/// The distinct roots of `poly` in its field, in ascending order of value.
///
/// It takes O(m·n lg² n) at most, whatever the size of the field.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`].
pub fn roots(poly: &Poly) -> Result<Vector, Error> {
    roots_with(poly, Crossovers::default())
}

/// The [`roots`] in the same order, each with the number of times that it is one.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`].
pub fn roots_with_multiplicities(poly: &Poly) -> Result<Vec<(Element<'_>, usize)>, Error> {
    let counts = multiplicities(poly, |squarefree| Ok(roots(squarefree)?.to_values()))?;
    counts.into_iter().map(|(root, count)| Ok((poly.field().element(root)?, count))).collect()
}

/// [`roots`], with these crossovers.
pub fn roots_with(poly: &Poly, crossovers: Crossovers) -> Result<Vector, Error> {
    if poly.is_zero() {
        return Err(Error::ZeroPolynomial);
    }
    let (field, reduced) = (poly.field(), poly.on_field());
    let mut finder = Finder { crossovers, found: Vec::new() };
    match reduced.degree() {
        None => return Ok(Vector::from_values(field, &Vec::from_iter(0..field.size() as u32))?),
        Some(0) => {}
        Some(_) => finder.roots(&reduced)?,
    }
    let mut values = finder.found;
    values.iter_mut().for_each(|root| *root = field.element_from_working(*root).value());
    values.sort_unstable();
    Ok(Vector::from_values(field, &values)?)
}
