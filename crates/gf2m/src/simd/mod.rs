//! Byte vectors: all that differs between instruction sets, and every intrinsic.
//!
//! A kernel is written once over [`Simd`], marked `#[inline(always)]` throughout, and compiled
//! into one `#[target_feature]` function for each back end. It must not put vector operations in a
//! closure, which would be compiled without the features, except through
//! [`operation!`](crate::operation).

// Each module uses only those before it.
mod registers;
mod lanes;
mod maps;
mod scalar;
#[cfg(any(test, feature = "_avx512-model"))]
mod model;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod features;
mod cpu;
#[cfg(any(test, gf2m_unoptimized))]
mod relay;
#[cfg(test)]
mod tests;

pub use cpu::Cpu;
pub use lanes::Lanes;
pub(crate) use registers::apart;
pub use registers::{Simd, SimdKernel};
pub(crate) use scalar::Scalar;
