//! AArch64 NEON. This module is only built for targets that always have it.

use core::arch::aarch64::*;

use super::{
    maps::{factor_table, nibble_tables},
    registers::{Simd, SimdKernel, with_token},
};

static FACTORS: [[u64; 4]; 256] = factor_table!(nibble_tables);

#[derive(Clone, Copy)]
struct Neon(());

#[inline(never)]
pub(super) fn run<K: SimdKernel>(kernel: K) -> K::Output {
    kernel.run(Neon(()))
}

impl Simd for Neon {
    type Reg = uint8x16_t;
    type Map = [uint8x16_t; 2];
    const LANES: usize = 16;
    const MAP_LIMBS: usize = 4;

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        with_token!(self, vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: the target has NEON, and the slice is cut to the 16 bytes that are read.
        unsafe { vld1q_u8(bytes[..16].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], x: uint8x16_t) {
        // SAFETY: the target has NEON, and the slice is cut to the 16 bytes that are written.
        unsafe { vst1q_u8(bytes[..16].as_mut_ptr(), x) }
    }

    #[inline(always)]
    fn xor(self, x: uint8x16_t, y: uint8x16_t) -> uint8x16_t {
        with_token!(self, veorq_u8(x, y))
    }

    #[inline(always)]
    fn and(self, x: uint8x16_t, y: uint8x16_t) -> uint8x16_t {
        with_token!(self, vandq_u8(x, y))
    }

    #[inline(always)]
    fn mul(self, x: uint8x16_t, y: uint8x16_t) -> uint8x16_t {
        let (low, overflow) = with_token!(self, {
            let (x, y) = (vreinterpretq_p8_u8(x), vreinterpretq_p8_u8(y));
            let front = vreinterpretq_u8_p16(vmull_p8(vget_low_p8(x), vget_low_p8(y)));
            self.unzip(front, vreinterpretq_u8_p16(vmull_high_p8(x, y)))
        });
        self.xor(low, self.apply(overflow, self.factor(0x1B)))
    }

    #[inline(always)]
    fn factor(self, byte: u8) -> Self::Map {
        self.load_map(&FACTORS[usize::from(byte)])
    }

    #[inline(always)]
    fn load_map(self, limbs: &[u64]) -> Self::Map {
        let bytes = limbs[..4].as_ptr().cast::<u8>();
        // SAFETY: the target has NEON, and both reads lie in the 32 bytes that were cut.
        unsafe { [vld1q_u8(bytes), vld1q_u8(bytes.add(16))] }
    }

    #[inline(always)]
    fn add_maps(self, x: Self::Map, y: Self::Map) -> Self::Map {
        [self.xor(x[0], y[0]), self.xor(x[1], y[1])]
    }

    #[inline(always)]
    fn apply(self, x: uint8x16_t, map: Self::Map) -> uint8x16_t {
        with_token!(self, {
            let low = vqtbl1q_u8(map[0], vandq_u8(x, self.splat(15)));
            self.xor(low, vqtbl1q_u8(map[1], vshrq_n_u8::<4>(x)))
        })
    }

    #[inline(always)]
    fn zip(self, x: uint8x16_t, y: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        with_token!(self, (vzip1q_u8(x, y), vzip2q_u8(x, y)))
    }

    #[inline(always)]
    fn unzip(self, x: uint8x16_t, y: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        with_token!(self, (vuzp1q_u8(x, y), vuzp2q_u8(x, y)))
    }

    #[inline(always)]
    fn neighbours(self, x: uint8x16_t, carry: uint8x16_t) -> uint8x16_t {
        let ahead = self.load(&[0x80, 1, 3, 3, 7, 5, 7, 7, 15, 9, 11, 11, 15, 13, 15, 15]);
        with_token!(self, self.xor(vextq_u8::<15>(carry, x), vqtbl1q_u8(x, ahead)))
    }

    #[inline(always)]
    fn zeros(self, x: uint8x16_t) -> u64 {
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        with_token!(self, {
            let bits = vandq_u8(vceqzq_u8(x), weights);
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        })
    }
}
