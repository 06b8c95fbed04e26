//! The presets against their standards' generator polynomials and worked examples.

use rs_codec::{Code, Cyclic};
use rs_tests::{
    field::{Field, combine},
    reference::{Family, Spec},
    seeded,
    words::{damage, random_symbols},
};

/// The CCSDS dual-basis forms of α^0 to α^7.
const TO_DUAL: [u32; 8] = [0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D];

fn parity(cyclic: Cyclic, data: &[u32], r: usize) -> Vec<u32> {
    let mut parity = vec![0; r];
    Code::cyclic(cyclic, data.len(), r).unwrap().encode(data, &mut parity).unwrap();
    parity
}

/// The generator below its leading term, which is the parity of the message 1.
fn generator(cyclic: Cyclic, k: usize, r: usize) -> Vec<u32> {
    parity(cyclic, &[vec![0; k - 1], vec![1]].concat(), r)
}

#[test]
fn qr_version_1_m_holding_01234567() {
    let data = [16, 32, 12, 86, 97, 128, 236, 17, 236, 17, 236, 17, 236, 17, 236, 17];
    assert_eq!(parity(Cyclic::QR, &data, 10), [165, 36, 212, 193, 237, 54, 199, 135, 44, 85]);
}

#[test]
fn data_matrix_holding_123456() {
    assert_eq!(parity(Cyclic::DATA_MATRIX, &[142, 164, 186], 5), [114, 25, 5, 88, 102]);
}

/// (x + 2)(x + 4)(x + 8)(x + 3)(x + 6) modulo x⁴ + x + 1.
#[test]
fn the_generator_of_a_compact_aztec_mode_message() {
    assert_eq!(generator(Cyclic::aztec(4).unwrap(), 2, 5), [11, 4, 6, 2, 1]);
}

#[test]
fn the_dvb_generator() {
    let expected = [59, 13, 104, 189, 68, 209, 30, 8, 163, 65, 41, 229, 98, 50, 36, 59];
    assert_eq!(generator(Cyclic::DVB, 188, 16), expected);
}

#[test]
fn the_ethernet_generator() {
    let expected = [
        575, 552, 187, 230, 552, 1, 108, 565, 282, 249, 593, 132, 94, 720, 495, 385, 942, 503, 883,
        361, 788, 610, 193, 392, 127, 185, 158, 128, 834, 523,
    ];
    assert_eq!(generator(Cyclic::ETHERNET, 514, 30), expected);
}

/// It is a palindrome, which the standard gives as powers of α.
#[test]
fn the_ccsds_generator() {
    let half = [0, 249, 59, 66, 4, 43, 126, 251, 97, 30, 3, 213, 50, 66, 170, 5, 24];
    let exponents = half[1..].iter().chain(half[..16].iter().rev());
    let expected: Vec<u32> = exponents.map(|&exponent| Field(0x187).pow(2, exponent)).collect();
    assert_eq!(generator(Cyclic::CCSDS, 223, 32), expected);
}

#[test]
fn the_second_ccsds_code_in_the_dual_basis() {
    let expected = [
        0x28, 0x6D, 0x24, 0xC5, 0x6C, 0x53, 0x2D, 0x95, 0x2D, 0x53, 0x6C, 0xC5, 0x24, 0x6D, 0x28, 1,
    ];
    assert_eq!(generator(Cyclic::CCSDS_239_DUAL, 239, 16), expected);
}

#[test]
fn every_preset_encodes_as_the_reference_and_decodes() {
    let aztec = |bits| Cyclic::aztec(bits).unwrap();
    let rng = &mut seeded(1);
    for (cyclic, (polynomial, first, step), k, r) in [
        (Cyclic::QR, (0x11D, 0, 1), 15, 30),
        (Cyclic::DVB, (0x11D, 0, 1), 188, 16),
        (Cyclic::DATA_MATRIX, (0x12D, 1, 1), 174, 68),
        (aztec(4), (0x13, 1, 1), 4, 6),
        (aztec(6), (0x43, 1, 1), 10, 7),
        (aztec(8), (0x12D, 1, 1), 150, 90),
        (aztec(10), (0x409, 1, 1), 700, 320),
        (aztec(12), (0x1069, 1, 1), 1278, 386),
        (Cyclic::CCSDS, (0x187, 112, 11), 223, 32),
        (Cyclic::CCSDS_DUAL, (0x187, 112, 11), 223, 32),
        (Cyclic::CCSDS_DUAL, (0x187, 112, 11), 10, 32),
        (Cyclic::CCSDS_239, (0x187, 120, 11), 239, 16),
        (Cyclic::CCSDS_239_DUAL, (0x187, 120, 11), 239, 16),
        (Cyclic::ETHERNET, (0x409, 0, 1), 514, 30),
    ] {
        let spec = Spec { family: Family::Cyclic(polynomial, first, step), k, r };
        let mut sent = spec.codeword(&random_symbols(rng, spec, k));
        if [Cyclic::CCSDS_DUAL, Cyclic::CCSDS_239_DUAL].contains(&cyclic) {
            sent.iter_mut().for_each(|symbol| *symbol = combine(&TO_DUAL, *symbol));
        }
        assert_eq!(parity(cyclic, &sent[..k], r), sent[k..], "{cyclic:?}");

        let (received, erasures) = damage(rng, spec, &sent, (r / 2 - 1, 2));
        let mut word = received.clone();
        let corrections = Code::cyclic(cyclic, k, r).unwrap().decode(&mut word, &erasures).unwrap();
        assert_eq!(word, sent, "{cyclic:?}");
        for (&position, &value) in corrections.positions().iter().zip(corrections.values()) {
            assert_eq!(received[position] ^ value, sent[position], "{cyclic:?}");
        }
    }
}
