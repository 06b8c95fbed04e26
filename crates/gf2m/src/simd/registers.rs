//! What a back end provides, and what a kernel is.

use crate::lines::LANES;

/// Operations on a register of bytes. Holding a value of the type proves that the CPU has them.
///
/// Products are in the byte field, GF(2)\[x\] modulo 0x11B, which is that of `gf2p8mul`.
pub trait Simd: Copy {
    /// A register.
    type Reg: Copy;
    /// A GF(2)-linear map on bytes, ready to apply.
    type Map: Copy;
    /// The bytes in a register: a power of two, at most 64.
    const LANES: usize;
    /// The registers in a line.
    const PARTS: usize = LANES / Self::LANES;
    /// The limbs in a stored map. The sum of two maps is stored as the xor of their limbs.
    const MAP_LIMBS: usize;
    /// Whether [`Simd::mul`] is a single instruction.
    const NATIVE_PRODUCT: bool = false;
    /// Whether [`Simd::mul`] costs as much as many calls of [`Simd::apply`].
    const SLOW_PRODUCT: bool = false;

    /// `byte` in every lane.
    fn splat(self, byte: u8) -> Self::Reg;
    /// Loads the front of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Reg;
    /// Stores to the front of `bytes`.
    fn store(self, bytes: &mut [u8], x: Self::Reg);
    /// The sum in each lane.
    fn xor(self, x: Self::Reg, y: Self::Reg) -> Self::Reg;
    /// The bitwise and.
    fn and(self, x: Self::Reg, y: Self::Reg) -> Self::Reg;
    /// The product in each lane.
    fn mul(self, x: Self::Reg, y: Self::Reg) -> Self::Reg;
    /// The map that multiplies by `byte`.
    fn factor(self, byte: u8) -> Self::Map;
    /// Loads a stored map from the front of `limbs`.
    fn load_map(self, limbs: &[u64]) -> Self::Map;
    /// The sum of two maps.
    fn add_maps(self, x: Self::Map, y: Self::Map) -> Self::Map;
    /// The image of each lane.
    fn apply(self, x: Self::Reg, map: Self::Map) -> Self::Reg;
    /// The sequence x0, y0, x1, y1, … in two registers.
    fn zip(self, x: Self::Reg, y: Self::Reg) -> (Self::Reg, Self::Reg);
    /// The inverse of [`Simd::zip`].
    fn unzip(self, x: Self::Reg, y: Self::Reg) -> (Self::Reg, Self::Reg);
    /// Lane i > 0 is `x[i − 1] + x[i | (i − 1)]`, and lane 0 is the last lane of `carry`.
    /// This is the pattern of multiplication by x in a basis of subspace polynomials.
    fn neighbours(self, x: Self::Reg, carry: Self::Reg) -> Self::Reg;
    /// Bit i is set if lane i is zero.
    fn zeros(self, x: Self::Reg) -> u64;

    /// Runs the body of an [`operation!`](crate::operation) with the back end's features.
    #[inline]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    /// The inverse in each lane, given exactly if [`Simd::NATIVE_PRODUCT`]. Zero gives zero.
    #[inline(always)]
    fn invert(self, _x: Self::Reg) -> Option<Self::Reg> {
        None
    }

    /// One of the shuffles that pair off the 2·[`Simd::LANES`] bytes of two registers in every way.
    ///
    /// Step j takes registers whose lanes hold the bytes i and i + 2^j, to those for j − 1. Step 0
    /// restores the order that the highest step found. Which lane a pair has is the back end's
    /// choice.
    #[inline(always)]
    fn regroup(self, x: Self::Reg, y: Self::Reg, _step: u32) -> (Self::Reg, Self::Reg) {
        self.zip(x, y)
    }

    /// The inverse of [`Simd::regroup`].
    #[inline(always)]
    fn ungroup(self, x: Self::Reg, y: Self::Reg, _step: u32) -> (Self::Reg, Self::Reg) {
        self.unzip(x, y)
    }

    /// The first halves of two registers of 64 bytes, and their second halves. Narrower registers
    /// stay as they are.
    #[inline(always)]
    fn swap_runs(self, x: Self::Reg, y: Self::Reg) -> (Self::Reg, Self::Reg) {
        const { assert!(Self::LANES < LANES) };
        (x, y)
    }

    /// Hints that some memory will be used soon. It need not exist.
    #[inline(always)]
    fn prefetch(self, _byte: *const u8) {}
}

/// A computation on byte vectors. `run` must be `#[inline(always)]`.
pub trait SimdKernel {
    /// The result.
    type Output;
    /// Computes it with one instruction set.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Makes `$body` a function of its own, with the features of the back end `$simd`.
///
/// The compiler then simplifies it once, not in each place that uses it, and inlines it only if it
/// is short. That is what keeps builds quick and kernels small. An unoptimised build inlines none,
/// which keeps its stack frames small.
#[doc(hidden)]
#[macro_export]
macro_rules! operation {
    ($simd:expr, $body:expr) => {
        $crate::raw::Simd::call(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}

/// An [`operation!`](crate::operation) that is never inlined, where a compact kernel matters more
/// than the cost of a call.
#[inline(never)]
pub(crate) fn apart<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    simd.call(body)
}

/// Calls intrinsics that touch no memory, from a method of a back end's token.
#[allow(unused_macros)]
macro_rules! with_token {
    ($token:ident, $body:expr) => {{
        let _: Self = $token;
        // SAFETY: a token is only made in its module's `run`, whose target features cover these
        // intrinsics and which `Cpu::run` calls only after detecting them.
        unsafe { $body }
    }};
}
#[allow(unused_imports)]
pub(super) use with_token;
