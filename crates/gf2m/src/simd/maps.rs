//! The stored forms of a GF(2)-linear map on bytes.

use crate::byte_field::byte_product;

/// Byte i is the image of bit i. The scalar back end uses this form as it is.
type Columns = [u8; 8];

/// Swaps the bits under `mask` with those `distance` higher.
#[inline(always)]
pub(super) const fn exchange(x: u64, distance: u32, mask: u64) -> u64 {
    let moved = (x >> distance ^ x) & mask;
    x ^ moved ^ moved << distance
}

/// The matrix of `gf2p8affine`: byte 7 − i selects the input bits that sum to output bit i.
pub(super) const fn affine(columns: Columns) -> u64 {
    // Transpose by swapping the off-diagonal quarters of 2×2, 4×4 and 8×8 tiles.
    let x = exchange(u64::from_le_bytes(columns), 7, 0x00AA_00AA_00AA_00AA);
    let x = exchange(x, 14, 0x0000_CCCC_0000_CCCC);
    exchange(x, 28, 0x0000_0000_F0F0_F0F0).swap_bytes()
}

/// The images of the 16 low nibbles and then of the 16 high ones, for a byte shuffle.
pub(super) const fn nibble_tables(columns: Columns) -> [u64; 4] {
    const fn half([a, b, c]: [u8; 3], d: u8) -> u64 {
        let images = u64::from_le_bytes([0, a, b, a ^ b, c, a ^ c, b ^ c, a ^ b ^ c]);
        (images ^ u64::from_ne_bytes([d; 8])).to_le()
    }
    let [a, b, c, d, e, f, g, h] = columns;
    let (low, high) = ([a, b, c], [e, f, g]);
    [half(low, 0), half(low, d), half(high, 0), half(high, h)]
}

/// The columns of multiplication by `byte`.
pub(super) const fn factor_columns(byte: u8) -> Columns {
    let mut columns = [0; 8];
    let mut bit = 0;
    while bit < 8 {
        columns[bit] = byte_product(byte, 1 << bit);
        bit += 1;
    }
    columns
}

/// Multiplication by each byte, in the stored form that `$form` makes.
macro_rules! factor_table {
    ($form:path) => {{
        let mut table = [$form([0; 8]); 256];
        let mut byte = 0;
        while byte < 256 {
            table[byte] = $form($crate::simd::maps::factor_columns(byte as u8));
            byte += 1;
        }
        table
    }};
}
pub(super) use factor_table;

/// Multiplication by each byte, for `gf2p8affine`.
#[allow(dead_code, reason = "some targets have no back end with GFNI")]
pub(super) static AFFINE_FACTORS: [u64; 256] = factor_table!(affine);
