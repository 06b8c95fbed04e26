//! The decoding contract on random codes and at the sizes where the decoder changes its method.

use proptest::prelude::*;
use rs_tests::{
    reference::Spec,
    seeded,
    words::{Codec, damage, random_symbols},
};

use crate::seeded_cases;

/// Codes of both families and any rate, up to `longest` symbols. Small fields are often full.
fn specs(bits: impl Strategy<Value = u32>, longest: u64) -> impl Strategy<Value = Spec> {
    let roots = proptest::option::of((any::<u32>(), 0..5_u32));
    (bits, roots).prop_flat_map(move |(bits, roots)| {
        let most = ((1 << bits) - u64::from(roots.is_some())).min(longest) as usize;
        let lengths = prop_oneof![3 => 2..=most, 1 => Just(most)];
        let shapes = lengths.prop_flat_map(|n| (Just(n), prop_oneof![1..n, 1..n.min(10)]));
        shapes.prop_map(move |(n, r)| match roots {
            // A power of two is prime to 2^m − 1.
            Some((first, log)) => Spec::cyclic(bits, (first, 1 << log), n - r, r),
            None => Spec::subspace(bits, n - r, r),
        })
    })
}

fn any_bits() -> impl Strategy<Value = u32> {
    prop_oneof![2..=10_u32, 2..=32_u32, Just(8), Just(16), Just(32)]
}

/// Loads below, at and past capacity, without erasures and with `erasures` of them.
fn loads(spec: Spec, erasures: usize) -> Vec<(usize, usize)> {
    let mut loads = vec![(0, spec.r), (1, spec.r), (0, spec.r + 1), (spec.n(), 0)];
    for erasures in [0, erasures] {
        let most = (spec.r - erasures) / 2;
        loads.extend([0, 1, most / 2, most, most + 1].map(|errors| (errors, erasures)));
    }
    loads
}

