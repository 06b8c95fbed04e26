//! Division with remainder.

pub mod newton;
mod short;

use gf2m::raw::{LANES, Line};
use short::Short;
pub use short::eliminate;

use crate::{
    domain::Domain,
    units::{Coefficients, Values},
};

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
        a: &mut Coefficients,
        b: &Coefficients,
        quotient: &'q mut Coefficients,
        mut scratch: &mut [Line],
    ) -> &'q Coefficients {
        let (domain, ops) = (self.domain, self.domain.ops());
        let (len, degree) = (ops.trimmed_len(a), ops.trimmed_len(b) - 1);
        let (terms, used) = (len - degree, ops.lines_for(len));
        let quotient = quotient.front_mut(domain.transform_lines(terms));
        if degree == 0 {
            quotient.copy_from(a.front(quotient.len()));
            ops.scale(quotient, ops.inv(ops.get(b, 0)));
            a.fill(Line::ZERO);
        } else if self.is_short(used, terms) && (terms - 1) * used <= scratch.len() {
            let (a, b) = (&mut a[..used], &b[..used]);
            ops.run(Short { domain, a, b, degree, terms, quotient, scratch });
        } else {
            let lines = domain.transform_lines(len);
            newton::quotient(
                domain,
                Some(a.front(lines)),
                b.front(lines),
                degree,
                quotient,
                scratch,
            );
            let values =
                domain.evaluate(b.front(domain.transform_lines(degree)).copy_in(&mut scratch));
            subtract_multiple(domain, a, quotient, values, scratch);
        }
        quotient
    }
}

/// Subtracts `quotient` times a divisor from `a`, given the divisor's values at enough points to
/// hold the remainder.
pub fn subtract_multiple(
    domain: &Domain,
    a: &mut Coefficients,
    quotient: &Coefficients,
    divisor_values: &Values,
    mut scratch: &mut [Line],
) {
    // Modulo s_k, a polynomial is its first 2^k coefficients.
    let (ops, lines) = (domain.ops(), divisor_values.len());
    let product = Values::take(&mut scratch, lines);
    domain.evaluate_span(quotient.front(lines.min(quotient.len())), product, 0);
    ops.multiply(product, divisor_values);
    ops.add(a, domain.interpolate(product));
    a[lines..].fill(Line::ZERO);
}
