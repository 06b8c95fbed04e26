//! A portable model of the GFNI back ends, for tests: each operation by its definition.
//!
//! At 64 bytes a register it stands in for `avx512-gfni`, with the same constants and stored maps.
//! So kernels take the same paths on it, on any CPU.

use core::array::from_fn;

use super::{maps::AFFINE_FACTORS, registers::Simd};
use crate::byte_field::byte_product;

/// Registers of `N` bytes.
#[derive(Clone, Copy)]
pub(super) struct Model<const N: usize>;

#[cfg(feature = "_avx512-model")]
#[inline(never)]
pub(super) fn run<K: super::registers::SimdKernel>(kernel: K) -> K::Output {
    kernel.run(Model::<64>)
}

static INVERSES: [u8; 256] = {
    // 3 generates the byte field, and 0xF6 is its inverse.
    let (mut inverses, mut power, mut inverse, mut exponent) = ([0; 256], 1, 1, 0);
    while exponent < 255 {
        inverses[power as usize] = inverse;
        (power, inverse) = (byte_product(power, 3), byte_product(inverse, 0xF6));
        exponent += 1;
    }
    inverses
};

// The longer operations are not inlined, which keeps the tests' build short.
impl<const N: usize> Simd for Model<N> {
    type Reg = [u8; N];
    /// The matrix of `gf2p8affine`.
    type Map = u64;
    const LANES: usize = N;
    const MAP_LIMBS: usize = 1;
    const NATIVE_PRODUCT: bool = true;

    fn splat(self, byte: u8) -> [u8; N] {
        [byte; N]
    }

    fn load(self, bytes: &[u8]) -> [u8; N] {
        bytes.as_chunks().0[0]
    }

    fn store(self, bytes: &mut [u8], x: [u8; N]) {
        bytes[..N].copy_from_slice(&x);
    }

    #[inline(never)]
    fn xor(self, x: [u8; N], y: [u8; N]) -> [u8; N] {
        from_fn(|i| x[i] ^ y[i])
    }

    fn and(self, x: [u8; N], y: [u8; N]) -> [u8; N] {
        from_fn(|i| x[i] & y[i])
    }

    #[inline(never)]
    fn mul(self, x: [u8; N], mut y: [u8; N]) -> [u8; N] {
        let mut product = [0; N];
        for bit in 0..8 {
            for i in 0..N {
                product[i] ^= if x[i] & 1 << bit != 0 { y[i] } else { 0 };
                y[i] = y[i] << 1 ^ if y[i] >= 0x80 { 0x1B } else { 0 };
            }
        }
        product
    }

    #[inline(never)]
    fn invert(self, x: [u8; N]) -> Option<[u8; N]> {
        Some(x.map(|byte| INVERSES[usize::from(byte)]))
    }

    fn factor(self, byte: u8) -> u64 {
        AFFINE_FACTORS[usize::from(byte)]
    }

    fn load_map(self, limbs: &[u64]) -> u64 {
        limbs[0]
    }

    fn add_maps(self, x: u64, y: u64) -> u64 {
        x ^ y
    }

    /// Output bit j is the parity of the input bits that byte 7 − j of the matrix selects.
    #[inline(never)]
    fn apply(self, x: [u8; N], matrix: u64) -> [u8; N] {
        let mut image = [0; N];
        for selector in matrix.to_le_bytes() {
            for i in 0..N {
                image[i] = image[i] << 1 | (x[i] & selector).count_ones() as u8 & 1;
            }
        }
        image
    }

    #[inline(never)]
    fn zip(self, x: [u8; N], y: [u8; N]) -> ([u8; N], [u8; N]) {
        let zipped = |i: usize| if i.is_multiple_of(2) { x[i / 2] } else { y[i / 2] };
        (from_fn(zipped), from_fn(|i| zipped(N + i)))
    }

    #[inline(never)]
    fn unzip(self, x: [u8; N], y: [u8; N]) -> ([u8; N], [u8; N]) {
        let joined = |i: usize| if i < N { x[i] } else { y[i - N] };
        (from_fn(|i| joined(2 * i)), from_fn(|i| joined(2 * i + 1)))
    }

    #[inline(never)]
    fn neighbours(self, x: [u8; N], carry: [u8; N]) -> [u8; N] {
        from_fn(|i| if i == 0 { carry[N - 1] } else { x[i - 1] ^ x[i | (i - 1)] })
    }

    #[inline(never)]
    fn zeros(self, x: [u8; N]) -> u64 {
        (0..N).map(|i| u64::from(x[i] == 0) << i).sum()
    }

    fn swap_runs(self, mut x: [u8; N], mut y: [u8; N]) -> ([u8; N], [u8; N]) {
        if N == 64 {
            x[N / 2..].swap_with_slice(&mut y[..N / 2]);
        }
        (x, y)
    }
}
