//! Codes shared between threads, and the `par_` methods against the plain ones.

use rayon::{ThreadPool, ThreadPoolBuilder};
use rs_codec::{Code, Corrections, Error, Recovery, ShardCode, Workspace};
use rs_tests::{
    pick,
    reference::Spec,
    seeded,
    stripes::{assert_repairs, encoded, overwritten, spoil},
    words::{Codec, build, damage, random_symbols},
};

use crate::assert_error;

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

const _: () = {
    const fn shareable<T: Clone + Send + Sync>() {}
    const fn sendable<T: Send>() {}
    shareable::<(Code<u8>, Code<u16>, Code<u32>, ShardCode, Recovery, Corrections, Error)>();
    sendable::<Workspace>();
};

#[test]
fn threads_share_one_code() {
    let words = &Codec::new(Spec::subspace(16, 1000, 300));
    let shards = &ShardCode::new(20, 6).unwrap();
    std::thread::scope(|scope| {
        for seed in 0..4 {
            scope.spawn(move || {
                let rng = &mut seeded(seed);
                for round in 0..30 {
                    assert!(words.trial(rng, (150 - round, 2 * round)));
                    let (original, corrupt) = (encoded(rng, shards, 520), pick(rng, 26, 3));
                    assert_repairs(shards, &original, &overwritten(rng, &original, &corrupt), &[]);
                }
            });
        }
    });
}

#[test]
fn a_batch_equals_its_words_one_by_one() {
    let (pool, rng) = (pool(3), &mut seeded(1));
    for spec in [Spec::subspace(16, 500, 140), Spec::cyclic(8, (0, 1), 188, 16)] {
        let (code, n) = (build::<u32>(spec), spec.n());
        for count in [0, 1, 50] {
            let mut batch = random_symbols(rng, spec, count * n);
            let mut serial = batch.clone();
            for (data, parity) in serial.chunks_mut(n).map(|word| word.split_at_mut(spec.k)) {
                code.encode(data, parity).unwrap();
            }
            pool.install(|| code.par_encode(&mut batch)).unwrap();
            assert!(batch == serial);

            let erasures = pick(rng, n, 4);
            for (number, word) in batch.chunks_mut(n).enumerate() {
                let (damaged, _) = damage(rng, spec, word, (number * spec.r / 50, 0));
                word.copy_from_slice(&damaged);
            }
            serial.clone_from(&batch);
            let expected: Vec<_> =
                serial.chunks_mut(n).map(|word| code.decode(word, &erasures)).collect();
            assert_eq!(pool.install(|| code.par_decode(&mut batch, &erasures)).unwrap(), expected);
            assert!(batch == serial);
            assert!(count < 50 || (expected[20].is_ok() && expected[40].is_err()));
        }
    }
}

#[test]
fn a_bad_batch_is_left_unchanged() {
    let code = Code::<u8>::with_symbol_bits(4, 6, 4).unwrap();
    let mut batch: Vec<u8> = (0..30).map(|i| i % 13).collect();
    batch[22] = 16;
    let before = batch.clone();
    let partial = &mut batch[..25];
    assert_error!(code.par_encode(partial), Error::PartialWord { len: 25, word_len: 10, .. });
    assert_error!(code.par_decode(partial, &[]), Error::PartialWord { .. }, "25", "10");
    assert_error!(code.par_decode(&mut batch, &[10]), Error::IndexOutOfRange { index: 10, .. });
    assert_error!(code.par_encode(&mut batch), Error::SymbolOutOfRange { position: 22, .. });
    assert_eq!(batch, before);
}

#[test]
fn shards_on_a_pool_equal_shards_on_one_thread() {
    let rng = &mut seeded(2);
    for (threads, k, r, len) in [
        (2, 10, 4, 65_536),
        (3, 10, 5, 50_002),
        (5, 3, 9, 70_066),
        (4, 2000, 100, 258),
        (2, 4, 4, 2),
    ] {
        let (pool, code) = (pool(threads), ShardCode::new(k, r).unwrap());
        let original = encoded(rng, &code, len);
        let mut shards = overwritten(rng, &original, &Vec::from_iter(k..k + r));
        let (data, parity) = shards.split_at_mut(k);
        pool.install(|| code.par_encode(data, parity)).unwrap();
        assert!(shards == original && pool.install(|| code.par_check(&shards)).unwrap());
        for byte in [0, len / 2, len - 1] {
            shards[1][byte] ^= 1;
            assert!(!pool.install(|| code.par_check(&shards)).unwrap());
            shards[1][byte] ^= 1;
        }

        let lost = pick(rng, k + r, r);
        let mut shards = overwritten(rng, &original, &lost);
        let (mut serial, recovery) =
            (shards.clone(), code.plan_recovery(&lost, &lost[..2]).unwrap());
        recovery.apply(&mut serial).unwrap();
        pool.install(|| recovery.par_apply(&mut shards)).unwrap();
        assert!(shards == serial);
        pool.install(|| code.par_recover(&mut shards, &lost)).unwrap();
        assert!(shards == original);

        // Two shards are missing, and the last column alone has one more error than the others.
        let mut shards = overwritten(rng, &original, &lost[..r / 2]);
        spoil(rng, &mut shards, len / 2 - 1, &lost[r - 1..]);
        let mut serial = shards.clone();
        let expected = code.repair(&mut serial, &lost[..2]).unwrap();
        assert_eq!(pool.install(|| code.par_repair(&mut shards, &lost[..2])).unwrap(), expected);
        assert!(shards == original && serial == original);
    }
}

#[test]
fn one_threads_failure_holds_back_the_corrections_of_the_others() {
    let (pool, code, rng) = (pool(4), ShardCode::new(10, 5).unwrap(), &mut seeded(3));
    let original = encoded(rng, &code, 65_536);
    for column in [0, 20_000, 32_767] {
        let mut shards = overwritten(rng, &original, &[2, 12]);
        spoil(rng, &mut shards, column, &[5]);
        let before = shards.clone();
        assert_error!(
            pool.install(|| code.par_repair(&mut shards, &[])),
            Error::TooManyErrors { .. }
        );
        assert!(shards == before);
    }
}
