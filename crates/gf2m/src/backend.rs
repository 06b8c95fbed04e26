//! The names of the instruction sets.

use alloc::{string::String, vec::Vec};
use core::fmt;

/// An instruction set for the vector kernels. Every back end gives the same results.
///
/// A [`Field`](crate::Field) keeps the back end that was [active](Backend::active) when it was
/// built, unless [`Field::with_backend`](crate::Field::with_backend) gives it another.
///
/// ```
/// use gf2m::Backend;
///
/// assert!(Backend::available().any(|backend| backend == Backend::active()));
/// assert_eq!("avx2-gfni".parse(), Ok(Backend::Avx2Gfni));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// `scalar`: portable 64-bit integer code.
    Scalar,
    /// `neon`: AArch64 Advanced SIMD.
    Neon,
    /// `avx2`: x86-64 with AVX2.
    Avx2,
    /// `avx2-gfni`: x86-64 with AVX2 and GFNI.
    Avx2Gfni,
    /// `avx512-gfni`: x86-64 with AVX-512 (F, BW, VL, VBMI) and GFNI.
    Avx512Gfni,
    /// `simd128`: WebAssembly, if it is built with `-C target-feature=+simd128`.
    Simd128,
    /// `avx512-model`: a portable model of `avx512-gfni`, for this workspace's tests.
    #[cfg(feature = "_avx512-model")]
    #[doc(hidden)]
    Avx512Model,
}

/// Slowest first.
pub(crate) const ALL: &[Backend] = &[
    #[cfg(feature = "_avx512-model")]
    Backend::Avx512Model,
    Backend::Scalar,
    Backend::Simd128,
    Backend::Neon,
    Backend::Avx2,
    Backend::Avx2Gfni,
    Backend::Avx512Gfni,
];

impl Backend {
    /// The name that `GF2M_BACKEND` and [`str::parse`] take.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Scalar => "scalar",
            Backend::Neon => "neon",
            Backend::Avx2 => "avx2",
            Backend::Avx2Gfni => "avx2-gfni",
            Backend::Avx512Gfni => "avx512-gfni",
            Backend::Simd128 => "simd128",
            #[cfg(feature = "_avx512-model")]
            Backend::Avx512Model => "avx512-model",
        }
    }

    pub(crate) fn names() -> String {
        let names = ALL.iter().map(|backend| backend.name());
        names.collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
