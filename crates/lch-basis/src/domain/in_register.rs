//! The lowest layers of a transform, whose operands lie within a pair of blocks.
//!
//! A pair of registers holds 2L consecutive elements. Zipping the pair rotates the bits of each
//! element's place by one, so after each zip the two registers are the operands of the next layer
//! down, and after the last they are back in order. [`lane_twiddles`](super::lane_twiddles)
//! gives each lane its twiddle.

use gf2m::raw::{Arith, Kernel, LOG_LANES, Lanes, Line, Simd};

use super::{Domain, butterfly};
use crate::units::Coset;

/// The layers that are done here.
pub(super) const LAYERS: u32 = LOG_LANES + 1;

/// The layers below the coset's dimension, which is at most [`LAYERS`].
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
        if const { S::NATIVE_PRODUCT && S::PARTS == 1 && W <= 2 } && self.data.len() >= 8 * W {
            self.within_pairs::<4, S, W, A>(arith);
        } else if const { S::NATIVE_PRODUCT && W <= 2 } {
            self.within_pairs::<2, S, W, A>(arith);
        } else if const { S::SLOW_PRODUCT && W <= 2 } && self.data.len() >= 4 * W {
            self.within_pairs::<4, S, W, A>(arith);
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
    /// it, so one pair alone would leave the CPU idle.
    #[inline(always)]
    fn within_pairs<const G: usize, S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A) {
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let (top, layers) = (S::LANES.ilog2() as usize, self.coset.dimension as usize);
        let tables = &self.domain.lane_twiddles;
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
                tables.advance(&mut next, index / 2 + 1);
            }
            if INVERSE {
                for layer in 0..=top {
                    for (low, high) in &mut pairs {
                        (*low, *high) = low.unzip(*high);
                    }
                    if layer < layers.min(top) {
                        for ((low, high), constants) in pairs.iter_mut().zip(&constants) {
                            *high = *high ^ *low;
                            *low = *low ^ tables.twist(arith, *high, layer, constants[layer]);
                        }
                    }
                }
            }
            if top < layers {
                for (pair, constants) in pairs.iter_mut().zip(&constants) {
                    *pair =
                        butterfly::<INVERSE, S, W, A>(arith, *pair, &arith.factor(constants[top]));
                }
            }
            if !INVERSE {
                for layer in (0..=top).rev() {
                    if layer < layers.min(top) {
                        for ((low, high), constants) in pairs.iter_mut().zip(&constants) {
                            *low = *low ^ tables.twist(arith, *high, layer, constants[layer]);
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
