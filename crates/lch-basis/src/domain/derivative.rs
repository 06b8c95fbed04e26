//! The formal derivative.
//!
//! Each s̄_j has a constant derivative. So coefficient i of the result sums, over the bits j that
//! are clear in i, that constant times coefficient i + 2^j.

use gf2m::raw::{Arith, Kernel, Lanes, Line, Simd};

use super::Domain;
use crate::units::Coefficients;

impl Domain {
    /// Replaces coefficients with those of the derivative.
    pub fn differentiate(&self, data: &mut Coefficients) {
        self.ops().run(Derivative(self, data));
    }

    #[inline(always)]
    fn times_slope<S: Simd, const W: usize, A: Arith<S, W>>(
        &self,
        arith: A,
        x: Lanes<S, W>,
        layer: u32,
    ) -> Lanes<S, W> {
        if self.cantor { x } else { arith.scale(x, &arith.factor(self.slope(layer))) }
    }
}

struct Derivative<'a>(&'a Domain, &'a mut [Line]);

impl Kernel for Derivative<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (domain, blocks) = (self.0, self.1.as_chunks_mut::<W>().0);
        let (simd, top) = (arith.simd(), S::LANES.ilog2());
        let registers = blocks.len() * S::PARTS;
        // Only later coefficients are read, so going upward works in place.
        for first in (0..registers).step_by(2) {
            let whole = first + 1 < registers;
            let mut pair = (Lanes::load_at(simd, blocks, first), Lanes::zero(simd));
            if whole {
                pair.1 = Lanes::load_at(simd, blocks, first + 1);
            }
            let mut sums = (Lanes::zero(simd), Lanes::zero(simd));
            for layer in (0..=top).rev() {
                sums = (sums.0 ^ domain.times_slope(arith, pair.1, layer)).zip(sums.1);
                pair = pair.0.zip(pair.1);
            }
            let mut clear = !(first | 1);
            loop {
                let bit = clear.trailing_zeros();
                let other = first + (1 << bit);
                if other >= registers {
                    break;
                }
                let low = Lanes::load_at(simd, blocks, other);
                sums.0 = sums.0 ^ domain.times_slope(arith, low, top + bit);
                if other + 1 < registers {
                    let high = Lanes::load_at(simd, blocks, other + 1);
                    sums.1 = sums.1 ^ domain.times_slope(arith, high, top + bit);
                }
                clear &= clear - 1;
            }
            sums.0.store_at(blocks, first);
            if whole {
                sums.1.store_at(blocks, first + 1);
            }
        }
    }
}
