//! The transforms on lines without a role, for callers that do not name one yet.
#![allow(missing_docs)]

use gf2m::raw::Line;

use super::{Coefficients, Coset, Domain, Values};

impl Domain {
    pub fn old_fft(&self, data: &mut [Line], dimension: u32, shift: u32) {
        self.fft(Coefficients::of_mut(data), Coset { dimension, shift });
    }

    pub fn old_ifft(&self, data: &mut [Line], dimension: u32, shift: u32) {
        self.ifft(Values::of_mut(data), Coset { dimension, shift });
    }

    pub fn old_evaluate(&self, data: &mut [Line]) {
        self.evaluate(Coefficients::of_mut(data));
    }

    pub fn old_interpolate(&self, data: &mut [Line]) {
        self.interpolate(Values::of_mut(data));
    }

    pub fn old_evaluate_span(&self, coefficients: &[Line], values: &mut [Line], shift: u32) {
        self.evaluate_span(Coefficients::of(coefficients), Values::of_mut(values), shift);
    }

    pub fn old_extend(&self, known: &[Line], values: &mut [Line]) {
        self.extend(Values::of(known), Values::of_mut(values));
    }

    pub fn differentiate(&self, coefficients: &mut Coefficients) {
        self.old_differentiate(coefficients);
    }

    pub fn vanishing(
        &self,
        roots: &[Line],
        count: usize,
        values: &mut Values,
        scratch: &mut [Line],
    ) {
        self.old_vanishing(roots, count, values, scratch);
    }
}
