//! Splitting and joining, and each mistake in a call.

use rs_codec::{Error, ShardCode};
use rs_tests::{
    seeded,
    stripes::{Stripe, random_shards},
};

use crate::assert_error;

/// The error of each call that takes a whole stripe of 4 + 2. None may change it.
fn errors(shards: &Stripe) -> Vec<Error> {
    let (code, mut copy) = (ShardCode::new(4, 2).unwrap(), shards.clone());
    let (data, parity) = copy.split_at_mut(shards.len().min(4));
    let results = [
        code.encode(data, parity),
        code.par_encode(data, parity),
        code.check(&copy).map(drop),
        code.par_check(&copy).map(drop),
        code.recover(&mut copy, &[]),
        code.recover(&mut copy, &[0, 5]),
        code.par_recover(&mut copy, &[1]),
        code.recover_only(&mut copy, &[0, 1], &[1]),
        code.plan_recovery(&[2], &[2]).unwrap().apply(&mut copy),
        code.repair(&mut copy, &[3]).map(drop),
        code.par_repair(&mut copy, &[]).map(drop),
        code.diagnose(&copy, &[3]).map(drop),
        code.reconstruct(&mut Vec::from_iter(shards.iter().cloned().map(Some))),
    ];
    assert_eq!(&copy, shards);
    results.into_iter().map(Result::unwrap_err).collect()
}

#[test]
fn shapes() {
    let code = ShardCode::new(7, 2).unwrap();
    assert_eq!((code.data_shards(), code.parity_shards()), (7, 2));
    assert_error!(ShardCode::new(0, 1), Error::EmptyCode { .. }, "0 + 1");
    assert_error!(ShardCode::new(40_000, 25_537), Error::CodeTooLong { .. }, "65536");
}

#[test]
fn odd_or_zero_lengths() {
    for bad in [0, 1, 63] {
        for error in errors(&random_shards(&mut seeded(1), 6, bad)) {
            assert!(matches!(error, Error::ShardLength { shard: 0, len, .. } if len == bad));
            assert!(error.to_string().contains("even and not zero"), "{error}");
        }
    }
}

#[test]
fn uneven_lengths() {
    for (position, bad) in [(1, 62), (3, 0), (4, 65), (5, 128)] {
        let mut shards = random_shards(&mut seeded(2), 6, 64);
        shards[position].resize(bad, 0);
        for error in errors(&shards) {
            let Error::UnevenShards { shard, len, expected: 64, .. } = error else {
                panic!("{error:?}");
            };
            assert_eq!((shard, len), (position, bad));
            assert!(error.to_string().contains(&format!("shard {position}")), "{error}");
        }
    }
}

#[test]
fn a_wrong_count() {
    for count in [0, 3, 5, 7] {
        for error in errors(&random_shards(&mut seeded(3), count, 64)) {
            assert!(matches!(error, Error::WrongLength { .. }), "{error:?}");
            assert!(error.to_string().contains("shards"), "{error}");
        }
    }
}

#[test]
fn bad_lists_of_missing_shards() {
    let (code, before) = (ShardCode::new(4, 2).unwrap(), random_shards(&mut seeded(4), 6, 64));
    let shards = &mut before.clone();
    assert_error!(code.recover(shards, &[0, 6]), Error::IndexOutOfRange { index: 6, len: 6, .. });
    assert_error!(code.repair(shards, &[usize::MAX]), Error::IndexOutOfRange { .. });
    assert_error!(code.recover_only(shards, &[0], &[9]), Error::IndexOutOfRange { index: 9, .. });
    assert_error!(code.plan_recovery(&[7], &[]), Error::IndexOutOfRange { index: 7, .. });
    assert_error!(code.recover(shards, &[0, 1, 5]), Error::TooManyErrors { erasures: 3, .. });
    assert_error!(code.repair(shards, &[0, 1, 5, 1]), Error::TooManyErrors { erasures: 3, .. });
    assert_error!(code.plan_recovery(&[0, 1, 2], &[0]), Error::TooManyErrors { .. });
    assert_eq!(*shards, before);
}

#[test]
fn a_failed_reconstruction_fills_nothing() {
    let code = ShardCode::new(2, 1).unwrap();
    let shards = &mut [None, Some(vec![1; 4]), Some(vec![2; 6])];
    assert_error!(code.reconstruct(shards), Error::UnevenShards { shard: 2, expected: 4, .. });
    shards[2] = None;
    assert_error!(code.reconstruct_data(shards), Error::TooManyErrors { erasures: 2, .. });
    assert_eq!(*shards, [None, Some(vec![1; 4]), None]);
    assert_error!(code.reconstruct(&mut [None, None, None]), Error::TooManyErrors { .. });
}

#[test]
fn any_bytes_split_and_join_again() {
    for (k, r) in [(1, 1), (3, 2), (10, 4), (300, 2)] {
        let code = ShardCode::new(k, r).unwrap();
        for len in (0..70).chain([599, 600, 601, 10_001]) {
            let bytes = random_shards(&mut seeded(5), 1, len).remove(0);
            let mut shards = code.split(&bytes);
            let least = (2..).step_by(2).find(|shard| shard * k >= len).unwrap();
            assert!(shards.len() == k + r && shards.iter().all(|shard| shard.len() == least));
            let flat = shards.concat();
            assert!(flat[..len] == bytes && flat[len..].iter().all(|&byte| byte == 0));

            let (data, parity) = shards.split_at_mut(k);
            code.encode(data, parity).unwrap();
            shards[0].fill(0xFF);
            code.recover(&mut shards, &[0]).unwrap();
            assert_eq!(code.join(&shards, len).unwrap(), bytes);
            assert_eq!(code.join(&shards[..k], len).unwrap(), bytes);
        }
    }
}

#[test]
fn bad_joins() {
    let code = ShardCode::new(3, 2).unwrap();
    let mut shards = code.split(&[1; 12]);
    assert_error!(code.join(&shards, 13), Error::JoinLength { len: 13, capacity: 12, .. });
    assert_error!(code.join(&shards, usize::MAX), Error::JoinLength { .. });
    assert_error!(code.join(&shards[..2], 4), Error::WrongLength { actual: 2, .. });
    shards[2].truncate(2);
    assert_error!(code.join(&shards, 4), Error::UnevenShards { shard: 2, .. });
}
