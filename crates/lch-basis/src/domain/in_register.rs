//! The lowest layers of a transform, whose operands lie within a pair of blocks.
//!
//! A pair of registers holds 2L consecutive elements. Zipping the pair rotates the bits of each
//! element's place by one, so after each zip the two registers are the operands of the next layer
//! down, and after the last they are back in order. A twiddle is linear in its point, so a lane's
//! twiddle is a fixed vector plus a constant for the pair.

use alloc::vec::Vec;
use core::array::from_fn;

use gf2m::raw::{Arith, FieldOps, Kernel, LOG_LANES, Lanes, Line, LinearMap, Simd, zeroed};

use super::{Domain, butterfly};
use crate::units::Coset;

/// The layers that are done here.
pub(super) const LAYERS: u32 = LOG_LANES + 1;
/// [`LAYERS`], rounded up to fill a register of twiddles.
pub(super) const MAX_LAYERS: usize = 8;

#[derive(Debug)]
pub(super) struct LaneTwiddles {
    /// A block for each layer below lg L, whose first register is the fixed vector.
    fixed: Vec<Line>,
    /// Whether every fixed twiddle is below 256, as in a Cantor basis.
    narrow: bool,
    /// What each layer's constant gains from one pair to the next, by the trailing zeros of the
    /// next one's number.
    steps: [Constants; 32],
    /// The constants at each basis vector.
    vectors: [Constants; 32],
}

/// A twiddle for each layer.
type Constants = [u32; MAX_LAYERS];

#[inline(always)]
fn add(sum: &mut Constants, term: &Constants) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum ^= term;
    }
}

impl LaneTwiddles {
    pub fn new(ops: &FieldOps, twiddles: &[LinearMap]) -> Self {
        let top = ops.cpu().lanes().ilog2();
        let mut fixed = zeroed(top as usize * ops.planes());
        let mut narrow = true;
        for (layer, block) in fixed.chunks_mut(ops.planes()).enumerate() {
            let zips = top - layer as u32;
            for lane in 0..1_u32 << top {
                let index = (lane >> zips | lane << (layer + 1)) % (2 << top);
                let twiddle = twiddles[layer].apply(index);
                ops.set(block, lane as usize, twiddle);
                narrow &= twiddle < 256;
            }
        }
        let at = |index: u32| from_fn(|layer| twiddles[layer].apply(index));
        let steps = from_fn(|zeros| at(u32::MAX >> (31 - zeros) << (top + 1)));
        LaneTwiddles { fixed, narrow, steps, vectors: from_fn(|bit| at(1 << bit)) }
    }

    #[inline(always)]
    fn at(&self, mut index: u32) -> Constants {
        let mut constants = [0; MAX_LAYERS];
        while index != 0 {
            add(&mut constants, &self.vectors[index.trailing_zeros() as usize]);
            index &= index - 1;
        }
        constants
    }
}

/// The layers below `log`, which is at most [`LAYERS`].
pub(super) struct InRegister<'a, const INVERSE: bool> {
    pub domain: &'a Domain,
    pub data: &'a mut [Line],
    pub coset: Coset,
}

impl<const INVERSE: bool> Kernel for InRegister<'_, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(mut self, arith: A) {
        let between = S::LANES.ilog2() + 1..self.coset.dimension;
        if !INVERSE {
            for layer in between.clone().rev() {
                self.between_pairs(arith, layer);
            }
        }
        if const { S::NATIVE_PRODUCT && W <= 2 } {
            self.within_pairs::<2, S, W, A>(arith);
        } else {
            self.within_pairs::<1, S, W, A>(arith);
        }
        if INVERSE {
            for layer in between {
                self.between_pairs(arith, layer);
            }
        }
    }
}

