//! Finding corrupt shards. `stripes::repair` also checks `positions()` and what a failure leaves.

use proptest::prelude::*;
use rand::RngExt;
use rs_codec::ShardCode;
use rs_tests::{
    pick,
    reference::Spec,
    seeded,
    stripes::{
        Stripe, add, assert_repairs, column, encoded, on_every_backend, overwritten, repair, spoil,
    },
    words::Codec,
};

use crate::seeded_cases;

/// Runs `test` on stripes of both rates, from one column to many strips with a ragged end.
fn for_each_stripe(mut test: impl FnMut(&ShardCode, &Stripe)) {
    for (k, r, len) in [
        (10, 4, 2),
        (10, 4, 64),
        (10, 5, 70_066),
        (1, 4, 130),
        (3, 13, 20_002),
        (128, 128, 1024),
        (100, 37, 6190),
        (1000, 200, 520),
    ] {
        let code = ShardCode::new(k, r).unwrap();
        test(&code, &encoded(&mut seeded(1), &code, len));
    }
}

#[test]
fn a_clean_stripe_is_left_alone() {
    for_each_stripe(|code, original| {
        assert_repairs(code, original, original, &[]);
        assert_repairs(code, original, original, &[original.len() - 1, 0, 0]);
    });
}

#[test]
fn whole_shards_overwritten_beside_missing_ones() {
    let rng = &mut seeded(2);
    for_each_stripe(|code, original| {
        let r = code.parity_shards();
        for (corrupt, missing) in [(1, 0), (r / 2, 0), (r / 4, r - r / 4 * 2), (1, r - 2), (0, r)] {
            let positions = pick(rng, original.len(), corrupt + missing);
            let damaged = overwritten(rng, original, &positions);
            assert_repairs(code, original, &damaged, &positions[corrupt..].repeat(2));
        }
    });
}

#[test]
fn one_flipped_bit() {
    let rng = &mut seeded(3);
    for_each_stripe(|code, original| {
        let len = original[0].len();
        for byte in [0, len / 2, len - 2, len - 1] {
            let mut damaged = original.clone();
            damaged[rng.random_range(0..original.len())][byte] ^= 1 << (byte % 8);
            assert_repairs(code, original, &damaged, &[]);
        }
    });
}

#[test]
fn damage_that_cancels_when_columns_are_added() {
    let rng = &mut seeded(4);
    for_each_stripe(|code, original| {
        let columns = original[0].len() / 2;
        let positions = pick(rng, original.len(), code.parity_shards() / 2);
        // The same error in two columns at each distance, and then in an even number of them.
        let pairs =
            [1, 32, 64, 4096].into_iter().filter(|&far| far < columns).map(|far| vec![0, far]);
        for spoiled in pairs.chain([Vec::from_iter(0..columns & !1)]) {
            let mut damaged = original.clone();
            for &position in &positions {
                let value = rng.random_range(1..=u16::MAX);
                spoiled.iter().for_each(|&column| add(&mut damaged[position], column, value));
            }
            assert_repairs(code, original, &damaged, &[]);
        }
    });
}

#[test]
fn rot_in_every_shard_at_once() {
    let rng = &mut seeded(5);
    for_each_stripe(|code, original| {
        let (n, r) = (original.len(), code.parity_shards());
        for lost in [0, 2] {
            let (missing, errors) = (Vec::from_iter(n - lost..n), (r - lost) / 2);
            let mut damaged = overwritten(rng, original, &missing);
            // Every column of a short shard, and a thousand or so of a long one.
            let columns = original[0].len() / 2;
            for column in (0..columns).rev().step_by(columns.div_ceil(1500)) {
                let positions = pick(rng, n - lost, errors);
                spoil(rng, &mut damaged, column, &positions);
            }
            assert_repairs(code, original, &damaged, &missing);
        }
    });
}

#[test]
fn other_shards_are_corrupt_in_each_stretch() {
    let rng = &mut seeded(6);
    for_each_stripe(|code, original| {
        let (mut damaged, columns) = (original.clone(), original[0].len() / 2);
        let mut start = 0;
        while start < columns {
            let end = columns.min(start + rng.random_range(1..=columns.div_ceil(6)));
            let count = rng.random_range(0..=code.parity_shards() / 2);
            let positions = pick(rng, original.len(), count);
            (start..end).for_each(|column| spoil(rng, &mut damaged, column, &positions));
            start = end;
        }
        assert_repairs(code, original, &damaged, &[]);
    });
}

