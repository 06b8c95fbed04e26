//! Both ways against `reed-solomon-simd`.

use reed_solomon_simd::ReedSolomonEncoder;
use rs_codec::ShardCode;
use rs_tests::{
    pick,
    reference::{Layout, Spec},
    seeded,
    stripes::{
        Stripe, assert_repairs, column, describe, encoded, on_every_backend, overwritten,
        random_shards,
    },
    words::Codec,
};

const LENGTHS: [usize; 9] = [2, 62, 64, 66, 126, 128, 130, 192, 520];

fn their_stripe(k: usize, r: usize, len: usize) -> Stripe {
    let mut shards = random_shards(&mut seeded((k * r + len) as u64), k, len);
    shards.extend(reed_solomon_simd::encode(k, r, &shards).unwrap());
    shards
}

/// Our parity is theirs, for shards and for a word, and we restore what they encoded.
fn assert_we_read_theirs(code: &ShardCode, len: usize) {
    let (k, r, rng) = (code.data_shards(), code.parity_shards(), &mut seeded(len as u64));
    let theirs = their_stripe(k, r, len);
    let case = describe(code, &theirs);
    let mut parity = random_shards(rng, r, len);
    code.encode(&theirs[..k], &mut parity).unwrap();
    assert!(parity == theirs[k..] && code.check(&theirs).unwrap(), "{case}");

    let word = column(&theirs, len / 2 - 1);
    assert!(Codec::new(Spec::subspace(16, k, r)).parity(&word[..k]) == word[k..], "{case}");

    let lost = pick(rng, k + r, r);
    let mut shards = overwritten(rng, &theirs, &lost);
    code.recover(&mut shards, &lost).unwrap();
    assert!(shards == theirs, "{case}");
    assert_repairs(code, &theirs, &overwritten(rng, &theirs, &lost[..r / 2]), &[]);
}

/// Their decoder restores what we encoded. It costs a transform of the whole field.
fn assert_they_read_ours(code: &ShardCode, len: usize) {
    let (k, r) = (code.data_shards(), code.parity_shards());
    let (ours, lost) = (encoded(&mut seeded(1), code, len), k.min(r));
    let data = ours[..k].iter().enumerate().skip(lost);
    let parity = ours[k..].iter().enumerate().skip(r - lost);
    let restored = reed_solomon_simd::decode(k, r, data, parity).unwrap();
    assert!((0..lost).all(|i| restored[&i] == ours[i]), "{}", describe(code, &ours));
}

fn around_powers_of_two(logs: impl Iterator<Item = u32>) -> Vec<usize> {
    let mut sizes: Vec<usize> = logs.flat_map(|log| (1 << log) - 1..=(1 << log) + 1).collect();
    sizes.dedup();
    sizes
}

#[test]
fn small_shapes_around_each_power_of_two() {
    let sizes = around_powers_of_two(1..=7);
    let shapes = sizes.iter().flat_map(|&k| sizes.iter().map(move |&r| (k, r)));
    for (number, (k, r)) in shapes.enumerate() {
        let (code, len) = (ShardCode::new(k, r).unwrap(), LENGTHS[number % LENGTHS.len()]);
        assert_we_read_theirs(&code, len);
        if number % 7 == 0 {
            assert_they_read_ours(&code, len);
        }
    }
}

#[test]
fn large_shapes_around_each_power_of_two() {
    for size in around_powers_of_two(8..=15) {
        let (len, other) = (if size < 2000 { 66 } else { 2 }, size.min(32_768) / 2 + 1);
        for (k, r) in [(size, 3), (3, size), (size, other), (other, size)] {
            if ReedSolomonEncoder::supports(k, r) {
                assert_we_read_theirs(&ShardCode::new(k, r).unwrap(), len);
            }
        }
    }
}

#[test]
fn shapes_that_fill_the_field() {
    for (k, r) in [(32_768, 32_768), (61_440, 4096), (4096, 61_440), (65_535, 1), (1, 65_535)] {
        let code = ShardCode::new(k, r).unwrap();
        assert_we_read_theirs(&code, 4);
        assert_they_read_ours(&code, 2);
    }
}

#[test]
fn every_length_on_every_backend() {
    for (k, r) in [(1, 1), (10, 4), (3, 9), (70, 33)] {
        for code in on_every_backend(k, r) {
            LENGTHS.into_iter().for_each(|len| assert_we_read_theirs(&code, len));
        }
    }
    // Past slot 255 the lowest twiddles leave GF(2^8), and past slot 1023 the next ones.
    for (k, r) in [(1100, 13), (1100, 100), (20, 1100)] {
        for code in on_every_backend(k, r) {
            assert_we_read_theirs(&code, 130);
        }
    }
    let code = ShardCode::new(5, 3).unwrap();
    (2..=260).step_by(2).chain([65_536, 100_002]).for_each(|len| assert_we_read_theirs(&code, len));
}

#[test]
fn they_refuse_exactly_the_packed_shapes() {
    let sizes =
        [around_powers_of_two(1..=15), vec![20_000, 40_000, 61_440, 61_441, 65_533]].concat();
    for &k in &sizes {
        for &r in sizes.iter().filter(|&r| k + r <= 65_536) {
            let packed = Spec::subspace(16, k, r).layout().0 == Layout::Packed;
            assert_eq!(ReedSolomonEncoder::supports(k, r), !packed, "{k} + {r}");
        }
    }
}

#[test]
fn buffers_at_any_alignment() {
    for (k, r, len) in [(10, 4, 520), (3, 6, 130), (6, 4, 4096)] {
        let theirs = their_stripe(k, r, len);
        for code in on_every_backend(k, r) {
            // An odd stride gives each shard another alignment, and leaves guard bytes between.
            let mut buffer = vec![0xEE; (k + r) * (len + 3)];
            let mut shards: Vec<&mut [u8]> =
                buffer.chunks_mut(len + 3).map(|chunk| &mut chunk[1..=len]).collect();
            let (data, parity) = shards.split_at_mut(k);
            data.iter_mut().zip(&theirs).for_each(|(shard, bytes)| shard.copy_from_slice(bytes));
            code.encode(data, parity).unwrap();
            assert!(shards == theirs && code.check(&shards).unwrap());

            [0, k].into_iter().for_each(|lost| shards[lost].fill(0));
            code.recover(&mut shards, &[0, k]).unwrap();
            [1, k + 1].into_iter().for_each(|corrupt| shards[corrupt].fill(0));
            assert_eq!(code.repair(&mut shards, &[]).unwrap().positions(), [1, k + 1]);
            assert!(shards == theirs);
            assert!(buffer.chunks(len + 3).all(|c| [c[0], c[len + 1], c[len + 2]] == [0xEE; 3]));
        }
    }
}
