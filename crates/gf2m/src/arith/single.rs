//! Single elements inside a kernel, where their latency is what counts.

use super::Arith;
use crate::{
    lines::{LANES, Line, get},
    operation,
    simd::{Lanes, Simd},
    unrolled,
};

/// One element. Where a vector product is quicker than table look-ups it fills a register, and
/// elsewhere it is an integer. The compiler drops the form that is not used.
#[derive(Clone, Copy, Debug)]
pub struct Single<S: Simd, const W: usize, A> {
    arith: A,
    value: u32,
    lanes: Lanes<S, W>,
}

impl<S: Simd, const W: usize, A: Arith<S, W>> Single<S, W, A> {
    const IN_LANES: bool = S::NATIVE_PRODUCT && A::TOWER;

    /// The element with this working form.
    #[inline(always)]
    pub fn new(arith: A, value: u32) -> Self {
        Single { arith, value, lanes: Lanes::splat(arith.simd(), value) }
    }

    /// Element `index`.
    #[inline(always)]
    pub fn load(arith: A, blocks: &[[Line; W]], index: usize) -> Self {
        operation!(arith.simd(), {
            let mut single = Single { arith, value: 0, lanes: Lanes::zero(arith.simd()) };
            if const { Self::IN_LANES } {
                let (simd, block, planes) =
                    (arith.simd(), &blocks[index / LANES], &mut single.lanes.planes);
                unrolled!(plane < W, planes[plane] = simd.splat(block[plane].0[index % LANES]));
            } else {
                single.value = get(blocks, index);
            }
            single
        })
    }

    /// The working form.
    #[inline(always)]
    pub fn value(self) -> u32 {
        if !Self::IN_LANES {
            return self.value;
        }
        let mut block = [[Line::ZERO; W]];
        self.lanes.store(&mut block[0], 0);
        get(&block, 0)
    }

    /// The sum.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Single { value: self.value ^ other.value, lanes: self.lanes ^ other.lanes, ..self }
    }

    /// The product. It waits less for `self` than for `other`.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        if Self::IN_LANES {
            Single { lanes: self.arith.mul(self.lanes, other.lanes), ..self }
        } else {
            Single { value: self.arith.product(self.value, other.value), ..self }
        }
    }

    /// The inverse. Zero gives zero.
    #[inline(always)]
    pub fn inverse(self) -> Self {
        if const { Self::IN_LANES }
            && let Some(lanes) = self.arith.invert(self.lanes)
        {
            return Single { lanes, ..self };
        }
        Single { value: self.arith.inverse(self.value), ..self }
    }

    /// What [`Single::scale`] needs prepared.
    #[inline(always)]
    pub fn factor(self) -> A::Factor {
        self.arith.factor(if Self::IN_LANES { 0 } else { self.value })
    }

    /// Each lane times the element.
    #[inline(always)]
    pub fn scale(self, x: Lanes<S, W>, factor: &A::Factor) -> Lanes<S, W> {
        if Self::IN_LANES { self.arith.mul(x, self.lanes) } else { self.arith.scale(x, factor) }
    }
}
