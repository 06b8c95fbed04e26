//! The lowest layers of a transform, whose operands lie within a pair of registers.
//!
//! A pair of registers holds 2L consecutive elements. After each [`Simd::regroup`] the two are the
//! operands of the next layer down, and after the last they are back in order.
//! [`lane_twiddles`](super::lane_twiddles) gives each lane its twiddle.

use gf2m::raw::{Arith, Kernel, Lanes, Line, Simd};

use super::{
    Domain,
    butterfly::{Direction, Pair, butterfly, step},
    lane_twiddles::{Constants, add},
};
use crate::units::Coset;

/// The layers below the coset's dimension, which a pair of registers must hold.
pub(super) struct InRegister<'a> {
    pub domain: &'a Domain,
    pub data: &'a mut [Line],
    pub coset: Coset,
    pub direction: Direction,
}

impl Kernel for InRegister<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(mut self, arith: A) {
        let narrow = A::TOWER && self.domain.lane_twiddles.narrow;
        // Where a butterfly is a few instructions, a branch or a store beside it would count.
        if const { S::NATIVE_PRODUCT && W <= 2 && (A::TOWER || S::PARTS == 1) }
            && narrow == A::TOWER
        {
            if const { S::PARTS == 1 } && self.data.len() >= 8 * W {
                return self.by_pairs::<4, S, W, A>(arith);
            }
            return self.by_pairs::<2, S, W, A>(arith);
        }
        // Long words spend a third of their time here on plain AVX2, where each layer gets a loop of
        // its own, free of branches.
        if const { S::SLOW_PRODUCT && A::TOWER && W == 2 } && narrow {
            return match self.direction {
                Direction::Forward => self.unrolled(arith, Direction::Forward),
                Direction::Inverse => self.unrolled(arith, Direction::Inverse),
            };
        }
        let spare = &mut Lanes::zero(arith.simd());
        for done in 0..S::LANES.ilog2() + 1 {
            self.next_layer(arith, self.direction, done, narrow, spare);
        }
    }
}

