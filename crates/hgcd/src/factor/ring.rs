//! Residues modulo a polynomial, in a field that has the points for their products.

use lch_basis::{Basis, Poly};
use poly_div::Divisor;

use crate::Error;

/// Arithmetic modulo one polynomial. If its field is too small, all of it stays in the extension,
/// and not each product alone.
pub(super) struct Ring {
    pub modulus: Divisor,
    /// The basis of the polynomial that it was made from.
    home: Basis,
    is_lifted: bool,
}

impl Ring {
    /// Refuses a modulus whose residues have products of too high a degree.
    pub fn check(modulus: &Poly) -> Result<(), Error> {
        Ok(modulus.basis().check_degree(product_degree(modulus) as u64)?)
    }

    /// `modulus` has passed [`Ring::check`], and is not constant.
    pub fn new(modulus: &Poly) -> Result<Ring, Error> {
        let home = modulus.basis().clone();
        let is_lifted = !home.transforms_hold(product_degree(modulus));
        let modulus =
            if is_lifted { Divisor::new(&modulus.lift()) } else { Divisor::new(modulus) }?;
        Ok(Ring { modulus, home, is_lifted })
    }

    /// The basis of its residues.
    pub fn basis(&self) -> &Basis {
        self.modulus.poly().basis()
    }

    /// A polynomial of the home basis, in that of the residues.
    pub fn enter(&self, poly: Poly) -> Poly {
        if self.is_lifted { poly.lift() } else { poly }
    }

    /// The inverse of [`Ring::enter`].
    pub fn leave(&self, poly: Poly) -> Poly {
        if self.is_lifted { poly.lower(&self.home) } else { poly }
    }

    pub fn mul(&self, a: &Poly, b: &Poly) -> Result<Poly, Error> {
        Ok(self.modulus.mul_mod(a, b)?)
    }
}

fn product_degree(modulus: &Poly) -> usize {
    2 * modulus.len().saturating_sub(2)
}
