//! Pinned bytes. Stored data depends on them, so a failure here is never mended in the table.

use rs_codec::ShardCode;
use rs_tests::{
    reference::{Layout, Spec},
    words::Codec,
};

/// For each m, the digests of a high-rate, a low-rate and a packed code's parity. GF(4) has no
/// packed code, and above m = 20 one is over a million symbols long.
const DIGESTS: [(u32, &[u32]); 31] = [
    (2, &[0x2F04CF77, 0x6EEB02F7]),
    (3, &[0x3DB18F35, 0xE5DF2E92, 0x9A256FA5]),
    (4, &[0x2B5209B5, 0x86F754CB, 0x3EFBE795]),
    (5, &[0x35B62DD0, 0x2F02190B, 0x64934E84]),
    (6, &[0xCA47D013, 0x6795F0E2, 0xB29425E6]),
    (7, &[0x7BFB0535, 0x4DF7F7CF, 0x22C819C2]),
    (8, &[0xED403F19, 0xDD7D27E0, 0xCDBFF96B]),
    (9, &[0x611CF275, 0x0B42B68E, 0x18BC3F18]),
    (10, &[0xFD97C3D8, 0xCFC016E1, 0xF104C22B]),
    (11, &[0xFA919AD2, 0x8D328913, 0x819D3521]),
    (12, &[0xB6BA18C8, 0x238A4796, 0x042AEFB5]),
    (13, &[0xF1BB07C8, 0xF35A18BC, 0xE95083D7]),
    (14, &[0x5CE1AADA, 0x809E32FB, 0xCD7E8476]),
    (15, &[0x41E70B6B, 0x0E869944, 0x2572E9C4]),
    (16, &[0xBC2F148C, 0x314E7B8C, 0x46C4D763]),
    (17, &[0x1582A510, 0xA3BD0135, 0xBFFE696A]),
    (18, &[0x3C275815, 0x7EA3A98B, 0x25E808D7]),
    (19, &[0x676C01D6, 0x991260D2, 0x7B3BB2F9]),
    (20, &[0xA57DDE41, 0x39DE3A95, 0x6D402A54]),
    (21, &[0x1A934C22, 0xA6DB6D19]),
    (22, &[0xC236F2C2, 0xDD44A10B]),
    (23, &[0xB5DEB5C0, 0xE7833539]),
    (24, &[0x2DF571FD, 0x7F2B9727]),
    (25, &[0xD7ACE198, 0xA2841A9E]),
    (26, &[0x0CDE123F, 0x44194B8A]),
    (27, &[0xDC2B3A1D, 0x8A65121B]),
    (28, &[0xC9B77556, 0xD412E859]),
    (29, &[0xA8C1BD7F, 0x6CF50EAE]),
    (30, &[0xD7DA9D86, 0x794930C4]),
    (31, &[0x416C2232, 0x32075093]),
    (32, &[0x8764F6E2, 0x656B4CCD]),
];

/// FNV-1a of the symbols as little-endian `u32`.
fn digest(symbols: &[u32]) -> u32 {
    let bytes = symbols.iter().flat_map(|symbol| symbol.to_le_bytes());
    bytes.fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Up to sixteen symbols that use all the bits, after as many zeros as it takes.
fn data(bits: u32, len: usize) -> Vec<u32> {
    let symbols = (1..=16_u32).map(|i| i.wrapping_mul(0x9E37_79B9) >> (32 - bits));
    std::iter::repeat_n(0, len.saturating_sub(16)).chain(symbols).take(len).collect()
}

#[test]
fn every_field_and_layout() {
    for (bits, digests) in DIGESTS {
        let [high, low] = match bits {
            2 => [(2, 2), (1, 3)],
            3 | 4 => [(4, 3), (2, 5)],
            _ => [(13, 6), (6, 13)],
        };
        let packed = (((1_u64 << bits) - 3) as usize, 3);
        let shapes = [(Layout::HighRate, high), (Layout::LowRate, low), (Layout::Packed, packed)];
        for ((layout, (k, r)), &expected) in shapes.into_iter().zip(digests) {
            let (spec, data) = (Spec::subspace(bits, k, r), data(bits, k));
            assert_eq!(spec.layout().0, layout);
            assert_eq!(digest(&Codec::new(spec).parity(&data)), expected, "{spec:?}");
            assert_eq!(digest(&spec.parity(&data)), expected, "the reference, {spec:?}");
        }
    }
}

#[test]
fn the_words_in_the_format_page() {
    let examples: [(u32, &[u32], &[u32]); 9] = [
        (3, &[7, 0, 3, 3, 1], &[3, 6, 3]),
        (4, &[3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5], &[0x7, 0x3, 0xD, 0x8, 0xD]),
        (8, &[0x48, 0x65, 0x6C, 0x6C, 0x6F], &[0x80, 0x32, 0xE2]),
        (8, &[0x12, 0xAB], &[0xD2, 0x6B, 0xC9]),
        (12, &[0x123, 0x456, 0x789], &[0x237, 0x0CB]),
        (12, &[0x123, 0x456], &[0xBC9, 0xEBC, 0x4A4]),
        (16, &[0x0301, 0x0705, 0x0B09], &[0x0BBC, 0x04B1]),
        (16, &[0x1234, 0xABCD], &[0xEC26, 0x55DF, 0x9998]),
        (32, &[0x01234567, 0x89ABCDEF, 0xDEADBEEF], &[0x14F6486F, 0x42D37E08]),
    ];
    for (bits, data, parity) in examples {
        assert_eq!(Codec::new(Spec::subspace(bits, data.len(), parity.len())).parity(data), parity);
    }
}

#[test]
fn the_shards_in_the_format_page() {
    let (data, mut parity) = ([[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]], [[0; 4]; 2]);
    ShardCode::new(3, 2).unwrap().encode(&data, &mut parity).unwrap();
    assert_eq!(parity, [[0xBC, 0x3F, 0x0B, 0x0C], [0xB1, 0x31, 0x04, 0x0C]]);
}
