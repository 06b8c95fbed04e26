//! The twiddles of the layers whose butterflies lie [within registers](super::in_register).
//!
//! A twiddle is linear in its point. So in each layer, a lane's twiddle is a *constant* for the
//! pair of registers, plus a *fixed* part that is a sum of one term for each set bit of the lane's
//! number. In layer j of registers of 2^l lanes, only the lowest l − j bits have a term.

use alloc::vec::Vec;
use core::array::from_fn;

use gf2m::raw::{
    Arith, FieldOps, LANES, LOG_LANES, LaneMap, Lanes, Line, LinearMap, Simd, Working,
};

use crate::units::PointIndex;

/// The layers within a pair of blocks, rounded up to fill a register of twiddles.
pub(super) const MAX_LAYERS: usize = 8;

/// A twiddle for each layer.
pub(super) type Constants = [Working; MAX_LAYERS];

/// For each bit, the lanes whose numbers have it.
static LANE_BITS: [Line; LOG_LANES as usize] = {
    let (mut masks, mut index) = ([Line::ZERO; LOG_LANES as usize], 0);
    while index < LOG_LANES as usize * LANES {
        let (bit, lane) = (index / LANES, index % LANES);
        masks[bit].0[lane] = (lane as u8 >> bit & 1).wrapping_neg();
        index += 1;
    }
    masks
};

#[derive(Debug)]
pub(super) struct LaneTwiddles {
    /// For each layer, the term of each bit.
    terms: [[Working; MAX_LAYERS]; MAX_LAYERS],
    /// Whether every term lies in the byte field of a tower, as in a Cantor basis.
    narrow: bool,
    /// A block for each layer, whose first register is the fixed parts.
    fixed: Vec<Line>,
    /// For each layer, multiplication by each term. Empty if they are narrow or products are quick.
    term_maps: Vec<Vec<LaneMap>>,
    /// What each layer's constant gains from one pair to the next, by the trailing zeros of the
    /// next one's number.
    steps: [Constants; 32],
    /// The constants at each basis vector.
    vectors: [Constants; 32],
}

impl LaneTwiddles {
    /// `twiddles` maps a point's index to its twiddle, for each layer.
    pub fn new(ops: &FieldOps, bits: u32, twiddles: &[LinearMap]) -> Self {
        let layers = ops.cpu().lanes().ilog2() as usize;
        let term = |layer: usize, bit: usize| {
            if layer + bit < layers { twiddles[layer].apply(2 << (layer + bit)) } else { 0 }
        };
        let terms: [[Working; MAX_LAYERS]; MAX_LAYERS] =
            from_fn(|layer| from_fn(|bit| term(layer, bit)));
        let narrow = bits.is_power_of_two() && terms.as_flattened().iter().all(|&term| term < 256);
        let mut fixed = Vec::with_capacity(layers * ops.planes());
        let mut term_maps = Vec::new();
        for (layer, terms) in terms[..layers].iter().enumerate() {
            let sums = LinearMap::new(*terms);
            fixed.extend(ops.collect((0..LANES as u32).map(|lane| sums.apply(lane))));
            if ops.cpu().has_slow_product() && !narrow {
                let map = |&term: &Working| {
                    let images = (0..bits).map(|bit| ops.mul(1 << bit, term));
                    LaneMap::new(&LinearMap::new(images), ops.cpu(), ops.planes())
                };
                term_maps.push(terms[..layers - layer].iter().map(map).collect());
            }
        }
        let at = |index: PointIndex| from_fn(|layer| twiddles[layer].apply(index));
        let steps = from_fn(|zeros| at(u32::MAX >> (31 - zeros) << (layers + 1)));
        LaneTwiddles {
            terms,
            narrow,
            fixed,
            term_maps,
            steps,
            vectors: from_fn(|bit| at(1 << bit)),
        }
    }

    /// The constants of the pair whose first point has this index.
    #[inline(always)]
    pub fn at(&self, mut index: PointIndex) -> Constants {
        let mut constants = [0; MAX_LAYERS];
        while index != 0 {
            add(&mut constants, &self.vectors[index.trailing_zeros() as usize]);
            index &= index - 1;
        }
        constants
    }

    /// From the constants of the pair before it to those of pair `number`.
    #[inline(always)]
    pub fn advance(&self, constants: &mut Constants, number: usize) {
        add(constants, &self.steps[number.trailing_zeros() as usize % 32]);
    }

    /// Each lane times its twiddle in `layer`.
    #[inline(always)]
    pub fn twist<S: Simd, const W: usize, A: Arith<S, W>>(
        &self,
        arith: A,
        x: Lanes<S, W>,
        layer: usize,
        constant: Working,
    ) -> Lanes<S, W> {
        let (simd, narrow) = (arith.simd(), A::TOWER && self.narrow);
        // In GF(2^32) a narrow product of vectors is spread over four planes, and is cheap enough.
        if !S::SLOW_PRODUCT || (narrow && W > 2) {
            let fixed = Lanes::load(simd, &self.fixed.as_chunks::<W>().0[layer], 0);
            return match narrow {
                true => arith.mul_narrow(x, fixed.planes[0], constant),
                false => arith.mul(x, fixed ^ Lanes::splat(simd, constant)),
            };
        }
        // A few products with constants, each kept in half the lanes, cost less than one of
        // vectors.
        let mut sum = arith.scale(x, &arith.factor(constant));
        let masks = &LANE_BITS[..S::LANES.ilog2() as usize - layer];
        if narrow {
            for (mask, &term) in masks.iter().zip(&self.terms[layer]) {
                let (mut product, factor) = (x, simd.factor(term as u8));
                for plane in &mut product.planes {
                    *plane = simd.apply(*plane, factor);
                }
                sum = sum ^ product.masked(simd.load(&mask.0));
            }
        } else {
            for (mask, map) in masks.iter().zip(&self.term_maps[layer]) {
                sum = sum ^ map.apply_lanes(x).masked(simd.load(&mask.0));
            }
        }
        sum
    }
}

#[inline(always)]
fn add(sum: &mut Constants, term: &Constants) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum ^= term;
    }
}
