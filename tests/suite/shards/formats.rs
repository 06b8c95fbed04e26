//! Every call in every storage format, by each method.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Backend, Code, Error, ShardCode, ShardFormat, raw::ShardMethod};
use rs_tests::{
    formats::{most_data, parity, symbol_bytes, symbols},
    pick, seeded,
    stripes::{
        Stripe, assert_repairs, describe, encoded, in_every_way, overwritten, random_shards, repair,
    },
};

use crate::assert_error;

fn encode(format: ShardFormat, data: &[&[u8]], r: usize) -> Vec<u8> {
    let mut parity = vec![vec![0; data[0].len()]; r];
    ShardCode::with_format(format, data.len(), r).unwrap().encode(data, &mut parity).unwrap();
    parity.concat()
}

/// Each format at these numbers of shards, cut down to what it takes.
fn codes(shapes: &[(usize, usize)]) -> impl Iterator<Item = ShardCode> {
    let of_format = move |&format| {
        shapes.iter().filter_map(move |&(k, r)| {
            Some(ShardCode::with_format(format, k.min(most_data(format, r)?), r).unwrap())
        })
    };
    ShardFormat::ALL.iter().flat_map(of_format)
}

fn shard_count(code: &ShardCode) -> usize {
    code.data_shards() + code.parity_shards()
}

#[test]
fn known_answers() {
    let data: [&[u8]; 4] = [&[1], &[2], &[3], &[4]];
    for (format, two, three) in [
        (ShardFormat::Backblaze, [0x45, 0x5E], [0x45, 0x5E, 0x67]),
        (ShardFormat::Zfec, [0x87, 0x2E], [0x87, 0x2E, 0x1A]),
        (ShardFormat::Cauchy, [0x48, 0x0F], [0x48, 0x0F, 0x7C]),
        (ShardFormat::Jerasure, [0x04, 0x06], [0x04, 0xC0, 0x06]),
        (ShardFormat::Leopard8, [0x0B, 0x0F], [0x09, 0x00, 0x03]),
    ] {
        assert_eq!(encode(format, &data, 2), two, "{format}");
        assert_eq!(encode(format, &data, 3), three, "{format}");
    }
    assert_eq!(encode(ShardFormat::Raid6, &data, 2), [0x04, 0x29]);
    let jam = encode(ShardFormat::Jam, &[&[0xEA, 0x5E, 0x4A, 0xAF], &[0x6E, 0x02, 0xB5, 0x5A]], 4);
    assert_eq!(jam[..4], [0x4E, 0xC4, 0xE5, 0xE7]);
    let runs = [0x10, 0x08, 0x42, 0x0A, 0x10, 0x04].map(|byte| [byte; 32]).concat();
    assert_eq!(encode(ShardFormat::Leopard16, &[&[1; 64], &[2; 64]], 3), runs);
}

#[test]
fn parity_is_that_of_the_definition() {
    let rng = &mut seeded(1);
    let shapes =
        [(1, 1), (1, 5), (5, 1), (4, 2), (3, 9), (21, 5), (41, 17), (255, 1), (254, 2), (9, 128)];
    for code in codes(&shapes) {
        let (format, k) = (code.format(), code.data_shards());
        let columns = 261;
        let original = encoded(rng, &code, columns * symbol_bytes(format));
        for column in [0, 100, columns - 1] {
            let word = symbols(format, &original, column);
            assert_eq!(word[k..], parity(format, &word[..k], code.parity_shards()), "{code:?}");
        }
        for code in in_every_way(&code) {
            let mut shards = overwritten(rng, &original, &Vec::from_iter(k..original.len()));
            let (data, parity) = shards.split_at_mut(k);
            code.encode(data, parity).unwrap();
            assert!(shards == original, "{}", describe(&code, &shards));
        }
    }
}

