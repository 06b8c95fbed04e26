//! Byte vectors: all that differs between instruction sets, and all the `unsafe` code.
//!
//! A kernel is written once over [`Simd`], marked `#[inline(always)]` throughout, and compiled
//! into one `#[target_feature]` function for each back end. It must not put vector operations in a
//! closure, which would be compiled without the features.
//!
//! Kernels are most of the time that a build takes. `--cfg gf2m_only_avx2` compiles them for that
//! one back end, as an aid while developing.

#![cfg_attr(gf2m_only_avx2, allow(dead_code))]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod lanes;
mod maps;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod scalar;

pub use lanes::Lanes;

use crate::{Backend, Error, lines::LANES};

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

    /// `byte` in every lane.
    fn splat(self, byte: u8) -> Self::Reg;
    /// Loads the front of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Reg;
    /// Stores to the front of `bytes`.
    fn store(self, bytes: &mut [u8], x: Self::Reg);
    /// The sum in each lane.
    fn xor(self, x: Self::Reg, y: Self::Reg) -> Self::Reg;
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

    /// The inverse in each lane, given exactly if [`Simd::NATIVE_PRODUCT`]. Zero gives zero.
    #[inline(always)]
    fn invert(self, _x: Self::Reg) -> Option<Self::Reg> {
        None
    }

    /// Loads register `part` of a line that is stored as bytes 0 to 31 and 64 to 95 of `bytes`.
    #[inline(always)]
    fn load_split(self, bytes: &[u8], part: usize) -> Self::Reg {
        let lane = part * Self::LANES;
        self.load(&bytes[lane + (lane & 32)..])
    }

    /// The inverse of [`Simd::load_split`].
    #[inline(always)]
    fn store_split(self, bytes: &mut [u8], part: usize, x: Self::Reg) {
        let lane = part * Self::LANES;
        self.store(&mut bytes[lane + (lane & 32)..], x);
    }

    /// Hints that the memory `offset` bytes past `byte` will be used soon. It need not exist.
    #[inline(always)]
    fn prefetch(self, _byte: &u8, _offset: usize) {}
}

/// A computation on byte vectors. `run` must be `#[inline(always)]`.
pub trait SimdKernel {
    /// The result.
    type Output;
    /// Computes it with one instruction set.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// A back end that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(Backend);

impl Cpu {
    /// Checks that the CPU has `backend`.
    pub fn new(backend: Backend) -> Result<Cpu, Error> {
        let present = match backend {
            Backend::Scalar => !cfg!(gf2m_only_avx2),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Backend::Neon => true,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx2 => avx2::is_present(false),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(gf2m_only_avx2)))]
            Backend::Avx2Gfni => avx2::is_present(true),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(gf2m_only_avx2)))]
            Backend::Avx512Gfni => avx512::is_present(),
            _ => false,
        };
        if present { Ok(Cpu(backend)) } else { Err(Error::UnavailableBackend { backend }) }
    }

    /// The back end.
    pub fn backend(self) -> Backend {
        self.0
    }

    /// Runs a kernel.
    #[inline(always)]
    pub fn run<K: SimdKernel>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Backend::Neon => neon::run(kernel),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: `Cpu::new` saw `avx2::is_present(false)`.
            Backend::Avx2 => unsafe { avx2::run(kernel) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(gf2m_only_avx2)))]
            // SAFETY: `Cpu::new` saw `avx2::is_present(true)`.
            Backend::Avx2Gfni => unsafe { avx2::run_gfni(kernel) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(gf2m_only_avx2)))]
            // SAFETY: `Cpu::new` saw `avx512::is_present()`.
            Backend::Avx512Gfni => unsafe { avx512::run(kernel) },
            #[cfg(not(gf2m_only_avx2))]
            Backend::Scalar => scalar::run(kernel),
            _ => unreachable!("`Cpu::new` refuses a back end that is not compiled"),
        }
    }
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
use with_token;
