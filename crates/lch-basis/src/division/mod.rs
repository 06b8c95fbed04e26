//! Division with remainder.

pub mod newton;
mod short;

use gf2m::raw::{LANES, Line, take};
use short::Short;
pub use short::eliminate;

use crate::domain::Domain;

/// Quotients of up to this many terms go by the schoolbook method, and longer ones by Newton's.
pub const SHORT_QUOTIENT: usize = 32;

/// Division of packed coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Division<'a> {
    /// The basis.
    pub domain: &'a Domain,
    /// See [`SHORT_QUOTIENT`]. At most 64.
    pub short_quotient: usize,
}

impl<'a> Division<'a> {
    /// With the measured crossover.
    pub fn new(domain: &'a Domain) -> Self {
        Division { domain, short_quotient: SHORT_QUOTIENT }
    }

    fn is_short(self, len: usize, terms: usize) -> bool {
        terms <= self.short_quotient || len == self.domain.ops().planes()
    }

    pub(crate) fn scratch_for(self, len: usize, terms: usize) -> usize {
        if self.is_short(len, terms) { terms * len } else { 6 * len }
    }

    /// The scratch lines with which [`Division::divide`] handles any operands of `len` lines.
    pub fn scratch(self, len: usize) -> usize {
        self.scratch_for(len, LANES).max(6 * len)
    }

    /// Replaces `a` with its remainder modulo `b`, and returns the quotient, which it writes to
    /// the front of `quotient`, a power of two long.
    ///
    /// `a` and `b` have the same length, a power of two, and deg a ≥ deg b ≥ 0. A short quotient
    /// for which `scratch` lacks the room goes by Newton's method.
    pub fn divide<'q>(
        self,
        a: &mut [Line],
        b: &[Line],
        quotient: &'q mut [Line],
        mut scratch: &mut [Line],
    ) -> &'q [Line] {
        let (domain, ops) = (self.domain, self.domain.ops());
        let (len, degree) = (ops.trimmed_len(a), ops.trimmed_len(b) - 1);
        let (terms, used) = (len - degree, ops.lines_for(len));
        let quotient = &mut quotient[..domain.transform_lines(terms)];
        if degree == 0 {
            quotient.copy_from_slice(&a[..quotient.len()]);
            ops.scale(quotient, ops.inv(ops.get(b, 0)));
            a.fill(Line::ZERO);
        } else if self.is_short(used, terms) && (terms - 1) * used <= scratch.len() {
            let (a, b) = (&mut a[..used], &b[..used]);
            ops.run(Short { domain, a, b, degree, terms, quotient, scratch });
        } else {
            let size = domain.transform_lines(len);
            newton::quotient(domain, Some(&a[..size]), (&b[..size], degree), quotient, scratch);
            let values = take(&mut scratch, domain.transform_lines(degree));
            values.copy_from_slice(&b[..values.len()]);
            domain.old_evaluate(values);
            subtract_multiple(domain, a, quotient, values, scratch);
        }
        quotient
    }
}

/// Subtracts `quotient` times a divisor from `a`, given the divisor's values at enough points to
/// hold the remainder.
pub fn subtract_multiple(
    domain: &Domain,
    a: &mut [Line],
    quotient: &[Line],
    divisor_values: &[Line],
    scratch: &mut [Line],
) {
    // Modulo s_k, a polynomial is its first 2^k coefficients.
    let (ops, size) = (domain.ops(), divisor_values.len());
    let product = &mut scratch[..size];
    domain.old_evaluate_span(&quotient[..size.min(quotient.len())], product, 0);
    ops.multiply(product, divisor_values);
    domain.old_interpolate(product);
    ops.add(a, product);
    a[size..].fill(Line::ZERO);
}
