//! WebAssembly's 128-bit SIMD. A module cannot ask its engine for it, so this is only built for
//! targets that have it turned on.

use core::arch::wasm32::*;

use super::{
    maps::{factor_table, nibble_tables},
    registers::{Simd, SimdKernel},
};
use crate::byte_field::byte_product;

static FACTORS: [[u64; 4]; 256] = factor_table!(nibble_tables);

#[derive(Clone, Copy)]
struct Simd128;

#[inline(never)]
pub(super) fn run<K: SimdKernel>(kernel: K) -> K::Output {
    kernel.run(Simd128)
}

/// The tables of [`Simd128::mul`]. A byte is a + b·x, for a and b in the subfield of 16 elements,
/// and each of those is a nibble.
struct Subfield {
    /// The map from a byte to a, in the low nibble, and b.
    coordinates: [u64; 4],
    /// The logarithm of each nibble. That of zero stays past every table when others are added.
    logs: [u8; 16],
    /// The powers of the generator, times 1 + x, x + x² and x.
    powers: [[u8; 16]; 3],
}

static SUBFIELD: Subfield = {
    /// It has order 15, and its first four powers stand for the bits of a nibble.
    const GENERATOR: u8 = 0xE1;
    const X: u8 = 2;

    let (mut elements, mut powers) = ([0; 16], [[0; 16]; 3]);
    let mut nibble = 1;
    while nibble < 16 {
        elements[nibble] = byte_product(elements[nibble >> 1], GENERATOR) ^ (nibble as u8 & 1);
        nibble += 1;
    }
    let (mut logs, mut log, mut power) = ([0x40; 16], 0, 1);
    while log < 15 {
        let mut nibble = 0;
        while elements[nibble] != power {
            nibble += 1;
        }
        logs[nibble] = log as u8;
        powers[0][log] = byte_product(power, 1 ^ X);
        powers[1][log] = byte_product(power, X ^ (X * X));
        powers[2][log] = byte_product(power, X);
        (log, power) = (log + 1, byte_product(power, GENERATOR));
    }
    let (mut columns, mut pair) = ([0; 8], 0);
    while pair < 256 {
        let byte = elements[pair & 15] ^ byte_product(elements[pair >> 4], X);
        if byte.is_power_of_two() {
            columns[byte.ilog2() as usize] = pair as u8;
        }
        pair += 1;
    }
    Subfield { coordinates: nibble_tables(columns), logs, powers }
};

impl Simd128 {
    #[inline(always)]
    fn nibbles(self, x: v128) -> [v128; 2] {
        // x86 cannot shift bytes, and engines make a shift of them far longer than this.
        [v128_and(x, self.splat(15)), v128_and(u16x8_shr(x, 4), self.splat(15))]
    }

    /// The logarithms of a, b and a + b, for the byte a + b·x in each lane.
    #[inline(always)]
    fn logs(self, x: v128) -> [v128; 3] {
        let [a, b] = self.nibbles(self.apply(x, self.load_map(&SUBFIELD.coordinates)));
        let logs = self.load(&SUBFIELD.logs);
        [u8x16_swizzle(logs, a), u8x16_swizzle(logs, b), u8x16_swizzle(logs, v128_xor(a, b))]
    }
}

impl Simd for Simd128 {
    type Reg = v128;
    type Map = [v128; 2];
    const LANES: usize = 16;
    const MAP_LIMBS: usize = 4;
    const SLOW_PRODUCT: bool = true;

    #[inline(always)]
    fn splat(self, byte: u8) -> v128 {
        u8x16_splat(byte)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> v128 {
        // SAFETY: the slice is cut to the 16 bytes that are read, and they need no alignment.
        unsafe { v128_load(bytes[..16].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], x: v128) {
        // SAFETY: the slice is cut to the 16 bytes that are written, and they need no alignment.
        unsafe { v128_store(bytes[..16].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn xor(self, x: v128, y: v128) -> v128 {
        v128_xor(x, y)
    }

    #[inline(always)]
    fn and(self, x: v128, y: v128) -> v128 {
        v128_and(x, y)
    }

    /// Karatsuba's three products in the subfield, by logarithms. Shifting and adding would take as
    /// many operations, but the compiler turns them into shifts of bytes.
    #[inline(always)]
    fn mul(self, x: v128, y: v128) -> v128 {
        let (x, y, mut product) = (self.logs(x), self.logs(y), self.splat(0));
        for term in 0..3 {
            let sum = u8x16_add(x[term], y[term]);
            let log = u8x16_min(sum, u8x16_sub(sum, self.splat(15)));
            product = v128_xor(product, u8x16_swizzle(self.load(&SUBFIELD.powers[term]), log));
        }
        product
    }

    #[inline(always)]
    fn factor(self, byte: u8) -> Self::Map {
        self.load_map(&FACTORS[usize::from(byte)])
    }

    #[inline(always)]
    fn load_map(self, limbs: &[u64]) -> Self::Map {
        let tables = limbs[..4].as_ptr().cast::<v128>();
        // SAFETY: both reads lie in the 32 bytes that were cut, and they need no alignment.
        unsafe { [v128_load(tables), v128_load(tables.add(1))] }
    }

    #[inline(always)]
    fn add_maps(self, x: Self::Map, y: Self::Map) -> Self::Map {
        [v128_xor(x[0], y[0]), v128_xor(x[1], y[1])]
    }

    #[inline(always)]
    fn apply(self, x: v128, map: Self::Map) -> v128 {
        let [low, high] = self.nibbles(x);
        v128_xor(u8x16_swizzle(map[0], low), u8x16_swizzle(map[1], high))
    }

    #[inline(always)]
    fn zip(self, x: v128, y: v128) -> (v128, v128) {
        (
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(x, y),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(x, y),
        )
    }

    #[inline(always)]
    fn unzip(self, x: v128, y: v128) -> (v128, v128) {
        (
            u8x16_shuffle::<0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30>(x, y),
            u8x16_shuffle::<1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31>(x, y),
        )
    }

    #[inline(always)]
    fn neighbours(self, x: v128, carry: v128) -> v128 {
        let ahead = u8x16(0x80, 1, 3, 3, 7, 5, 7, 7, 15, 9, 11, 11, 15, 13, 15, 15);
        let before = u8x16_shuffle::<15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30>(
            carry, x,
        );
        v128_xor(before, u8x16_swizzle(x, ahead))
    }

    #[inline(always)]
    fn zeros(self, x: v128) -> u64 {
        u8x16_bitmask(u8x16_eq(x, self.splat(0))).into()
    }
}
