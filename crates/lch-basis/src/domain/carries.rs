//! Products by x and by a subspace polynomial, in linear time, and the long division that they give.
//!
//! X̄_1·X̄_i carries like i + 1, with s̄_j² = s̄_j + c_j·s̄_(j+1) leaving a term behind at each step. So
//! coefficient i of a product by X̄_1 is the sum of coefficients i − 1 and i | (i − 1), times the c_j
//! for all j below the lowest set bit of i. A product by s̄_k does the same to runs of 2^k.

use alloc::vec::Vec;

use gf2m::raw::{Arith, Kernel, LANES, LOG_LANES, Lanes, Line, Simd, Working, zeroed};

use super::Domain;
use crate::{scratch::pad, units::Coefficients};

impl Domain {
    pub(super) fn carry_blocks(&self) -> Vec<Line> {
        let (ops, mut products) = (self.ops(), [1; 33]);
        for j in 0..ops.bits() as usize {
            products[j + 1] = ops.mul(products[j], self.carry(j as u32));
        }
        let mut blocks = zeroed(ops.planes());
        (1..LANES).for_each(|i| ops.set(&mut blocks, i, products[i.trailing_zeros() as usize]));
        blocks = blocks.repeat(ops.bits().saturating_sub(LOG_LANES) as usize + 1);
        for (zeros, block) in blocks.chunks_mut(ops.planes()).enumerate() {
            ops.set(block, 0, products[LOG_LANES as usize + zeros]);
        }
        blocks
    }

    /// Register `index` of X̄_1 times `source`, within a kernel.
    #[inline(always)]
    pub fn times_x<S: Simd, const W: usize, A: Arith<S, W>>(
        &self,
        arith: A,
        source: &[[Line; W]],
        index: usize,
    ) -> Lanes<S, W> {
        let simd = arith.simd();
        gf2m::operation!(simd, {
            let mut carry = Lanes::zero(simd);
            if index > 0 {
                carry = Lanes::load_at(simd, source, index - 1);
                let ahead = index | (index - 1);
                if ahead < source.len() * S::PARTS {
                    carry = carry ^ Lanes::load_at(simd, source, ahead);
                }
            }
            let sums = Lanes::load_at(simd, source, index).neighbours(carry);
            if self.cantor {
                return sums;
            }
            let zeros = (index / S::PARTS).max(1).trailing_zeros() as usize;
            arith.mul(sums, Lanes::load(simd, &self.carries.as_chunks().0[zeros], index % S::PARTS))
        })
    }

    /// Sets each of the `rows` after the first, of `lines`, to X̄_1 times the one before. The
    /// products must fit.
    #[inline(never)]
    pub fn fill_multiples(&self, rows: &mut [Line], lines: usize) {
        debug_assert!(lines > 0 && rows.len() >= lines && rows.len().is_multiple_of(lines));
        self.ops().run(Multiples { domain: self, rows, lines });
    }

    /// Multiplies 2^(k+1) coefficients by s̄_k, leaving coefficient i + 2^k of the product at i.
    pub fn times_subspace(&self, data: &mut Coefficients) {
        let (low, high) = data.halves_mut();
        self.ops().add(low, high);
        self.ops().scale(high, self.carry(self.log_len(low)));
    }

    /// Replaces a polynomial's coefficients from the 2^`k`-th on with those of its quotient by s̄_k.
    /// `k` is at least 6.
    pub fn over_subspace(&self, data: &mut [Line], k: u32) {
        let (ops, run) = (self.ops(), self.ops().planes() << (k - LOG_LANES));
        for i in (1..data.len().div_ceil(run) + 1).rev() {
            let rest = &mut data[(i - 1) * run..];
            let (own, later) = rest.split_at_mut(run.min(rest.len()));
            if !self.cantor {
                (k..k + i.trailing_zeros()).for_each(|j| ops.scale(own, ops.inv(self.carry(j))));
            }
            ops.add(own, later.chunks(run).nth((i | (i - 1)) - i).unwrap_or_default());
        }
    }

    /// The scratch lines of [`Domain::long_division`], for a dividend of `len` coefficients: a
    /// multiple of the divisor for each of the quotient's `terms`.
    pub fn long_division_scratch(&self, len: usize, terms: usize) -> usize {
        terms * self.ops().lines_for(len)
    }

    /// Replaces `a` with its remainder modulo `b`, and sets the block `quotient`, in a pass for each
    /// of its 1 to 64 terms. `lens` are their numbers of coefficients, which the field has points for.
    pub fn long_division(
        &self,
        a: &mut [Line],
        b: &[Line],
        lens: [usize; 2],
        quotient: &mut [Line],
        scratch: &mut [Line],
    ) {
        let (ops, [len, b_len]) = (self.ops(), lens);
        let (terms, lines) = (len + 1 - b_len, ops.lines_for(len));
        debug_assert!(lens == [ops.trimmed_len(a), ops.trimmed_len(b)] && b_len > 0);
        debug_assert!((1..=LANES).contains(&terms) && self.has_points_for(len - 1));
        let (multiples, inverse) = (&mut scratch[..terms * lines], ops.inv(ops.get(b, b_len - 1)));
        pad(&mut multiples[..lines], b);
        // In a Cantor basis, every multiple then has the top coefficient 1.
        ops.scale(&mut multiples[..lines], inverse);
        self.fill_multiples(multiples, lines);
        let mut in_powers = [Line::ZERO; size_of::<Working>()];
        for j in (0..terms).rev() {
            let (multiple, top) = (&multiples[j * lines..][..lines], b_len - 1 + j);
            let mut term = ops.get(a, top);
            if !self.cantor {
                term = ops.mul(term, ops.inv(ops.get(multiple, top)));
            }
            ops.add_scaled(a, multiple, term);
            ops.set(&mut in_powers, j, term);
        }
        ops.combine(&self.powers[..terms * ops.planes()], &in_powers, quotient, terms);
        ops.scale(quotient, inverse);
    }
}

struct Multiples<'a> {
    domain: &'a Domain,
    rows: &'a mut [Line],
    lines: usize,
}

impl Kernel for Multiples<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (mut row, mut rest) = self.rows.as_chunks_mut().0.split_at_mut(self.lines / W);
        while let Some((next, later)) = rest.split_at_mut_checked(row.len()) {
            for index in 0..row.len() * S::PARTS {
                self.domain.times_x(arith, row, index).store_at(next, index);
            }
            (row, rest) = (next, later);
        }
    }
}
