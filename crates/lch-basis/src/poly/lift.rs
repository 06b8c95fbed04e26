//! To and from an extension field, for degrees that a field has too few points for.
//!
//! Products, quotients and GCDs of polynomials over a subfield stay over it. So any of them can be
//! done in the extension, on the same ordinary coefficients.

use gf2m::{Vector, raw::LinearMap};

use crate::{Basis, Poly};

impl Poly {
    /// Calls `work` on the operands in a field that has the points for transforms of this `degree`:
    /// their own if it does, and otherwise its extension.
    ///
    /// The operands share a basis, which allows that degree and those of the results.
    #[doc(hidden)]
    pub fn with_points_for<const N: usize>(
        degree: usize,
        [a, b]: [&Poly; 2],
        work: impl FnOnce(&Poly, &Poly) -> [Poly; N],
    ) -> [Poly; N] {
        debug_assert!(a.basis == b.basis && a.basis.check_degree(degree as u64).is_ok());
        let extension = (!a.basis.domain().has_points_for(degree)).then(|| a.basis.extension());
        let lifted = extension.map(|(large, [up, _])| (a.mapped(up, large), b.mapped(up, large)));
        let operands = lifted.as_ref().map_or((a, b), |(a, b)| (a, b));
        let mut results = work(operands.0, operands.1);
        if let Some((_, [_, down])) = extension {
            results.iter_mut().for_each(|result| *result = result.mapped(down, &a.basis));
        }
        results
    }

    /// The polynomial in `basis` whose ordinary coefficients are the images of these.
    fn mapped(&self, map: &LinearMap, basis: &Basis) -> Poly {
        let mut values = self.to_values();
        values.iter_mut().for_each(|value| *value = map.apply(*value));
        let images = Vector::from_values(basis.field(), &values).expect("they lie in the field");
        Poly::from_monomial(basis, &images).expect("the degree was checked before the work")
    }
}