/// Each back end keeps the contract, and answers as the scalar one does where it has a choice.
fn assert_loads(spec: Spec, loads: &[(usize, usize)], seed: u64) {
    let (codecs, rng) = (Codec::new(spec).on_every_backend(), &mut seeded(seed));
    let sent = codecs[0].codeword(rng);
    for codec in &codecs[1..] {
        assert!(codec.parity(&sent[..spec.k]) == sent[spec.k..], "{codec:?}");
    }
    for &load in loads {
        let (received, erasures) = damage(rng, spec, &sent, load);
        let scalar = codecs[0].assert_contract(&sent, &received, &erasures);
        for codec in &codecs[1..] {
            assert!(codec.decode(&received, &erasures) == scalar, "{codec:?} with {load:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded_cases(150))]

    #[test]
    fn any_code_with_any_load(spec in specs(any_bits(), 300), erasures: usize, seed: u64) {
        assert_loads(spec, &loads(spec, erasures % (spec.r + 1)), seed);
    }

    #[test]
    fn check_detects_damage_to_at_most_r_symbols(
        spec in specs(any_bits(), 600),
        errors: usize,
        seed: u64,
    ) {
        let (codec, rng) = (Codec::new(spec), &mut seeded(seed));
        let sent = codec.codeword(rng);
        prop_assert!(codec.check(&sent));
        for errors in [1, 1 + errors % spec.r, spec.r] {
            prop_assert!(!codec.check(&damage(rng, spec, &sent, (errors, 0)).0));
        }
        // Another codeword, but for one parity symbol.
        let mut other = sent.clone();
        other[0] ^= 1;
        let parity = codec.parity(&other[..spec.k]);
        other[spec.k + 1..].copy_from_slice(&parity[1..]);
        prop_assert!(!codec.check(&other));
    }

    #[test]
    fn an_error_limit_buys_certain_detection(
        spec in specs(any_bits(), 300),
        (limit, erasures, seed) in any::<(usize, usize, u64)>(),
    ) {
        let erasures = erasures % spec.r;
        let limit = limit % ((spec.r - erasures) / 2 + 1);
        let (codec, rng) = (Codec::new(spec).with_error_limit(limit), &mut seeded(seed));
        prop_assert!(codec.trial(rng, (limit, erasures)));
        let detected = spec.r - erasures - limit;
        if detected > limit {
            prop_assert!(!codec.trial(rng, (limit + 1, erasures)));
            prop_assert!(!codec.trial(rng, (detected, erasures)));
        }
    }

    #[test]
    fn longer_codes(spec in specs(9..=18_u32, 3000), erasures: usize, seed: u64) {
        let (codec, rng) = (Codec::new(spec), &mut seeded(seed));
        let erasures = erasures % (spec.r + 1);
        prop_assert!(codec.trial(rng, (spec.r / 2, 0)));
        prop_assert!(codec.trial(rng, ((spec.r - erasures) / 2, erasures)));
        codec.trial(rng, ((spec.r - erasures) / 2 + 1, erasures));
    }
}

#[test]
fn every_field_at_full_load() {
    for bits in 2..=32 {
        let n = (1 << bits.min(7)) - 1;
        for r in [1, (n / 3) | 1, n - 1].into_iter().filter(|&r| r < n) {
            let loads = [(r / 2, 0), (r / 4, r - r / 4 * 2), (r / 2 + 1, 0)];
            assert_loads(Spec::subspace(bits, n + 1 - r, r), &loads, 1);
            assert_loads(Spec::cyclic(bits, (1, 1), n - r, r), &loads, 2);
        }
    }
}

#[test]
fn parity_above_half_the_field() {
    for bits in [3, 6, 7, 8, 10, 11] {
        let size = 1 << bits;
        for (k, r) in [(1, size - 1), (3, size - 3), (size / 2 - 1, size / 2 + 1)] {
            let spec = Spec::subspace(bits, k, r);
            assert_loads(spec, &loads(spec, r / 3), 3);
        }
        let spec = Spec::cyclic(bits, (0, 1), 2, size - 3);
        assert_loads(spec, &loads(spec, 3), 4);
    }
    assert!(Codec::new(Spec::subspace(16, 5, 65_531)).trial(&mut seeded(5), (30_000, 5531)));
}

#[test]
fn short_cyclic_codes_in_large_fields() {
    for bits in [12, 16, 17, 24, 32] {
        for (k, r) in [(1, 2), (20, 6), (500, 3), (64, 64), (63, 65)] {
            let spec = Spec::cyclic(bits, (5, 2), k, r);
            assert_loads(spec, &loads(spec, r / 2), 6);
        }
    }
}

#[test]
fn short_cyclic_codes_with_much_parity() {
    for (bits, k, r) in [(16, 100, 300), (16, 1500, 1025), (20, 700, 513), (32, 50, 2000)] {
        let (codec, rng) = (Codec::new(Spec::cyclic(bits, (1, 1), k, r)), &mut seeded(7));
        for load in loads(codec.spec, r / 5).into_iter().chain([(127, 1), (129, 0)]) {
            codec.trial(rng, load);
        }
    }
    assert_loads(Spec::cyclic(19, (0, 1), 90, 310), &[(155, 0), (100, 110), (156, 0)], 8);
}

/// The decoder first tries a key equation that is good for about 128 errors.
#[test]
fn long_words_from_few_errors_to_full_load() {
    for spec in [
        Spec::subspace(16, 32_768, 32_768),
        Spec::subspace(16, 61_440, 4096),
        Spec::subspace(16, 9000, 3472),
        Spec::subspace(16, 40_000, 20_000),
        Spec::subspace(16, 1000, 5001),
        Spec::subspace(13, 6000, 1100),
        Spec::subspace(32, 5000, 2048),
        Spec::cyclic(12, (1, 1), 2595, 1500),
    ] {
        let (codec, rng, r) = (Codec::new(spec), &mut seeded(9), spec.r);
        for errors in [0, 1, 16, 126, 127, 128, 129, 130, 257, r / 2] {
            assert!(codec.trial(rng, (errors, 0)));
        }
        for load in [(2, 1), (128, 50), (127, r - 1024), (128, r - 1023), (r / 4, r / 2), (0, r)] {
            assert!(codec.trial(rng, load));
        }
        assert!(!codec.trial(rng, (r / 2 + 1, 0)));
        assert!(codec.decode(&random_symbols(rng, spec, spec.n()), &[]).is_none());
        assert!(!codec.clone().with_error_limit(99).trial(rng, (100, 0)));
    }
}

#[test]
fn long_words_on_every_backend() {
    assert_loads(Spec::subspace(16, 32_768, 32_768), &[(16_384, 0)], 10);
    assert_loads(Spec::subspace(16, 65_280, 256), &[(128, 0), (3, 250)], 11);
    assert_loads(Spec::subspace(32, 3000, 1500), &[(750, 0), (100, 7), (751, 0)], 12);
    assert_loads(Spec::cyclic(12, (1, 1), 3583, 512), &[(256, 0), (200, 112), (257, 0)], 13);
}

#[test]
fn a_word_longer_than_65536() {
    for spec in [Spec::subspace(32, 150_000, 5000), Spec::subspace(17, 131_000, 72)] {
        let (codec, rng) = (Codec::new(spec), &mut seeded(14));
        assert!(codec.trial(rng, (spec.r / 2 - 5, 10)));
    }
}

#[test]
fn a_burst_at_either_end_or_across_the_start_of_the_parity() {
    for spec in [
        Spec::subspace(16, 3000, 1100),
        Spec::subspace(16, 300, 1100),
        Spec::subspace(8, 150, 106),
        Spec::cyclic(16, (1, 1), 300, 200),
    ] {
        let (codec, burst) = (Codec::new(spec), spec.r / 2);
        let sent = codec.codeword(&mut seeded(15));
        for start in [0, spec.k - burst / 2, spec.n() - burst] {
            let mut received = sent.clone();
            received[start..][..burst].fill(0);
            codec.assert_contract(&sent, &received, &[]);
        }
    }
}
