//! To and from the extension field, for degrees that a field has too few points for.
//!
//! Sums, products, quotients and GCDs of polynomials over a subfield stay over it. So any of them
//! can be done in the extension, on the same ordinary coefficients.

use crate::{Basis, Poly};

impl Poly {
    /// Whether its own field has a point for each coefficient.
    #[doc(hidden)]
    #[inline]
    pub fn fits_transforms(&self) -> bool {
        self.len() as u64 <= self.field().size()
    }

    /// The same polynomial over the [extension](Basis::extension) of its field.
    #[doc(hidden)]
    #[must_use]
    pub fn lift(&self) -> Poly {
        let extension = self.basis.extension();
        let lifted = Poly::from_monomial(extension.basis(), &extension.embed(&self.to_monomial()));
        lifted.expect("the extension holds every degree that the field does")
    }

    /// The inverse of [`Poly::lift`], for a degree that `basis` allows.
    #[doc(hidden)]
    #[must_use]
    pub fn lower(&self, basis: &Basis) -> Poly {
        let lowered = Poly::from_monomial(basis, &basis.extension().restrict(&self.to_monomial()));
        lowered.expect("the degree was checked before the work")
    }
}
