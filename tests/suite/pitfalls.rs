//! Inputs that other decoders, or the paper read literally, get wrong.

use rs_codec::{Code, Cyclic, Error};
use rs_tests::{
    pick,
    reference::Spec,
    seeded,
    words::{Codec, damage, random_symbols},
};

use crate::assert_error;

/// The (n, k) codes of both families.
fn both(bits: u32, n: usize, k: usize) -> [Codec; 2] {
    [Spec::subspace(bits, k, n - k), Spec::cyclic(bits, (0, 1), k, n - k)].map(Codec::new)
}

#[test]
fn overloaded_words_give_a_refusal_or_a_true_codeword() {
    let rng = &mut seeded(1);
    for (bits, n, k, errors) in [(3, 7, 5, 2), (8, 255, 253, 2), (5, 18, 8, 7), (8, 18, 8, 7)] {
        for codec in both(bits, n, k) {
            let decoded = (0..500).filter(|_| codec.trial(rng, (errors, 0))).count();
            // With two checks, most of a full code's space is within reach of some codeword.
            assert_eq!(decoded > 250, n - k == 2, "{codec:?} decoded {decoded}");
        }
    }
}

#[test]
fn random_words_of_a_6_4_code() {
    let rng = &mut seeded(2);
    for codec in [3, 4, 8].into_iter().flat_map(|bits| both(bits, 6, 4)) {
        for _ in 0..1000 {
            codec.assert_contract(&[0; 6], &random_symbols(rng, codec.spec, 6), &[]);
        }
    }
}

#[test]
fn one_parity_symbol_detects_an_error_and_never_corrects_it() {
    for codec in [2, 8].into_iter().flat_map(|bits| both(bits, 3, 2)) {
        let sent = codec.codeword(&mut seeded(3));
        for position in 0..3 {
            for value in 1..=codec.spec.max_symbol() {
                let mut received = sent.clone();
                received[position] ^= value;
                assert!(!codec.check(&received));
                assert_eq!(codec.decode(&received, &[]), None);
                assert_eq!(codec.decode(&received, &[position]).as_ref(), Some(&sent));
            }
        }
    }
}

#[test]
fn a_clean_erasure_does_not_let_an_overloaded_word_through() {
    let rng = &mut seeded(4);
    for codec in [5, 8].into_iter().flat_map(|bits| both(bits, 24, 20)) {
        for _ in 0..1000 {
            let sent = codec.codeword(rng);
            let (mut received, erasures) = damage(rng, codec.spec, &sent, (3, 1));
            received[erasures[0]] = sent[erasures[0]];
            assert_ne!(codec.assert_contract(&sent, &received, &erasures), Some(received));
        }
    }
}

#[test]
fn a_repeated_erasure_counts_once() {
    let rng = &mut seeded(5);
    for codec in both(8, 30, 22) {
        let sent = codec.codeword(rng);
        for erased in [2, 4, 8] {
            let (received, erasures) = damage(rng, codec.spec, &sent, (4 - erased / 2, erased));
            for list in [[&erasures, &erasures[..1]].concat(), erasures.repeat(40)] {
                assert_eq!(codec.decode(&received, &list).as_ref(), Some(&sent));
            }
        }
    }
}

#[test]
fn exactly_r_erasures_holding_junk() {
    let rng = &mut seeded(6);
    for codec in [6, 8, 16].into_iter().flat_map(|bits| both(bits, 40, 12)) {
        assert!((0..50).all(|_| codec.trial(rng, (0, 28))));
        assert!(!codec.trial(rng, (0, 29)));
    }
}

#[test]
fn an_erasure_may_hold_more_bits_than_a_symbol() {
    let rng = &mut seeded(7);
    for codec in [6, 10, 20].into_iter().flat_map(|bits| both(bits, 40, 12)) {
        let (sent, erasures) = (codec.codeword(rng), pick(rng, 40, 28));
        let mut received = sent.clone();
        for (i, &position) in erasures.iter().enumerate() {
            // Every other one is right but for the excess bit.
            received[position] ^= codec.spec.max_symbol() + 1 + i as u32 % 2;
        }
        assert_eq!(codec.decode(&received, &erasures), Some(sent));
    }
}

/// `Codec::decode` compares `positions()` with what changed.
#[test]
fn an_erasure_that_was_right_is_not_reported() {
    for codec in [both(4, 15, 9), both(8, 255, 223), both(16, 70, 5)].concat() {
        let (sent, n) = (codec.codeword(&mut seeded(8)), codec.spec.n());
        for position in 0..n {
            let mut received = sent.clone();
            assert_eq!(codec.decode(&received, &[position]).as_ref(), Some(&sent));
            received[(position + 1) % n] ^= 1;
            received[(position + 2) % n] ^= 2;
            let erasures = [position, (position + 2) % n];
            assert_eq!(codec.decode(&received, &erasures).as_ref(), Some(&sent));
        }
    }
}

