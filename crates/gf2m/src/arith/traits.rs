//! What a kernel may ask of a field.

use crate::simd::{Lanes, Simd};

/// One element in its working form.
pub type Working = u32;

/// Multiplication of vectors of `W` planes by constants.
pub trait Scale<S: Simd, const W: usize>: Copy {
    /// A constant, prepared for [`Scale::scale`].
    type Factor: Copy;
    /// The token of the instruction set.
    fn simd(self) -> S;
    /// Prepares a constant.
    fn factor(self, constant: Working) -> Self::Factor;
    /// Each lane times the constant.
    fn scale(self, x: Lanes<S, W>, factor: &Self::Factor) -> Lanes<S, W>;
}

/// All the arithmetic of one field, for kernels.
pub trait Arith<S: Simd, const W: usize>: Scale<S, W> {
    /// Whether the values below 256 are the byte field, and each plane is a coordinate over it.
    const TOWER: bool;
    /// The product in each lane.
    fn mul(self, x: Lanes<S, W>, y: Lanes<S, W>) -> Lanes<S, W>;
    /// x·(narrow + constant), where the lanes of `narrow` are below 256. In a tower this is
    /// cheaper than [`Arith::mul`].
    #[inline(always)]
    fn mul_narrow(self, x: Lanes<S, W>, narrow: S::Reg, constant: Working) -> Lanes<S, W> {
        let mut y = Lanes::splat(self.simd(), constant);
        y.planes[0] = self.simd().xor(y.planes[0], narrow);
        self.mul(x, y)
    }
    /// The inverse in each lane, where the CPU has an instruction for it. Zero gives zero.
    #[inline(always)]
    fn invert(self, _x: Lanes<S, W>) -> Option<Lanes<S, W>> {
        None
    }
    /// The product of two elements.
    fn product(self, a: Working, b: Working) -> Working;
    /// The inverse of an element. Zero gives zero.
    fn inverse(self, a: Working) -> Working;
}

/// A computation in a field. `run` must be `#[inline(always)]`.
pub trait Kernel {
    /// The result.
    type Output;
    /// Computes it with one instruction set and one form of arithmetic.
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Self::Output;
}
