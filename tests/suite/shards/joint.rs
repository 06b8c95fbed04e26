//! `repair_jointly`.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Error, ShardCode, ShardFormat};
use rs_tests::{
    differences,
    formats::{most_data, symbol_bytes},
    pick, seeded,
    stripes::{Stripe, describe, encoded, in_every_way, overwritten, repair},
};

/// Repairs a copy. It asserts that the result is a codeword with a true report, or no change at
/// all.
#[track_caller]
fn jointly(code: &ShardCode, damaged: &Stripe, missing: &[usize]) -> Option<Stripe> {
    let (mut shards, mut on_a_pool) = (damaged.clone(), damaged.clone());
    let result = code.repair_jointly(&mut shards, missing);
    assert_eq!(code.par_repair_jointly(&mut on_a_pool, missing), result);
    assert!(on_a_pool == shards);
    match result {
        Ok(corrections) => {
            assert_eq!(corrections.positions(), differences(damaged, &shards));
            assert!(code.check(&shards).unwrap());
            Some(shards)
        }
        Err(error) => {
            assert!(matches!(error, Error::TooManyErrors { .. }) && shards == *damaged, "{error}");
            None
        }
    }
}

#[test]
fn all_but_one_check_go_to_unrelated_damage() {
    let rng = &mut seeded(1);
    for &format in ShardFormat::ALL {
        for (k, r, missing) in [(10, 4, 0), (10, 4, 1), (3, 8, 2), (100, 70, 0), (60, 64, 9)] {
            if most_data(format, r).is_none() {
                continue;
            }
            let code = ShardCode::with_format(format, k, r).unwrap();
            let original = encoded(rng, &code, 99 * symbol_bytes(format));
            let spoiled = pick(rng, k + r, r);
            let damaged = overwritten(rng, &original, &spoiled[..r - 1]);
            let hopeless = overwritten(rng, &original, &spoiled);
            for code in in_every_way(&code) {
                let (case, missing) = (describe(&code, &original), &spoiled[..missing]);
                assert!(jointly(&code, &damaged, missing).as_ref() == Some(&original), "{case}");
                assert!(jointly(&code, &hopeless, missing).is_none(), "{case}");
            }
        }
    }
}

/// Spoils the shards at `positions` in `rank` columns, by a Vandermonde matrix, which has full
/// rank.
fn damage_of_rank(rng: &mut StdRng, shards: &mut Stripe, positions: &[usize], rank: usize) {
    let field = rs_tests::field::Field(0x11D);
    let columns = pick(rng, shards[0].len(), rank);
    for (&position, node) in positions.iter().zip(pick(rng, 255, positions.len())) {
        for (power, &column) in columns.iter().enumerate() {
            shards[position][column] ^= field.pow(node as u32 + 1, power as u64 + 1) as u8;
        }
    }
}

#[test]
fn damage_of_any_rank_is_found_within_its_bound() {
    let rng = &mut seeded(2);
    let mut past_repair = 0;
    for _ in 0..400 {
        let (k, r) = (rng.random_range(1..40), rng.random_range(3..24));
        let code = ShardCode::with_format(ShardFormat::Cauchy, k, r).unwrap();
        let missing = rng.random_range(0..r - 2);
        let rank = rng.random_range(1..r - missing);
        let order = pick(rng, k + r, missing + (r - missing - 1 + rank) / 2);
        let original = encoded(rng, &code, 50);
        let mut damaged = overwritten(rng, &original, &order[..missing]);
        damage_of_rank(rng, &mut damaged, &order[missing..], rank);
        // `repair` has the first word, even where it takes a few columns for other codewords.
        let alone = repair(&code, &damaged, &order[..missing]);
        past_repair += usize::from(alone.is_none());
        let expected = alone.unwrap_or(original);
        assert!(
            jointly(&code, &damaged, &order[..missing]) == Some(expected),
            "{code:?} {order:?}"
        );
    }
    assert!(past_repair > 200, "{past_repair}");
}

#[test]
fn a_shard_whose_damage_starts_late_is_found() {
    let (code, rng) = (ShardCode::new(10, 4).unwrap(), &mut seeded(3));
    let original = encoded(rng, &code, 100_000);
    let mut damaged = overwritten(rng, &original, &[2, 12]);
    damaged[7][99_999] ^= 1;
    assert!(repair(&code, &damaged, &[]).is_none());
    assert!(jointly(&code, &damaged, &[]) == Some(original));
}

#[test]
fn rot_in_every_shard_is_repaired_as_by_repair() {
    let (code, rng) = (ShardCode::new(10, 4).unwrap(), &mut seeded(4));
    let original = encoded(rng, &code, 6000);
    let mut damaged = overwritten(rng, &original, &[3]);
    damaged.iter_mut().enumerate().for_each(|(position, shard)| shard[400 * position] ^= 1);
    assert!(jointly(&code, &damaged, &[3]) == Some(original));

    // The missing shard is rebuilt in the first strip before the second fails, and must not show
    // it.
    damaged.iter_mut().for_each(|shard| shard[5000..5064].fill(rng.random()));
    assert!(jointly(&code, &damaged, &[3]).is_none());
}