#[test]
fn every_first_root_and_step_of_a_15_9_code() {
    let rng = &mut seeded(9);
    for first in 0..15 {
        for step in [1, 2, 4, 7, 8, 11, 13, 14] {
            let codec = Codec::new(Spec::cyclic(4, (first, step), 9, 6));
            for _ in 0..10 {
                let sent = codec.spec.codeword(&random_symbols(rng, codec.spec, 9));
                let (received, _) = damage(rng, codec.spec, &sent, (3, 0));
                assert_eq!(codec.decode(&received, &[]), Some(sent));
            }
        }
    }
}

#[test]
fn a_word_as_long_as_the_field() {
    for r in [2, 3, 32, 100, 255] {
        let codec = Codec::new(Spec::subspace(8, 256 - r, r));
        let sent = codec.codeword(&mut seeded(10));
        for position in 0..256 {
            let mut received = sent.clone();
            received[position] ^= 1 + position as u32 % 255;
            assert_eq!(codec.decode(&received, &[]).as_ref(), Some(&sent));
        }
        let cyclic = Code::<u8>::cyclic(Cyclic::QR, 256 - r, r);
        assert_error!(cyclic, Error::CodeTooLong { max_len: 255, .. }, "255");
    }
}

#[test]
fn old_parity_has_no_effect() {
    for spec in [(20, 5), (5, 20), (100, 64), (150, 100), (250, 6)]
        .into_iter()
        .flat_map(|(k, r)| [Spec::subspace(8, k, r), Spec::cyclic(8, (1, 1), k - 1, r)])
    {
        let code = rs_tests::words::build::<u32>(spec);
        let data = random_symbols(&mut seeded(11), spec, spec.k);
        for old in [0, 0xA5, u32::MAX] {
            let mut parity = vec![old; spec.r];
            code.encode(&data, &mut parity).unwrap();
            assert_eq!(parity, spec.parity(&data), "{spec:?}");
        }
    }
}

/// The paper's sum of block transforms is the syndrome times p_k. Without the division, positions
/// are right and values wrong, but only in a basis that is not Cantor's.
#[test]
fn error_values_are_right_outside_a_cantor_basis() {
    let rng = &mut seeded(12);
    for bits in [3, 5, 6, 7, 9, 10] {
        for r in (1..bits).map(|log| 1 << log) {
            let codec = Codec::new(Spec::subspace(bits, (1 << bits) - r, r));
            assert!(codec.trial(rng, (1, 0)) && codec.trial(rng, (r / 2, 0)));
        }
    }
}

/// The paper's test, that the locator has as many roots as its degree, passes a non-codeword for
/// about one of these words in seventy.
#[test]
fn counting_the_roots_is_not_enough() {
    let (codec, rng) = (Codec::new(Spec::subspace(6, 60, 4)), &mut seeded(13));
    let decoded = (0..4000).filter(|i| codec.trial(rng, (3 + i % 4, 0))).count();
    assert!((1000..3000).contains(&decoded), "about half of all words are within reach");
}

/// Euclid's first step would divide by it.
#[test]
fn a_zero_syndrome_changes_nothing() {
    for codec in [both(6, 63, 59), both(8, 255, 1), both(16, 5000, 2952)].concat() {
        for word in [vec![0; codec.spec.n()], codec.codeword(&mut seeded(14))] {
            for erasures in [&[][..], &[0], &[3, 1, 2, 0]] {
                assert_eq!(codec.decode(&word, erasures).as_ref(), Some(&word));
            }
        }
    }
}

/// The paper's formula for the values differs between the parity's subspace and the rest.
#[test]
fn error_values_are_right_in_the_parity_and_in_the_data() {
    let rng = &mut seeded(15);
    for (bits, k, r) in [(6, 48, 16), (8, 192, 64), (11, 1024, 1024), (16, 3840, 256)] {
        let codec = Codec::new(Spec::subspace(bits, k, r));
        let sent = codec.codeword(rng);
        for part in [0..k, k..k + r] {
            let mut received = sent.clone();
            let (damaged, _) = damage(rng, codec.spec, &sent[part.clone()], (r / 2, 0));
            received[part].copy_from_slice(&damaged);
            assert!(codec.assert_contract(&sent, &received, &[]).is_some());
        }
    }
}
