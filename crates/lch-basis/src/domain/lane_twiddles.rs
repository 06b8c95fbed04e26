//! The twiddles of the layers whose butterflies lie [within registers](super::in_register).
//!
//! A twiddle is linear in its point. So in each layer, a lane's twiddle is a *constant* for the
//! pair of registers, plus a *fixed* part: that of the lane's place within the pair. In layer j the
//! fixed part is a sum of *terms*, one for each set bit of the place above bit j.

use alloc::vec::Vec;
use core::array::from_fn;

use gf2m::raw::{
    Arith, FieldOps, LANES, Lanes, Line, LinearMap, Simd, SimdKernel, Working, zeroed,
};

use crate::units::PointIndex;

/// The layers within a pair of blocks, rounded up to fill a register of twiddles.
pub(super) const MAX_LAYERS: usize = 8;

/// A twiddle for each layer.
pub(super) type Constants = [Working; MAX_LAYERS];

/// Finds, for each layer, the place within its pair of each lane's lower operand.
struct Places;

impl SimdKernel for Places {
    type Output = [Line; MAX_LAYERS];

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (mut places, order) = ([Line::ZERO; MAX_LAYERS], from_fn::<u8, 128, _>(|i| i as u8));
        let mut pair = (simd.load(&order), simd.load(&order[S::LANES..]));
        for layer in (0..S::LANES.ilog2() + 1).rev() {
            simd.store(&mut places[layer as usize].0, pair.0);
            pair = simd.regroup(pair.0, pair.1, layer);
        }
        places
    }
}

#[derive(Debug)]
pub(super) struct LaneTwiddles {
    /// The layers within a pair of registers.
    layers: u32,
    /// Whether every term lies in the byte field of a tower, as in a Cantor basis.
    pub narrow: bool,
    /// A block for each layer, whose first register is the fixed parts.
    pub fixed: Vec<Line>,
    /// If products are slow: for each layer, the stored multiplication by each term. That is one
    /// map for all planes if they are narrow, and otherwise a matrix.
    terms: [Vec<u64>; MAX_LAYERS],
    /// Likewise, for each term, the lanes that have it.
    masks: [Vec<Line>; MAX_LAYERS],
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
        let term = |layer: usize, bit: usize| twiddles[layer].apply(1 << bit);
        let is_narrow = |layer| (layer + 1..layers + 1).all(|bit| term(layer, bit) < 256);
        let narrow = bits.is_power_of_two() && (0..layers).all(is_narrow);
        let (places, slow) = (ops.cpu().run(Places), ops.cpu().has_slow_product());
        let mut fixed = zeroed((layers + 1) * ops.planes());
        let mut terms = [const { Vec::new() }; MAX_LAYERS];
        let mut masks = [const { Vec::new() }; MAX_LAYERS];
        for layer in 0..layers {
            for (lane, &place) in places[layer].0.iter().enumerate() {
                ops.set(&mut fixed, layer * LANES + lane, twiddles[layer].apply(place.into()));
            }
            for bit in (layer + 1..layers + 1).filter(|_| slow) {
                let planes = if narrow { 1 } else { ops.planes() };
                store_product(ops, term(layer, bit), planes, &mut terms[layer]);
                masks[layer]
                    .push(Line(places[layer].0.map(|place| (place >> bit & 1).wrapping_neg())));
            }
        }
        let at = |index: PointIndex| from_fn(|layer| twiddles[layer].apply(index));
        let steps = from_fn(|zeros| at(u32::MAX >> (31 - zeros) << (layers + 1)));
        LaneTwiddles {
            layers: layers as u32 + 1,
            narrow,
            fixed,
            terms,
            masks,
            steps,
            vectors: from_fn(|bit| at(1 << bit)),
        }
    }

    /// The number of layers whose operands lie within a pair of registers.
    pub fn layers(&self) -> u32 {
        self.layers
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

    /// What the constants gain from the pair before it to pair `number`.
    #[inline(always)]
    pub fn step(&self, number: usize) -> &Constants {
        &self.steps[number.trailing_zeros() as usize % 32]
    }

    /// The fixed parts of a layer. `narrow` is the field of that name, which a caller may know as
    /// a constant.
    #[inline(always)]
    pub fn twist<S: Simd, const W: usize>(&self, layer: u32, narrow: bool) -> Twist<'_> {
        let count = if S::SLOW_PRODUCT { (S::LANES.ilog2() - layer) as usize } else { 0 };
        let limbs = if narrow { S::MAP_LIMBS } else { W * W * S::MAP_LIMBS };
        Twist {
            narrow,
            layer,
            masks: &self.masks[layer as usize][..count],
            fixed: &self.fixed[layer as usize * W..][..W],
            terms: &self.terms[layer as usize][..count * limbs],
        }
    }
}

/// Appends the matrix that multiplies the lowest `planes` by `constant`.
fn store_product(ops: &FieldOps, constant: Working, planes: usize, limbs: &mut Vec<u64>) {
    let mut images = [0; 32];
    // A tower's working forms use every bit of their planes.
    for bit in 0..if ops.bits().is_power_of_two() { 8 * planes as u32 } else { ops.bits() } {
        images[bit as usize] = ops.mul(1 << bit, constant);
    }
    for index in 0..planes * planes {
        let (output, input) = (index / planes, index % planes);
        ops.cpu().store_map(from_fn(|bit| (images[8 * input + bit] >> (8 * output)) as u8), limbs);
    }
}

/// The fixed parts of one layer's twiddles.
pub(super) struct Twist<'a> {
    layer: u32,
    narrow: bool,
    /// For each term, the lanes that have it.
    masks: &'a [Line],
    fixed: &'a [Line],
    terms: &'a [u64],
}

impl Twist<'_> {
    /// Each lane times its fixed part plus `constant`.
    #[inline(always)]
    pub fn apply<S: Simd, const W: usize, A: Arith<S, W>>(
        &self,
        arith: A,
        x: Lanes<S, W>,
        constant: Working,
    ) -> Lanes<S, W> {
        let (simd, narrow) = (arith.simd(), A::TOWER && self.narrow);
        if !S::SLOW_PRODUCT && self.layer < S::LANES.ilog2() {
            let fixed = Lanes::load_at(simd, self.fixed.as_chunks().0, 0);
            return match narrow {
                true => arith.mul_narrow(x, fixed.planes[0], constant),
                false => arith.mul(x, fixed ^ Lanes::splat(simd, constant)),
            };
        }
        // A few products with constants, each kept in half the lanes, cost less than one of
        // vectors.
        let mut sum = arith.scale(x, &arith.factor(constant));
        if const { !S::SLOW_PRODUCT } {
            return sum;
        }
        if narrow {
            for (mask, term) in self.masks.iter().zip(self.terms.chunks_exact(S::MAP_LIMBS)) {
                let (mut product, map) = (x, simd.load_map(term));
                for plane in &mut product.planes {
                    *plane = simd.apply(*plane, map);
                }
                sum = sum ^ product.masked(simd.load(&mask.0));
            }
        } else {
            let terms = self.terms.chunks_exact(W * W * S::MAP_LIMBS);
            for (mask, term) in self.masks.iter().zip(terms) {
                sum = sum ^ x.map(&Lanes::load_matrix(simd, term)).masked(simd.load(&mask.0));
            }
        }
        sum
    }
}

#[inline(always)]
pub(super) fn add(sum: &mut Constants, term: &Constants) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum ^= term;
    }
}