impl<const INVERSE: bool> InRegister<'_, INVERSE> {
    /// A layer whose operands are more than one register apart. Only narrow registers have any.
    #[inline(always)]
    fn between_pairs<S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A, layer: u32) {
        if 2 * S::LANES >= 1 << LAYERS {
            return;
        }
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let distance = (1 << layer) / S::LANES;
        for first in (0..blocks.len() * S::PARTS).step_by(2 * distance) {
            let index = self.coset.shift ^ (first * S::LANES) as u32;
            let twiddle = arith.factor(self.domain.twiddle(layer, index));
            for low in first..first + distance {
                let high = low + distance;
                let pair = (Lanes::load_at(simd, blocks, low), Lanes::load_at(simd, blocks, high));
                let pair = butterfly::<INVERSE, S, W, A>(arith, pair, &twiddle);
                pair.0.store_at(blocks, low);
                pair.1.store_at(blocks, high);
            }
        }
    }

    /// The layers within pairs of registers, `G` pairs at a time. A layer waits for the one before
    /// it, so where products are quick, one pair alone would leave the CPU idle.
    #[inline(always)]
    fn within_pairs<const G: usize, S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A) {
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let (top, log) = (S::LANES.ilog2() as usize, self.coset.dimension as usize);
        let tables = &self.domain.lane_twiddles;
        let fixed = &tables.fixed.as_chunks::<W>().0[..top];
        let narrow = A::TOWER && tables.narrow;
        let mut next = tables.at(self.coset.shift);
        let registers = blocks.len() * S::PARTS;
        for first in (0..registers).step_by(2 * G) {
            let mut pairs = [(Lanes::zero(simd), Lanes::zero(simd)); G];
            let mut constants = [next; G];
            for (i, (low, high)) in pairs.iter_mut().enumerate() {
                let index = first + 2 * i;
                if index < registers {
                    *low = Lanes::load_at(simd, blocks, index);
                }
                if index + 1 < registers {
                    *high = Lanes::load_at(simd, blocks, index + 1);
                }
                constants[i] = next;
                add(&mut next, &tables.steps[(index / 2 + 1).trailing_zeros() as usize % 32]);
            }
            if INVERSE {
                for layer in 0..=top {
                    for (low, high) in &mut pairs {
                        (*low, *high) = low.unzip(*high);
                    }
                    if layer < log.min(top) {
                        for ((low, high), constants) in pairs.iter_mut().zip(&constants) {
                            *high = *high ^ *low;
                            *low =
                                *low ^ twist(arith, *high, &fixed[layer], constants[layer], narrow);
                        }
                    }
                }
            }
            if top < log {
                for (pair, constants) in pairs.iter_mut().zip(&constants) {
                    *pair =
                        butterfly::<INVERSE, S, W, A>(arith, *pair, &arith.factor(constants[top]));
                }
            }
            if !INVERSE {
                for layer in (0..=top).rev() {
                    if layer < log.min(top) {
                        for ((low, high), constants) in pairs.iter_mut().zip(&constants) {
                            *low =
                                *low ^ twist(arith, *high, &fixed[layer], constants[layer], narrow);
                            *high = *high ^ *low;
                        }
                    }
                    for (low, high) in &mut pairs {
                        (*low, *high) = low.zip(*high);
                    }
                }
            }
            for (i, (low, high)) in pairs.into_iter().enumerate() {
                let index = first + 2 * i;
                if index < registers {
                    low.store_at(blocks, index);
                }
                if index + 1 < registers {
                    high.store_at(blocks, index + 1);
                }
            }
        }
    }
}

/// Each lane times its twiddle.
#[inline(always)]
fn twist<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    x: Lanes<S, W>,
    fixed: &[Line; W],
    constant: u32,
    narrow: bool,
) -> Lanes<S, W> {
    let fixed = Lanes::load(arith.simd(), fixed, 0);
    if narrow {
        arith.mul_narrow(x, fixed.planes[0], constant)
    } else {
        arith.mul(x, fixed ^ Lanes::splat(arith.simd(), constant))
    }
}