impl InRegister<'_> {
    #[inline(always)]
    fn unrolled<S: Simd, const W: usize, A: Arith<S, W>>(mut self, arith: A, direction: Direction) {
        let spare = &mut Lanes::zero(arith.simd());
        macro_rules! layers {
            ($($done:literal)*) => {$(
                if const { S::LANES >> $done > 0 } {
                    self.next_layer(arith, direction, $done, true, spare);
                }
            )*};
        }
        layers!(0 1 2 3 4 5 6);
    }

    /// Takes all the data through one layer, after `done` others. `spare` partners a lone register.
    #[inline(always)]
    fn next_layer<S: Simd, const W: usize, A: Arith<S, W>>(
        &mut self,
        arith: A,
        direction: Direction,
        done: u32,
        narrow: bool,
        spare: &mut Lanes<S, W>,
    ) {
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let layer = if direction == Direction::Forward { S::LANES.ilog2() - done } else { done };
        let (tables, active) = (&self.domain.lane_twiddles, layer < self.coset.dimension);
        let twist = tables.twist::<S, W>(layer, narrow);
        let mut constant = self.domain.twiddle(layer, self.coset.shift);
        let registers = blocks.len() * S::PARTS;
        for number in 0..registers.div_ceil(2) {
            // Only registers that hold a whole line can be odd in number.
            let lone = S::PARTS == 1 && 2 * number + 1 == registers;
            let mut low = Lanes::load_at(simd, blocks, 2 * number);
            let mut high = if lone { *spare } else { Lanes::load_at(simd, blocks, 2 * number + 1) };
            if direction == Direction::Inverse {
                (low, high) = low.ungroup(high, layer);
            }
            if active {
                butterfly!(direction, low, high, twist.apply(arith, high, constant));
            }
            if direction == Direction::Forward {
                (low, high) = low.regroup(high, layer);
            }
            low.store_at(blocks, 2 * number);
            if lone {
                *spare = high;
            } else {
                high.store_at(blocks, 2 * number + 1);
            }
            constant ^= tables.step(number + 1)[layer as usize];
        }
    }

    /// Takes `G` pairs through all the layers, in registers. A layer waits for the one before it,
    /// so one pair alone would leave the CPU idle.
    #[inline(always)]
    fn by_pairs<const G: usize, S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        match self.direction {
            Direction::Forward => self.in_groups::<G, S, W, A>(arith, Direction::Forward),
            Direction::Inverse => self.in_groups::<G, S, W, A>(arith, Direction::Inverse),
        }
    }

    #[inline(always)]
    fn in_groups<const G: usize, S: Simd, const W: usize, A: Arith<S, W>>(
        self,
        arith: A,
        direction: Direction,
    ) {
        let (simd, blocks) = (arith.simd(), self.data.as_chunks_mut::<W>().0);
        let (top, tables) = (S::LANES.ilog2(), &self.domain.lane_twiddles);
        let (registers, mut next) = (blocks.len() * S::PARTS, tables.at(self.coset.shift));
        let (fixed, layers) = (&tables.fixed.as_chunks().0[..top as usize], self.coset.dimension);
        let mut first = 0;
        while first < registers {
            let mut pairs = [(Lanes::zero(simd), Lanes::zero(simd)); G];
            let mut constants = [next; G];
            for (i, (low, high)) in pairs.iter_mut().enumerate() {
                if first + 2 * i < registers {
                    *low = Lanes::load_at(simd, blocks, first + 2 * i);
                }
                if first + 2 * i + 1 < registers {
                    *high = Lanes::load_at(simd, blocks, first + 2 * i + 1);
                }
                constants[i] = next;
                add(&mut next, tables.step(first / 2 + i + 1));
            }
            // The highest layer has no fixed parts.
            if direction == Direction::Inverse {
                for layer in 0..top {
                    ungroup_all(&mut pairs, layer);
                    if layer < layers {
                        twisted_layer(arith, direction, &mut pairs, fixed, &constants, layer);
                    }
                }
                ungroup_all(&mut pairs, top);
            }
            if top < layers {
                for (pair, constants) in pairs.iter_mut().zip(&constants) {
                    *pair = step(arith, direction, *pair, &arith.factor(constants[top as usize]));
                }
            }
            if direction == Direction::Forward {
                regroup_all(&mut pairs, top);
                for layer in (0..top).rev() {
                    if layer < layers {
                        twisted_layer(arith, direction, &mut pairs, fixed, &constants, layer);
                    }
                    regroup_all(&mut pairs, layer);
                }
            }
            for (i, (low, high)) in pairs.into_iter().enumerate() {
                if first + 2 * i < registers {
                    low.store_at(blocks, first + 2 * i);
                }
                if first + 2 * i + 1 < registers {
                    high.store_at(blocks, first + 2 * i + 1);
                }
            }
            first += 2 * G;
        }
    }
}

#[inline(always)]
fn regroup_all<S: Simd, const W: usize, const G: usize>(pairs: &mut [Pair<S, W>; G], layer: u32) {
    for pair in pairs {
        *pair = pair.0.regroup(pair.1, layer);
    }
}

#[inline(always)]
fn ungroup_all<S: Simd, const W: usize, const G: usize>(pairs: &mut [Pair<S, W>; G], layer: u32) {
    for pair in pairs {
        *pair = pair.0.ungroup(pair.1, layer);
    }
}

/// A layer's butterflies, by products of vectors. In a tower the `fixed` parts must be narrow.
#[inline(always)]
fn twisted_layer<S: Simd, const W: usize, A: Arith<S, W>, const G: usize>(
    arith: A,
    direction: Direction,
    pairs: &mut [Pair<S, W>; G],
    fixed: &[[Line; W]],
    constants: &[Constants; G],
    layer: u32,
) {
    let fixed = Lanes::load(arith.simd(), &fixed[layer as usize], 0);
    for ((low, high), constants) in pairs.iter_mut().zip(constants) {
        let constant = constants[layer as usize];
        butterfly!(
            direction,
            *low,
            *high,
            if const { A::TOWER } {
                arith.mul_narrow(*high, fixed.planes[0], constant)
            } else {
                arith.mul(*high, fixed ^ Lanes::splat(arith.simd(), constant))
            }
        );
    }
}