/// r − f is odd, so that one error too many is certain to be refused.
#[test]
fn one_hopeless_column_leaves_every_shard_as_it_was() {
    let rng = &mut seeded(7);
    for_each_stripe(|code, original| {
        let (r, columns) = (code.parity_shards(), original[0].len() / 2);
        let lost = 1 + r % 2;
        let positions = pick(rng, original.len(), lost + (r - lost) / 2 + 1);
        let (missing, wrong) = positions.split_at(lost);
        for column in [0, columns / 2, columns - 1] {
            let mut damaged = overwritten(rng, original, missing);
            (0..columns).for_each(|column| spoil(rng, &mut damaged, column, &wrong[1..]));
            spoil(rng, &mut damaged, column, &wrong[..1]);
            assert!(repair(code, &damaged, missing).is_none(), "{code:?}, column {column}");
        }
        // Nothing that the failure recorded reaches the next call.
        assert_repairs(code, original, original, &[]);
    });
}

/// Taking the shards that are corrupt elsewhere as erasures would give another codeword here, and
/// the answer would depend on the order in which columns are decoded.
#[test]
fn a_column_goes_to_its_own_nearest_codeword() {
    let (code, rng) = (ShardCode::new(6, 4).unwrap(), &mut seeded(8));
    let original = encoded(rng, &code, 1024);
    let lightest = Spec::subspace(16, 6, 4).codeword(&[0x1234, 0, 0, 0, 0, 0]);
    let (mut damaged, mut expected) = (original.clone(), original.clone());
    (0..512).filter(|&c| c != 300).for_each(|column| spoil(rng, &mut damaged, column, &[0, 6]));
    for position in [0, 6, 7, 8, 9] {
        add(&mut expected[position], 300, lightest[position] as u16);
    }
    for position in [0, 6, 7] {
        add(&mut damaged[position], 300, lightest[position] as u16);
    }
    assert_repairs(&code, &expected, &damaged, &[]);
}

proptest! {
    #![proptest_config(seeded_cases(200))]

    /// Within capacity or past it, on each back end.
    #[test]
    fn repair_equals_decoding_each_column(
        k in 1..40_usize,
        r in 1..24_usize,
        columns in 1..300_usize,
        overload in prop::bool::weighted(0.3),
        (lost, corrupt, seed) in any::<(usize, usize, u64)>(),
    ) {
        let (codes, rng, n) = (on_every_backend(k, r), &mut seeded(seed), k + r);
        let lost = if seed % 2 == 0 { 0 } else { lost % (r + 1) };
        let (most, order) = ((r - lost) / 2, pick(rng, n, n));
        let (missing, rest) = order.split_at(lost);
        let (corrupt, sound) = rest.split_at(corrupt % (most + 1));
        let original = encoded(rng, &codes[0], 2 * columns);
        let mut damaged = overwritten(rng, &original, &[missing, corrupt].concat());
        let (rotten, spare) = (rng.random_range(1..=columns), most - corrupt.len());
        for (number, column) in pick(rng, columns, rotten).into_iter().enumerate() {
            let count = rng.random_range(0..=spare);
            let count = if overload && number == 0 { spare + 1 } else { count };
            for index in pick(rng, sound.len(), count) {
                spoil(rng, &mut damaged, column, &[sound[index]]);
            }
        }

        let words = |shards: &Stripe| (0..columns).map(|c| column(shards, c)).collect::<Vec<_>>();
        let codec = Codec::new(Spec::subspace(16, k, r));
        let expected: Option<Vec<_>> =
            words(&damaged).iter().map(|word| codec.decode(word, missing)).collect();
        prop_assert!(overload || expected == Some(words(&original)));
        for code in codes {
            let repaired = repair(&code, &damaged, missing);
            prop_assert!(repaired.as_ref().map(words) == expected, "{}", code.backend());
        }
    }
}