fn assert_every_call_works(rng: &mut StdRng, code: &ShardCode, original: &Stripe) {
    let (n, r, case) = (shard_count(code), code.parity_shards(), describe(code, original));
    assert!(code.check(original).unwrap() && code.par_check(original).unwrap(), "{case}");

    let (data, parity) = original.split_at(code.data_shards());
    let mut written = random_shards(rng, r, original[0].len());
    code.par_encode(data, &mut written).unwrap();
    assert!(written == parity, "{case}");
    let bytes = data.concat();
    assert!(code.split(&bytes)[..data.len()] == *data, "{case}");
    assert!(code.join(original, bytes.len() - 1).unwrap() == bytes[..bytes.len() - 1], "{case}");

    let count = rng.random_range(1..=r);
    let lost = pick(rng, n, count);
    let damaged = overwritten(rng, original, &lost);
    assert_eq!(code.check(&damaged).unwrap(), damaged == *original, "{case}");
    let mut shards = damaged.clone();
    code.par_recover(&mut shards, &lost).unwrap();
    assert!(shards == *original, "{case}: {lost:?}");

    let held = |keep: &dyn Fn(usize) -> bool| -> Vec<_> {
        (0..n).map(|i| (keep(i) || !lost.contains(&i)).then(|| original[i].clone())).collect()
    };
    let (mut all, mut data_only) = (held(&|_| false), held(&|_| false));
    code.reconstruct(&mut all).unwrap();
    code.reconstruct_data(&mut data_only).unwrap();
    assert!(all == held(&|_| true) && data_only == held(&|i| i < n - r), "{case}: {lost:?}");

    let [mut shards, mut in_parallel, mut expected] = [(); 3].map(|()| damaged.clone());
    let plan = code.plan_recovery(&lost, &lost[..1]).unwrap();
    plan.apply(&mut shards).unwrap();
    plan.par_apply(&mut in_parallel).unwrap();
    expected[lost[0]].clone_from(&original[lost[0]]);
    assert!(shards == expected && in_parallel == expected, "{case}: one of {lost:?}");

    // Some shards are missing, others are corrupt, and the rest of the capacity goes to rot.
    let missing = rng.random_range(0..=r);
    let order = pick(rng, n, missing + (r - missing) / 2);
    let whole = rng.random_range(missing..=order.len());
    let mut damaged = overwritten(rng, original, &order[..whole]);
    for &position in &order[whole..] {
        damaged[position][rng.random_range(0..original[0].len())] ^= 0x40;
    }
    assert_repairs(code, original, &damaged, &order[..missing]);
    code.par_repair(&mut damaged, &order[..missing]).unwrap();
    assert!(damaged == *original, "{case}");
}

#[test]
fn every_call_in_every_format() {
    let rng = &mut seeded(2);
    let shapes =
        [(1, 1), (4, 2), (10, 4), (2, 7), (23, 6), (64, 64), (128, 128), (300, 2), (1, 255)];
    for code in codes(&shapes) {
        for columns in [1, 33, 193] {
            let original = encoded(rng, &code, columns * symbol_bytes(code.format()));
            for code in in_every_way(&code) {
                assert_every_call_works(rng, &code, &original);
            }
        }
    }
}

#[test]
fn shards_that_span_strips_and_threads() {
    let rng = &mut seeded(3);
    for code in codes(&[(5, 2), (26, 9)]) {
        let original = encoded(rng, &code, 40_001 * symbol_bytes(code.format()));
        for code in in_every_way(&code) {
            assert_every_call_works(rng, &code, &original);
        }
    }
}

#[test]
fn rot_in_every_shard_of_every_format() {
    let rng = &mut seeded(4);
    for code in codes(&[(6, 2), (20, 8), (90, 50), (100, 130)]) {
        let len = 300 * symbol_bytes(code.format());
        let original = encoded(rng, &code, len);
        let mut damaged = original.clone();
        // A byte in every third place is never the partner of another: 32 and 1 are not multiples.
        for byte in (0..len / 128 * 128).step_by(3) {
            for position in pick(rng, shard_count(&code), code.parity_shards() / 2) {
                damaged[position][byte] ^= rng.random_range(1..=u8::MAX);
            }
        }
        for code in in_every_way(&code) {
            assert_repairs(&code, &original, &damaged, &[]);
        }
    }
}

/// One pass extrapolates these, in blocks of eight points and in registers that may overlap.
#[test]
fn backblaze_stripes_may_end_anywhere_in_a_block_or_a_register() {
    let rng = &mut seeded(11);
    for (k, r) in (1..=65).flat_map(|k| [1, 2, 5, 8, 11, 23].map(|r| (k, r + k % 3))) {
        let code = ShardCode::with_format(ShardFormat::Backblaze, k, r).unwrap();
        let len = [1, 15, 16, 33, 64, 65, 127, 200, 300, 2100][rng.random_range(0..10)];
        let original = encoded(rng, &code.clone().with_method(ShardMethod::Matrix).unwrap(), len);
        for backend in Backend::available() {
            let code = code.clone().with_backend(backend).unwrap();
            let code = code.with_method(ShardMethod::Extrapolation).unwrap();
            let mut parity = random_shards(rng, r, len);
            code.encode(&original[..k], &mut parity).unwrap();
            assert!(parity == original[k..], "{code:?} on {backend}, {len} bytes");
        }
    }
}

