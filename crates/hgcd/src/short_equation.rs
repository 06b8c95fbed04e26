//! A third solver for the key equation, for at most 32 checks: Berlekamp and Massey's, one product
//! at a time.
//!
//! Euclid's base case takes four products of vectors for each error. In a field that is no tower,
//! on a CPU with no instruction for products, a few hundred look-ups in its logarithms cost far
//! less.
//!
//! s / s_6 is the series of the errors' power sums, in 1/x. And s_6 is x^64 plus terms of degree at
//! most 32, so the first 32 sums are just the top coefficients of s in powers of x.

use alloc::vec::Vec;

use gf2m::raw::{FieldOps, LANES, LOG_TABLE_BITS, Line, Working, zeroed};
use lch_basis::raw::{Coefficients, Domain, Values};

/// The most checks that it takes.
const MOST_CHECKS: usize = LANES / 2;

/// The solver's table for one basis.
#[derive(Debug)]
pub struct ShortSolver {
    /// For each j below 64, a block of the coefficients of x^j in X̄.
    powers: Vec<Line>,
}

impl ShortSolver {
    /// The solver, if it is the fastest for a code with this much parity.
    pub fn new(domain: &Domain, parity_len: usize) -> Option<ShortSolver> {
        let (ops, bits) = (domain.ops(), domain.field().bits());
        let suits_field =
            (LANES.ilog2()..=LOG_TABLE_BITS).contains(&bits) && !bits.is_power_of_two();
        if !(suits_field && ops.cpu().has_slow_product() && (8..=MOST_CHECKS).contains(&parity_len))
        {
            return None;
        }
        let points = ops.collect((0..LANES as u32).map(|index| domain.point(index)));
        let (mut powers, mut power) = (Vec::new(), zeroed(ops.planes()));
        ops.fill(&mut power, 1);
        for _ in 0..LANES {
            powers.extend_from_slice(&power);
            ops.multiply(&mut power, &points);
        }
        for block in powers.chunks_mut(ops.planes()) {
            domain.interpolate(Values::of_mut(block));
        }
        Some(ShortSolver { powers })
    }

    /// Sets the block `locator` to the shortest recurrence of the first `checks` power sums of
    /// `syndrome`. Where the key equation has a solution, that is it.
    pub fn key_equation(
        &self,
        ops: &FieldOps,
        syndrome: &Coefficients,
        checks: usize,
        locator: &mut Coefficients,
    ) {
        let power = |degree: usize| &self.powers[degree * ops.planes()..][..ops.planes()];
        let (rest, mut sums) = (locator.copy_from(syndrome), [0; MOST_CHECKS]);
        for (sum, degree) in sums[..checks].iter_mut().zip((0..LANES).rev()) {
            *sum = ops.mul(ops.get(rest, degree), ops.inv(ops.get(power(degree), degree)));
            ops.add_scaled(rest, power(degree), *sum);
        }
        let (taps, degree) = berlekamp_massey(ops, &sums[..checks]);
        locator.fill(Line::ZERO);
        for (lag, &tap) in taps[..=degree].iter().enumerate() {
            ops.add_scaled(locator, power(degree - lag), tap);
        }
    }
}

/// The least L, and taps c with c_0 = 1, such that Σ c_j·s_(i−j) = 0 for each i from L on.
fn berlekamp_massey(ops: &FieldOps, sums: &[Working]) -> ([Working; MOST_CHECKS + 1], usize) {
    let (mut taps, mut len) = ([0; MOST_CHECKS + 1], 0);
    taps[0] = 1;
    // The taps as they were before they last grew, the inverse of their discrepancy then, and the
    // steps since.
    let (mut old_taps, mut old_len, mut old_inverse, mut age) = (taps, 0, 1, 1);
    for step in 0..sums.len() {
        let terms = taps[..=len].iter().zip(sums[..=step].iter().rev());
        let discrepancy = terms.fold(0, |sum, (&tap, &term)| sum ^ ops.mul(tap, term));
        if discrepancy != 0 {
            let (before, factor) = (taps, ops.mul(discrepancy, old_inverse));
            for (tap, &old) in taps[age..].iter_mut().zip(&old_taps[..=old_len]) {
                *tap ^= ops.mul(old, factor);
            }
            if 2 * len <= step {
                (old_taps, old_len, old_inverse, age) = (before, len, ops.inv(discrepancy), 0);
                len = step + 1 - len;
            }
        }
        age += 1;
    }
    (taps, len)
}
