//! Step 4: the values of errors and erasures.
//!
//! With Ψ the locator of both, Ψ·s = Ω·σ_t + z, and the value at a root a of Ψ is
//! Ω(a) / (Ψ′(a)·u). The paper takes Ω from Euclid's algorithm. Here it comes from z, which the
//! acceptance test needs anyway: outside V_t, Ω(a) = z(a) / σ_t(a), and within it the derivative
//! of the equation gives Ω(a) = z′(a) + Ψ′(a)·s(a).

use alloc::vec::Vec;

use gf2m::{
    raw::{Line, get, set, take},
    with_planes,
};

use super::Engine;

/// A solved key equation.
pub(super) struct Solution<'a> {
    /// The slots of Ψ's roots, ascending.
    pub errata: &'a [u32],
    /// The values of s on V_t.
    pub residual: &'a [Line],
    /// The coefficients of z.
    pub numerator: &'a mut [Line],
    /// The coefficients of Ψ′.
    pub slope: &'a [Line],
}

impl Engine {
    /// Sets `values` to the correction at each of the errata, as a stored symbol.
    pub(super) fn error_values(
        &self,
        solution: Solution<'_>,
        values: &mut Vec<u32>,
        (word, mut scratch): (&mut [Line], &mut [Line]),
    ) {
        let Solution { errata, residual, numerator, slope } = solution;
        let (domain, ops, count) = (self.domain(), self.ops(), errata.len());
        let [tops, slopes, offsets, scales] =
            [(); 4].map(|()| take(&mut scratch, ops.lines_for(count)));
        let coset_of = |index: u32| u64::from(index) >> self.log;
        let is_inside = |slot: u32| coset_of(self.point_index(slot)) == 0;
        let mut skipped = 0;
        if self.scattered.is_none() {
            skipped = errata.partition_point(|&slot| is_inside(slot));
        }
        self.evaluate_at(slope, (errata, 0), slopes, (word, scratch));
        self.evaluate_at(numerator, (errata, skipped), tops, (word, scratch));
        let derivative = take(&mut scratch, self.len);
        if errata.iter().any(|&slot| is_inside(slot)) {
            let used = self.trim(numerator).len();
            domain.old_differentiate(&mut numerator[..used]);
            domain.old_evaluate_span(&numerator[..used], derivative, 0);
        }

        // σ_t is s̄_t over its derivative, which is applied to all the values at the end.
        let unit = domain.slope(self.log);
        offsets.fill(Line::ZERO);
        with_planes!(ops.planes(), W => {
            let [tops, offsets, scales] = [&mut *tops, offsets, scales].map(|v| v.as_chunks_mut::<W>().0);
            let (derivative, residual) = (derivative.as_chunks::<W>().0, residual.as_chunks::<W>().0);
            // s̄_t is constant on each coset of V_t.
            let (mut coset, mut level) = (0, 0);
            for (i, &slot) in errata.iter().enumerate() {
                let index = self.point_index(slot);
                let own = coset_of(index);
                if own == 0 {
                    set(tops, i, get(derivative, index as usize));
                    set(offsets, i, get(residual, index as usize));
                    set(scales, i, unit);
                } else {
                    if own != coset {
                        (coset, level) = (own, domain.twiddle(self.log, index));
                    }
                    set(scales, i, level);
                }
            }
        });
        ops.add_product(tops, offsets, slopes);
        ops.multiply(slopes, scales);
        if let Some(multipliers) = &self.multipliers {
            with_planes!(ops.planes(), W => {
                let (scales, multipliers) = (scales.as_chunks_mut::<W>().0, multipliers.as_chunks::<W>().0);
                for (i, &slot) in errata.iter().enumerate() {
                    set(scales, i, get(multipliers, slot as usize));
                }
            });
            ops.multiply(slopes, scales);
        }
        ops.invert(slopes, count, scales);
        ops.multiply(tops, slopes);
        ops.scale(tops, unit);
        self.to_value.apply_all(tops);
        values.resize(count, 0);
        ops.unpack(tops, 0, values);
    }
}