#[test]
fn byte_formats_take_any_length() {
    let rng = &mut seeded(5);
    for code in codes(&[(3, 2)]).filter(|code| symbol_bytes(code.format()) == 1) {
        for len in [0, 1, 3, 4, 10] {
            let bytes = random_shards(rng, 1, len).remove(0);
            let shards = code.split(&bytes);
            assert_eq!(shards[0].len(), len.div_ceil(3).max(1));
            assert_eq!(code.join(&shards, len).unwrap(), bytes);
        }
        let mut empty = encoded(rng, &code, 0);
        code.recover(&mut empty, &[0]).unwrap();
        assert!(code.check(&empty).unwrap() && code.repair(&mut empty, &[1]).unwrap().is_empty());
    }
    let jam = ShardCode::with_format(ShardFormat::Jam, 1, 1).unwrap();
    assert_error!(jam.check(&[[0; 3]; 2]), Error::ShardLength { len: 3, .. });
}

#[test]
fn a_shape_that_a_format_lacks_is_refused_with_its_limit() {
    let code = ShardCode::with_format;
    for &format in ShardFormat::ALL {
        let limit = if symbol_bytes(format) == 1 { 256 } else { 65_536 };
        let error = code(format, limit - 1, 2).unwrap_err();
        assert!(error.to_string().contains(&format!("at most {limit}")), "{error}");
        assert_error!(code(format, usize::MAX, usize::MAX), Error::CodeTooLong { .. });
        assert_error!(code(format, 0, 2), Error::EmptyCode { .. });
    }
    assert_error!(code(ShardFormat::Raid6, 4, 3), Error::FormatLimit { .. }, "at most 2 parity");
    assert_error!(code(ShardFormat::Leopard8, 253, 3), Error::FormatLimit { .. }, "256");
    assert_error!(code(ShardFormat::Leopard8, 1, 129), Error::FormatLimit { .. }, "1 + 129");
    assert_error!(code(ShardFormat::Leopard16, 65_533, 3), Error::FormatLimit { .. }, "65536");
}

#[test]
fn no_parity_protects_nothing() {
    let rng = &mut seeded(6);
    for code in codes(&[(1, 0), (5, 0), (256, 0)]).flat_map(|code| in_every_way(&code)) {
        let mut shards = encoded(rng, &code, 130);
        assert!(code.check(&shards).unwrap());
        assert_eq!(repair(&code, &shards, &[]).as_ref(), Some(&shards));
        assert!(code.repair_jointly(&mut shards, &[]).unwrap().is_empty());
        code.recover(&mut shards, &[]).unwrap();
        code.add_to_parity(0, 0, &[1, 2], &mut [[0; 130]; 0]).unwrap();
        assert_error!(code.recover(&mut shards, &[0]), Error::TooManyErrors { erasures: 1, .. });
    }
    assert!(Code::<u8>::new(3, 0).unwrap().check(&[1, 2, 3]).unwrap());
}

#[test]
fn parity_follows_a_change_to_any_range() {
    let rng = &mut seeded(7);
    for code in codes(&[(4, 2), (3, 7), (300, 5)]) {
        let (k, len) = (code.data_shards(), 4501 * symbol_bytes(code.format()));
        let mut shards = encoded(rng, &code, len);
        for range in [0..len, 0..1, len - 1..len, 127..129, 5..4400, len..len, 0..0, 70..70] {
            let (shard, new) =
                (rng.random_range(0..k), random_shards(rng, 1, range.len()).remove(0));
            let (data, parity) = shards.split_at_mut(k);
            code.update_parity(shard, range.start, &data[shard][range.clone()], &new, parity)
                .unwrap();
            data[shard][range.clone()].copy_from_slice(&new);
            assert!(code.check(&shards).unwrap(), "{code:?}, {range:?}");
        }
        let mut parity = vec![vec![0; len]; code.parity_shards()];
        for shard in pick(rng, k, k) {
            code.add_to_parity(shard, 333, &shards[shard][333..], &mut parity).unwrap();
            code.add_to_parity(shard, 0, &shards[shard][..333], &mut parity).unwrap();
        }
        assert!(parity == shards[k..], "{code:?}");
    }
}

#[test]
fn a_bad_update_changes_nothing() {
    let (code, parity) = (ShardCode::new(4, 2).unwrap(), &mut vec![vec![7; 10]; 2]);
    assert_error!(code.add_to_parity(4, 0, &[1], parity), Error::IndexOutOfRange { index: 4, .. });
    assert_error!(code.add_to_parity(0, 9, &[1, 2], parity), Error::ShardRange { .. }, "offset 9");
    assert_error!(code.add_to_parity(0, usize::MAX, &[1], parity), Error::ShardRange { .. });
    assert_error!(code.update_parity(0, 0, &[1], &[1, 2], parity), Error::WrongLength { .. });
    assert_error!(code.add_to_parity(0, 0, &[1], &mut parity[..1]), Error::WrongLength { .. });
    parity[1].pop();
    assert_error!(code.add_to_parity(0, 0, &[1], parity), Error::UnevenShards { shard: 5, .. });
    assert!(parity.concat().iter().all(|&byte| byte == 7));
}
