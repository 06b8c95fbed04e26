//! The byte field: GF(2)\[x\] modulo 0x11B, in which the `gf2p8mul` instruction multiplies.

/// The product, by shifts and sums.
pub(crate) const fn byte_product(mut a: u8, mut b: u8) -> u8 {
    let mut product = 0;
    while b != 0 {
        product ^= a * (b & 1);
        a = (a << 1) ^ ((a >> 7) * 0x1B);
        b >>= 1;
    }
    product
}
