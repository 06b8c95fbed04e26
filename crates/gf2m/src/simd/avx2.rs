//! AVX2, with GFNI or without.

use core::arch::x86_64::*;

use super::{
    maps::{AFFINE_FACTORS, factor_table, nibble_tables},
    registers::{Simd, SimdKernel, with_token},
};
use crate::{operation, unrolled};

static NIBBLE_FACTORS: [[u64; 4]; 256] = factor_table!(nibble_tables);
static EVENS_FIRST: [u64; 2] = [0x0E0C_0A08_0604_0200, 0x0F0D_0B09_0705_0301];

#[derive(Clone, Copy)]
struct Avx2<const GFNI: bool>(());

#[inline(never)]
#[target_feature(enable = "avx2")]
pub(super) fn run<K: SimdKernel>(kernel: K) -> K::Output {
    align_stack();
    kernel.run(Avx2::<false>(()))
}

#[inline(never)]
#[target_feature(enable = "avx2,gfni")]
pub(super) fn run_gfni<K: SimdKernel>(kernel: K) -> K::Output {
    align_stack();
    kernel.run(Avx2::<true>(()))
}

#[inline]
#[target_feature(enable = "avx2")]
fn call<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline]
#[target_feature(enable = "avx2,gfni")]
fn call_gfni<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Makes the compiler align the caller's frame. Otherwise spilled registers straddle cache lines.
#[inline(always)]
pub(super) fn align_stack() {
    core::hint::black_box(&core::mem::MaybeUninit::<crate::lines::Line>::uninit());
}

#[inline(always)]
pub(super) fn prefetch(byte: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch has no effect but on speed.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(byte.cast()) }
}

impl<const GFNI: bool> Avx2<GFNI> {
    /// The same 16 bytes in both halves.
    #[inline(always)]
    fn table(self, limbs: &[u64]) -> __m256i {
        // SAFETY: the token proves AVX2, and the slice is cut to the 16 bytes that are read.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(limbs[..2].as_ptr().cast())) }
    }

    /// Permutes the bytes of each half. An index of 0x80 gives zero.
    #[inline(always)]
    fn shuffle(self, x: __m256i, indices: [u8; 16]) -> __m256i {
        let indices = u128::from_le_bytes(indices);
        let indices = self.table(&[indices as u64, (indices >> 64) as u64]);
        with_token!(self, _mm256_shuffle_epi8(x, indices))
    }

    /// [`Simd::zip`] on the low halves, and on the high ones.
    #[inline(always)]
    fn zip_halves(self, x: __m256i, y: __m256i) -> (__m256i, __m256i) {
        operation!(
            self,
            with_token!(self, (_mm256_unpacklo_epi8(x, y), _mm256_unpackhi_epi8(x, y)))
        )
    }

    /// The inverse of [`Avx2::zip_halves`].
    #[inline(always)]
    fn unzip_halves(self, x: __m256i, y: __m256i) -> (__m256i, __m256i) {
        // A static of another crate is opaque to the compiler. It would turn known indices into
        // twice as many shuffles.
        operation!(self, {
            let indices = self.table(&EVENS_FIRST);
            with_token!(self, {
                let (x, y) = (_mm256_shuffle_epi8(x, indices), _mm256_shuffle_epi8(y, indices));
                (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y))
            })
        })
    }

    /// The two low halves, and the two high halves.
    #[inline(always)]
    fn swap_halves(self, x: __m256i, y: __m256i) -> (__m256i, __m256i) {
        with_token!(self, {
            let low = _mm256_permute2x128_si256::<0x20>(x, y);
            (low, _mm256_permute2x128_si256::<0x31>(x, y))
        })
    }

    /// Shift and add over four bits, for both nibbles of `x` at once. Products with the same `y`
    /// share its doublings.
    #[inline(always)]
    fn mul_by_bits(self, x: __m256i, mut y: __m256i) -> __m256i {
        operation!(self, {
            with_token!(self, {
                let nibbles = [x, _mm256_srli_epi16::<4>(x)];
                let mut sums = [self.splat(0); 2];
                unrolled!(bit < 4, {
                    unrolled!(half < 2, {
                        let selector = _mm256_and_si256(nibbles[half], self.splat(1 << bit));
                        sums[half] = self.xor(sums[half], _mm256_sign_epi8(y, selector));
                    });
                    let overflow = _mm256_cmpgt_epi8(self.splat(0), y);
                    let reduction = _mm256_and_si256(overflow, self.splat(0x1B));
                    y = self.xor(_mm256_add_epi8(y, y), reduction);
                });
                self.xor(sums[0], self.apply(sums[1], self.factor(0x10)))
            })
        })
    }
}

