//! The way from a back end's name to its code.

use alloc::vec::Vec;

use super::{
    maps::{affine, nibble_tables},
    registers::{Simd, SimdKernel},
};
use crate::{Backend, Error};

/// Kernels are most of the time that a build takes. For work on them, `--cfg gf2m_only_avx2` or
/// `--cfg gf2m_only_avx512` leaves the other back ends out.
const fn is_compiled(backend: Backend) -> bool {
    match backend {
        Backend::Avx2 => !cfg!(gf2m_only_avx512),
        Backend::Avx512Gfni => !cfg!(gf2m_only_avx2),
        _ => !cfg!(any(gf2m_only_avx2, gf2m_only_avx512)),
    }
}

/// A back end that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(Backend);

impl Cpu {
    /// Checks that the CPU has `backend`.
    pub fn new(backend: Backend) -> Result<Cpu, Error> {
        let present = match backend {
            _ if !is_compiled(backend) => false,
            Backend::Scalar => true,
            // Tests under an emulator turn the model off: it is slow, and the same on every CPU.
            #[cfg(feature = "_avx512-model")]
            Backend::Avx512Model => std::env::var_os("GF2M_WITHOUT_MODEL").is_none(),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Backend::Neon => true,
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Backend::Simd128 => true,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx2 | Backend::Avx2Gfni | Backend::Avx512Gfni => {
                super::features::Features::detect().allow(backend)
            }
            _ => false,
        };
        if present { Ok(Cpu(backend)) } else { Err(Error::UnavailableBackend { backend }) }
    }

    /// The back end.
    pub fn backend(self) -> Backend {
        self.0
    }

    /// The bytes in a register.
    pub fn lanes(self) -> usize {
        self.run(Describe).lanes
    }

    /// See [`Simd::SLOW_PRODUCT`].
    pub fn has_slow_product(self) -> bool {
        self.run(Describe).slow_product
    }

    /// Runs a kernel. The caller must be neither generic nor inlined into another crate, or the
    /// kernel is compiled there again.
    #[inline(always)]
    pub fn run<K: SimdKernel>(self, kernel: K) -> K::Output {
        #[cfg(gf2m_unoptimized)]
        return super::relay::run(self, kernel);
        #[cfg(not(gf2m_unoptimized))]
        self.run_directly(kernel)
    }

    #[inline(always)]
    pub(super) fn run_directly<K: SimdKernel>(self, kernel: K) -> K::Output {
        use Backend::*;
        match self.0 {
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Neon => super::neon::run(kernel),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Simd128 => super::simd128::run(kernel),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: in `Cpu::new`, `Features::allow` saw AVX2.
            Avx2 if const { is_compiled(Avx2) } => unsafe { super::avx2::run(kernel) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: in `Cpu::new`, `Features::allow` saw AVX2 and GFNI.
            Avx2Gfni if const { is_compiled(Avx2Gfni) } => unsafe { super::avx2::run_gfni(kernel) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: in `Cpu::new`, `Features::allow` saw GFNI and the four parts of AVX-512.
            Avx512Gfni if const { is_compiled(Avx512Gfni) } => unsafe {
                super::avx512::run(kernel)
            },
            Scalar if const { is_compiled(Scalar) } => super::scalar::run(kernel),
            #[cfg(feature = "_avx512-model")]
            Avx512Model if const { is_compiled(Avx512Model) } => super::model::run(kernel),
            _ => unreachable!("`Cpu::new` refuses a back end that is not compiled"),
        }
    }

    /// Appends the maps that make up a linear map between limbs of several bytes, given the image
    /// of each input bit: for each output byte, one map from each input byte.
    pub(crate) fn store_maps(self, images: &[u32], output_bytes: usize, limbs: &mut Vec<u64>) {
        for output in 0..output_bytes {
            for images in images.as_chunks::<8>().0 {
                self.store_map(images.map(|image| (image >> (8 * output)) as u8), limbs);
            }
        }
    }

    /// Appends the stored form of the map on bytes that takes bit i to `images[i]`.
    #[inline]
    pub fn store_map(self, images: [u8; 8], limbs: &mut Vec<u64>) {
        #[cfg(gf2m_unoptimized)]
        let end = limbs.len() + <super::relay::Relay as Simd>::MAP_LIMBS;
        match self.backend() {
            Backend::Scalar => limbs.push(u64::from_le_bytes(images)),
            Backend::Simd128 | Backend::Neon | Backend::Avx2 => limbs.extend(nibble_tables(images)),
            Backend::Avx2Gfni | Backend::Avx512Gfni => limbs.push(affine(images)),
            #[cfg(feature = "_avx512-model")]
            Backend::Avx512Model => limbs.push(affine(images)),
        }
        #[cfg(gf2m_unoptimized)]
        limbs.resize(end, 0);
    }
}

struct Description {
    lanes: usize,
    slow_product: bool,
}

struct Describe;

impl SimdKernel for Describe {
    type Output = Description;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Description {
        Description { lanes: S::LANES, slow_product: S::SLOW_PRODUCT }
    }
}
