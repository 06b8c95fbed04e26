//! Encoding, checking, and rebuilding shards that are known to be lost.

use proptest::prelude::*;
use rs_codec::ShardCode;
use rs_tests::{
    differences, pick,
    reference::Spec,
    seeded,
    stripes::{assert_repairs, column, describe, encoded, on_every_backend, overwritten},
    words::Codec,
};

use crate::seeded_cases;

#[test]
fn each_column_is_a_word_of_the_reference() {
    for (k, r, len) in [(5, 3, 2), (5, 3, 64), (2, 7, 70), (9, 2, 200)] {
        let shards = encoded(&mut seeded(1), &ShardCode::new(k, r).unwrap(), len);
        for word in (0..len / 2).map(|index| column(&shards, index)) {
            assert_eq!(Spec::subspace(16, k, r).parity(&word[..k]), word[k..]);
        }
    }
}

#[test]
fn every_set_of_losses_of_small_codes() {
    let rng = &mut seeded(2);
    for (k, r) in (1..=5).flat_map(|k| (1..=5).map(move |r| (k, r))) {
        let code = ShardCode::new(k, r).unwrap();
        let original = encoded(rng, &code, 66);
        for set in (0..1_u32 << (k + r)).filter(|set| set.count_ones() as usize <= r) {
            let missing: Vec<usize> = (0..k + r).filter(|i| set >> i & 1 == 1).collect();
            let mut shards = overwritten(rng, &original, &missing);
            assert_repairs(&code, &original, &shards, &missing);
            code.recover(&mut shards, &missing).unwrap();
            assert!(shards == original, "{code:?} without {missing:?}");
        }
    }
}

#[test]
fn the_only_parity_shard_is_lost() {
    let rng = &mut seeded(3);
    for k in [1, 2, 3, 64, 1000] {
        for len in [2, 62, 64, 66, 520] {
            let code = ShardCode::new(k, 1).unwrap();
            let original = encoded(rng, &code, len);
            let mut shards = overwritten(rng, &original, &[k]);
            assert_repairs(&code, &original, &shards, &[k]);
            code.recover(&mut shards, &[k]).unwrap();
            assert!(shards == original, "{}", describe(&code, &original));
        }
    }
}

#[test]
fn shapes_that_only_the_packed_layout_holds() {
    let rng = &mut seeded(4);
    for (k, r, len) in [(40_000, 20_000, 6), (65_533, 3, 66), (3, 65_533, 2), (32_767, 32_769, 4)] {
        let code = ShardCode::new(k, r).unwrap();
        let original = encoded(rng, &code, len);
        let word = column(&original, len / 2 - 1);
        assert!(Codec::new(Spec::subspace(16, k, r)).parity(&word[..k]) == word[k..]);
        let lost = pick(rng, k + r, r);
        for count in [1, r] {
            let mut shards = overwritten(rng, &original, &lost[..count]);
            code.recover(&mut shards, &lost[..count]).unwrap();
            assert!(shards == original, "{code:?} without {count}");
        }
        assert_repairs(&code, &original, &overwritten(rng, &original, &lost[..r / 2]), &[]);
    }
}

#[test]
fn check_sees_a_flipped_bit_in_any_byte() {
    for (k, r, len) in [(3, 1, 198), (2, 5, 66)] {
        for code in on_every_backend(k, r) {
            let mut shards = encoded(&mut seeded(5), &code, len);
            for (shard, byte) in (0..k + r).flat_map(|i| (0..len).map(move |byte| (i, byte))) {
                shards[shard][byte] ^= 1 << (byte % 8);
                assert!(!code.check(&shards).unwrap(), "byte {byte} of shard {shard}");
                shards[shard][byte] ^= 1 << (byte % 8);
            }
            assert!(code.check(&shards).unwrap());
        }
    }
}

#[test]
fn recover_writes_only_missing_shards_even_if_others_are_wrong() {
    let (code, rng) = (ShardCode::new(10, 6).unwrap(), &mut seeded(6));
    let original = encoded(rng, &code, 520);
    let before = overwritten(rng, &original, &[1, 4, 12]);
    let mut shards = before.clone();
    code.recover(&mut shards, &[4]).unwrap();
    assert_eq!(differences(&before, &shards), [4]);
}

#[test]
fn one_recovery_serves_stripes_of_any_length() {
    let (code, rng) = (ShardCode::new(30, 11).unwrap(), &mut seeded(7));
    let missing = [40, 3, 29, 30, 3, 0];
    let recovery = code.plan_recovery(&missing, &missing).unwrap();
    for len in [520, 2, 70_000, 64] {
        let original = encoded(rng, &code, len);
        let mut shards = overwritten(rng, &original, &missing);
        recovery.apply(&mut shards).unwrap();
        assert!(shards == original, "{len} bytes");
    }
}

proptest! {
    #![proptest_config(seeded_cases(150))]

    #[test]
    fn exactly_the_wanted_shards_are_rebuilt(
        k in prop_oneof![1..20_usize, 1..300_usize],
        r in prop_oneof![1..20_usize, 1..300_usize],
        columns in 1..200_usize,
        (lost, wanted, seed) in any::<(usize, usize, u64)>(),
    ) {
        let (codes, rng) = (on_every_backend(k, r), &mut seeded(seed));
        let original = encoded(rng, &codes[0], 2 * columns);
        let missing = pick(rng, k + r, 1 + lost % r);
        // Some of these are not missing, and must be left alone.
        let wanted = [pick(rng, k + r, wanted % (k + r)), vec![missing[0]]].concat();
        let damaged = overwritten(rng, &original, &missing);
        let mut expected = damaged.clone();
        wanted.iter().for_each(|&shard| expected[shard].clone_from(&original[shard]));
        for code in codes {
            let mut shards = damaged.clone();
            code.recover_only(&mut shards, &missing, &wanted).unwrap();
            prop_assert!(shards == expected, "{}", code.backend());
            code.recover(&mut shards, &missing.repeat(2)).unwrap();
            prop_assert!(shards == original, "{}", code.backend());
        }
    }
}
