//! The portable back end: eight bytes in a `u64`.

use super::{
    maps::{exchange, factor_table},
    registers::{Simd, SimdKernel},
};

const ONES: u64 = u64::from_ne_bytes([1; 8]);

static FACTORS: [u64; 256] = factor_table!(u64::from_le_bytes);

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

#[inline(never)]
pub(super) fn run<K: SimdKernel>(kernel: K) -> K::Output {
    kernel.run(Scalar)
}

#[inline(always)]
fn swap_middle_pairs(x: u64) -> u64 {
    exchange(x, 16, 0x0000_0000_FFFF_0000)
}

#[inline(always)]
fn swap_middle_bytes(x: u64) -> u64 {
    exchange(x, 8, 0x0000_FF00_0000_FF00)
}

/// The two low halves, and the two high halves.
#[inline(always)]
fn swap_halves(x: u64, y: u64) -> (u64, u64) {
    (x << 32 >> 32 | y << 32, x >> 32 | y >> 32 << 32)
}

impl Simd for Scalar {
    type Reg = u64;
    type Map = u64;
    const LANES: usize = 8;
    const MAP_LIMBS: usize = 1;

    #[inline(always)]
    fn splat(self, byte: u8) -> u64 {
        u64::from(byte) * ONES
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u64 {
        u64::from_le_bytes(bytes.as_chunks().0[0])
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], x: u64) {
        bytes[..8].copy_from_slice(&x.to_le_bytes());
    }

    #[inline(always)]
    fn xor(self, x: u64, y: u64) -> u64 {
        x ^ y
    }

    #[inline(always)]
    fn and(self, x: u64, y: u64) -> u64 {
        x & y
    }

    // Not inlined: it is long, needs no target feature, and every kernel would repeat it.
    #[inline(never)]
    fn mul(self, x: u64, mut y: u64) -> u64 {
        let mut product = 0;
        for bit in 0..8 {
            product ^= y & (x >> bit & ONES).wrapping_mul(0xFF);
            y = (y << 1 & !ONES) ^ (y >> 7 & ONES).wrapping_mul(0x1B);
        }
        product
    }

    #[inline(always)]
    fn factor(self, byte: u8) -> u64 {
        FACTORS[usize::from(byte)]
    }

    #[inline(always)]
    fn load_map(self, limbs: &[u64]) -> u64 {
        limbs[0]
    }

    #[inline(always)]
    fn add_maps(self, x: u64, y: u64) -> u64 {
        x ^ y
    }

    #[inline(never)]
    fn apply(self, x: u64, columns: u64) -> u64 {
        let mut image = 0;
        for (bit, column) in columns.to_le_bytes().into_iter().enumerate() {
            image ^= (x >> bit & ONES).wrapping_mul(u64::from(column));
        }
        image
    }

    #[inline(always)]
    fn zip(self, x: u64, y: u64) -> (u64, u64) {
        let (x, y) = swap_halves(x, y);
        (swap_middle_bytes(swap_middle_pairs(x)), swap_middle_bytes(swap_middle_pairs(y)))
    }

    #[inline(always)]
    fn unzip(self, x: u64, y: u64) -> (u64, u64) {
        swap_halves(
            swap_middle_pairs(swap_middle_bytes(x)),
            swap_middle_pairs(swap_middle_bytes(y)),
        )
    }

    #[inline(always)]
    fn neighbours(self, x: u64, carry: u64) -> u64 {
        let odd = x & 0xFF00_FF00_FF00_FF00;
        let even = (x >> 8 & 0x00FF_0000_00FF_0000) | (x >> 56 << 32);
        (x << 8 | carry >> 56) ^ odd ^ even
    }

    #[inline(always)]
    fn zeros(self, x: u64) -> u64 {
        let low = 0x7F * ONES;
        let flags = !(((x & low) + low) | x) >> 7 & ONES;
        flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
    }
}