impl<const GFNI: bool> Simd for Avx2<GFNI> {
    type Reg = __m256i;
    /// The matrix twice, or the two nibble tables.
    type Map = [__m256i; 2];
    const LANES: usize = 32;
    const MAP_LIMBS: usize = if GFNI { 1 } else { 4 };
    const NATIVE_PRODUCT: bool = GFNI;
    const SLOW_PRODUCT: bool = !GFNI;

    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        with_token!(self, if GFNI { call_gfni(body) } else { call(body) })
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        with_token!(self, _mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: the token proves AVX2, and the slice is cut to the 32 bytes that are read.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], x: __m256i) {
        // SAFETY: the token proves AVX2, and the slice is cut to the 32 bytes that are written.
        unsafe { _mm256_storeu_si256(bytes[..32].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn xor(self, x: __m256i, y: __m256i) -> __m256i {
        with_token!(self, _mm256_xor_si256(x, y))
    }

    #[inline(always)]
    fn and(self, x: __m256i, y: __m256i) -> __m256i {
        with_token!(self, _mm256_and_si256(x, y))
    }

    #[inline(always)]
    fn mul(self, x: __m256i, y: __m256i) -> __m256i {
        if GFNI { with_token!(self, _mm256_gf2p8mul_epi8(x, y)) } else { self.mul_by_bits(x, y) }
    }

    #[inline(always)]
    fn invert(self, x: __m256i) -> Option<__m256i> {
        if !GFNI {
            return None;
        }
        Some(with_token!(self, _mm256_gf2p8affineinv_epi64_epi8::<0>(x, self.factor(1)[0])))
    }

    #[inline(always)]
    fn factor(self, byte: u8) -> Self::Map {
        operation!(self, {
            if GFNI {
                self.load_map(&AFFINE_FACTORS[usize::from(byte)..])
            } else {
                self.load_map(&NIBBLE_FACTORS[usize::from(byte)])
            }
        })
    }

    #[inline(always)]
    fn load_map(self, limbs: &[u64]) -> Self::Map {
        operation!(self, {
            if GFNI {
                [with_token!(self, _mm256_set1_epi64x(limbs[0] as i64)); 2]
            } else {
                [self.table(limbs), self.table(&limbs[2..])]
            }
        })
    }

    #[inline(always)]
    fn add_maps(self, x: Self::Map, y: Self::Map) -> Self::Map {
        [self.xor(x[0], y[0]), self.xor(x[1], y[1])]
    }

    #[inline(always)]
    fn apply(self, x: __m256i, map: Self::Map) -> __m256i {
        operation!(self, {
            if GFNI {
                return with_token!(self, _mm256_gf2p8affine_epi64_epi8::<0>(x, map[0]));
            }
            with_token!(self, {
                let low = _mm256_and_si256(x, self.splat(15));
                let high = _mm256_and_si256(_mm256_srli_epi16::<4>(x), self.splat(15));
                self.xor(_mm256_shuffle_epi8(map[0], low), _mm256_shuffle_epi8(map[1], high))
            })
        })
    }

    #[inline(always)]
    fn zip(self, x: __m256i, y: __m256i) -> (__m256i, __m256i) {
        let (x, y) = self.zip_halves(x, y);
        self.swap_halves(x, y)
    }

    #[inline(always)]
    fn unzip(self, x: __m256i, y: __m256i) -> (__m256i, __m256i) {
        let (x, y) = self.swap_halves(x, y);
        self.unzip_halves(x, y)
    }

    /// Only the first and last steps cross between the halves.
    #[inline(always)]
    fn regroup(self, x: __m256i, y: __m256i, step: u32) -> (__m256i, __m256i) {
        let (x, y) = if step < 5 { self.zip_halves(x, y) } else { (x, y) };
        if matches!(step, 0 | 5) { self.swap_halves(x, y) } else { (x, y) }
    }

    #[inline(always)]
    fn ungroup(self, x: __m256i, y: __m256i, step: u32) -> (__m256i, __m256i) {
        let (x, y) = if matches!(step, 0 | 5) { self.swap_halves(x, y) } else { (x, y) };
        if step < 5 { self.unzip_halves(x, y) } else { (x, y) }
    }

    #[inline(always)]
    fn neighbours(self, x: __m256i, carry: __m256i) -> __m256i {
        operation!(self, {
            let ahead = [0x80, 1, 3, 3, 7, 5, 7, 7, 15, 9, 11, 11, 15, 13, 15, 15];
            with_token!(self, {
                // Lane 16 takes lane 31 as well as lane 15, so the former joins the carry.
                let high = _mm256_blend_epi32::<0x0F>(x, self.splat(0));
                let before = self.xor(_mm256_permute2x128_si256::<0x21>(carry, x), high);
                self.xor(_mm256_alignr_epi8::<15>(x, before), self.shuffle(x, ahead))
            })
        })
    }

    #[inline(always)]
    fn zeros(self, x: __m256i) -> u64 {
        let mask = with_token!(self, _mm256_movemask_epi8(_mm256_cmpeq_epi8(x, self.splat(0))));
        u64::from(mask as u32)
    }

    #[inline(always)]
    fn prefetch(self, byte: *const u8) {
        prefetch(byte);
    }
}
