//! Polynomials of one field, from their coefficients.

use gf2m::{Field, Vector};
use lch_basis::{Basis, Poly};

/// Holds a field's standard basis. `Poly::from_values` alone would build it for each word, in a
/// program that has used many other fields.
pub(crate) struct PolyMaker(Basis);

impl PolyMaker {
    pub fn new(field: &Field) -> PolyMaker {
        PolyMaker(Poly::from_values(field, &[]).expect("it has no terms").basis().clone())
    }

    /// The terms, from the constant up, must be in the field and within a `Poly`'s degree.
    pub fn poly(&self, terms: &[u32]) -> Poly {
        let terms = Vector::from_values(self.0.field(), terms).expect("they are in the field");
        Poly::from_monomial(&self.0, &terms).expect("the code's size bounds the degree")
    }
}
