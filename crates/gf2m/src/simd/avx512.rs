//! AVX-512 with GFNI.

use core::arch::x86_64::*;

use super::{
    maps::AFFINE_FACTORS,
    registers::{Simd, SimdKernel, with_token},
};

#[derive(Clone, Copy)]
struct Avx512(());

#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
pub(super) fn run<K: SimdKernel>(kernel: K) -> K::Output {
    super::avx2::align_stack();
    kernel.run(Avx512(()))
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
fn call<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// The indices of a two-register byte permutation, from a formula in the lane.
macro_rules! indices {
    (|$lane:ident| $source:expr) => {
        const {
            let mut indices = [0_u8; 64];
            let mut $lane = 0_u8;
            while $lane < 64 {
                indices[$lane as usize] = $source;
                $lane += 1;
            }
            indices
        }
    };
}

impl Avx512 {
    #[inline(always)]
    fn permute(self, x: __m512i, y: __m512i, indices: [u8; 64]) -> __m512i {
        with_token!(self, _mm512_permutex2var_epi8(x, self.load(&indices), y))
    }
}

impl Simd for Avx512 {
    type Reg = __m512i;
    type Map = __m512i;
    const LANES: usize = 64;
    const MAP_LIMBS: usize = 1;
    const NATIVE_PRODUCT: bool = true;

    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        with_token!(self, call(body))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        with_token!(self, _mm512_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: the token proves AVX-512F, and the slice is cut to the 64 bytes that are read.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], x: __m512i) {
        // SAFETY: the token proves AVX-512F, and the slice is cut to the 64 bytes that are written.
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn xor(self, x: __m512i, y: __m512i) -> __m512i {
        with_token!(self, _mm512_xor_si512(x, y))
    }

    #[inline(always)]
    fn and(self, x: __m512i, y: __m512i) -> __m512i {
        with_token!(self, _mm512_and_si512(x, y))
    }

    #[inline(always)]
    fn mul(self, x: __m512i, y: __m512i) -> __m512i {
        with_token!(self, _mm512_gf2p8mul_epi8(x, y))
    }

    #[inline(always)]
    fn invert(self, x: __m512i) -> Option<__m512i> {
        Some(with_token!(self, _mm512_gf2p8affineinv_epi64_epi8::<0>(x, self.factor(1))))
    }

    #[inline(always)]
    fn factor(self, byte: u8) -> __m512i {
        self.load_map(&AFFINE_FACTORS[usize::from(byte)..])
    }

    #[inline(always)]
    fn load_map(self, limbs: &[u64]) -> __m512i {
        with_token!(self, _mm512_set1_epi64(limbs[0] as i64))
    }

    #[inline(always)]
    fn add_maps(self, x: __m512i, y: __m512i) -> __m512i {
        self.xor(x, y)
    }

    #[inline(always)]
    fn apply(self, x: __m512i, map: __m512i) -> __m512i {
        with_token!(self, _mm512_gf2p8affine_epi64_epi8::<0>(x, map))
    }

    #[inline(always)]
    fn zip(self, x: __m512i, y: __m512i) -> (__m512i, __m512i) {
        (
            self.permute(x, y, indices!(|i| i % 2 * 64 + i / 2)),
            self.permute(x, y, indices!(|i| i % 2 * 64 + i / 2 + 32)),
        )
    }

    #[inline(always)]
    fn unzip(self, x: __m512i, y: __m512i) -> (__m512i, __m512i) {
        (self.permute(x, y, indices!(|i| 2 * i)), self.permute(x, y, indices!(|i| 2 * i + 1)))
    }

    #[inline(always)]
    fn neighbours(self, x: __m512i, carry: __m512i) -> __m512i {
        let ahead = indices!(|i| if i == 0 { 64 } else { i | (i - 1) });
        self.xor(
            self.permute(carry, x, indices!(|i| 63 + i)),
            self.permute(x, self.splat(0), ahead),
        )
    }

    #[inline(always)]
    fn zeros(self, x: __m512i) -> u64 {
        with_token!(self, _mm512_testn_epi8_mask(x, x))
    }

    #[inline(always)]
    fn swap_runs(self, x: __m512i, y: __m512i) -> (__m512i, __m512i) {
        with_token!(self, (_mm512_shuffle_i64x2::<0x44>(x, y), _mm512_shuffle_i64x2::<0xEE>(x, y)))
    }

    #[inline(always)]
    fn prefetch(self, byte: *const u8) {
        super::avx2::prefetch(byte);
    }
}
