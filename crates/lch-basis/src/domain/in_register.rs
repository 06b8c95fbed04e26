//! The lowest layers of a transform, whose operands lie within a pair of blocks.
//!
//! A pair of registers holds 2L consecutive elements. Zipping the pair rotates the bits of each
//! element's place by one, so after each zip the two registers are the operands of the next layer
//! down, and after the last they are back in order. A twiddle is linear in its point, so a lane's
//! twiddle is a fixed vector plus a constant for the pair.

use alloc::vec::Vec;

use gf2m::raw::{Arith, Kernel, LOG_LANES, Lanes, Line, LinearMap, Raw, Simd, SimdKernel, zeroed};

use super::{Domain, butterfly};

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
    steps: [[u32; MAX_LAYERS]; 32],
}

struct LogLanes;

impl SimdKernel for LogLanes {
    type Output = u32;

    fn run<S: Simd>(self, _: S) -> u32 {
        S::LANES.ilog2()
    }
}

impl LaneTwiddles {
    pub fn new(raw: &Raw, twiddles: &[LinearMap]) -> Self {
        let top = raw.cpu().run(LogLanes);
        let mut fixed = zeroed(top as usize * raw.planes());
        let mut narrow = true;
        for (layer, block) in fixed.chunks_mut(raw.planes()).enumerate() {
            let zips = top - layer as u32;
            for lane in 0..1_u32 << top {
                let index = (lane >> zips | lane << (layer + 1)) % (2 << top);
                let twiddle = twiddles[layer].apply(index);
                raw.set(block, lane as usize, twiddle);
                narrow &= twiddle < 256;
            }
        }
        let steps = core::array::from_fn(|zeros| {
            let flipped = u32::MAX >> (31 - zeros) << (top + 1);
            core::array::from_fn(|layer| twiddles[layer].apply(flipped))
        });
        LaneTwiddles { fixed, narrow, steps }
    }
}

/// The layers below `log`, which is at most [`LAYERS`].
pub(super) struct InRegister<'a, const INVERSE: bool> {
    pub domain: &'a Domain,
    pub data: &'a mut [Line],
    pub log: u32,
    pub shift: u32,
}

impl<const INVERSE: bool> Kernel for InRegister<'_, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(mut self, arith: A) {
        let between = S::LANES.ilog2() + 1..self.log;
        if !INVERSE {
            for layer in between.clone().rev() {
                self.between_pairs(arith, layer);
            }
        }
        self.within_pairs(arith);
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
            let index = self.shift ^ (first * S::LANES) as u32;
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

    #[inline(always)]
    fn within_pairs<S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A) {
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let (top, log) = (S::LANES.ilog2() as usize, self.log as usize);
        let tables = &self.domain.lane_twiddles;
        let fixed = &tables.fixed.as_chunks::<W>().0[..top];
        let narrow = A::TOWER && tables.narrow;
        let mut constants = [0; MAX_LAYERS];
        if self.shift != 0 {
            for (constant, map) in constants[..=top].iter_mut().zip(&self.domain.twiddles) {
                *constant = map.apply(self.shift);
            }
        }
        let registers = blocks.len() * S::PARTS;
        for number in 0..registers.div_ceil(2) {
            let whole = 2 * number + 1 < registers;
            let mut low = Lanes::load_at(simd, blocks, 2 * number);
            let mut high = Lanes::zero(simd);
            if whole {
                high = Lanes::load_at(simd, blocks, 2 * number + 1);
            }
            if INVERSE {
                for layer in 0..top {
                    (low, high) = low.unzip(high);
                    if layer < log {
                        high = high ^ low;
                        low = low ^ twist(arith, high, &fixed[layer], constants[layer], narrow);
                    }
                }
                (low, high) = low.unzip(high);
            }
            if top < log {
                let twiddle = arith.factor(constants[top]);
                (low, high) = butterfly::<INVERSE, S, W, A>(arith, (low, high), &twiddle);
            }
            if !INVERSE {
                (low, high) = low.zip(high);
                for layer in (0..top).rev() {
                    if layer < log {
                        low = low ^ twist(arith, high, &fixed[layer], constants[layer], narrow);
                        high = high ^ low;
                    }
                    (low, high) = low.zip(high);
                }
            }
            low.store_at(blocks, 2 * number);
            if whole {
                high.store_at(blocks, 2 * number + 1);
            }
            let step = &tables.steps[(number + 1).trailing_zeros() as usize % 32];
            for (constant, step) in constants.iter_mut().zip(step) {
                *constant ^= step;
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
