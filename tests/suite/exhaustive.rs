//! Every received word and erasure set of tiny codes, against a search of all the codewords.

use rs_tests::{
    reference::Spec,
    words::{Codec, build},
};

/// The word whose symbols are the digits of `number`.
fn digits(number: usize, bits: u32, len: usize) -> Vec<u32> {
    (0..len as u32).map(|i| (number >> (i * bits)) as u32 % (1 << bits)).collect()
}

fn codewords(spec: Spec) -> Vec<Vec<u32>> {
    let bits = spec.field().bits();
    (0..1 << (bits * spec.k as u32)).map(|i| spec.codeword(&digits(i, bits, spec.k))).collect()
}

/// Decodes each of `words` with each erasure set, a bit for each position.
fn assert_nearest(spec: Spec, limit: usize, words: &[Vec<u32>], sets: &[u32]) {
    let (code, codewords) = (build::<u32>(spec).with_error_limit(limit), codewords(spec));
    let positions = |set: u32| (0..spec.n()).filter(move |i| set >> i & 1 == 1);
    let lists: Vec<Vec<usize>> = sets.iter().map(|&set| positions(set).collect()).collect();
    let (mut workspace, mut word) = (code.workspace(), Vec::new());
    for received in words {
        let differing = |word: &Vec<u32>| {
            (0..spec.n()).fold(0_u32, |set, i| set | u32::from(word[i] != received[i]) << i)
        };
        let distances: Vec<u32> = codewords.iter().map(differing).collect();
        assert_eq!(code.check(received).unwrap(), distances.contains(&0), "{spec:?} {received:?}");
        for (set, erasures) in sets.iter().zip(&lists) {
            let nearest = distances.iter().position(|wrong| {
                let errors = (wrong & !set).count_ones() as usize;
                errors <= limit && 2 * errors + erasures.len() <= spec.r
            });
            word.clone_from(received);
            let result = code.decode_with(&mut word, erasures, &mut workspace);
            let case = (spec, limit, received, erasures);
            assert_eq!(&word, nearest.map_or(received, |i| &codewords[i]), "{case:?}");
            match result {
                Ok(corrections) => {
                    let changed = positions(distances[nearest.expect("a codeword is in reach")]);
                    assert!(changed.eq(corrections.positions().iter().copied()), "{case:?}");
                }
                Err(rs_codec::Error::TooManyErrors { .. }) => assert_eq!(nearest, None, "{case:?}"),
                Err(error) => panic!("{case:?}: {error}"),
            }
        }
    }
}

fn assert_every_word(spec: Spec, limit: usize) {
    let (bits, n) = (spec.field().bits(), spec.n());
    let words: Vec<_> = (0..1 << (bits * n as u32)).map(|i| digits(i, bits, n)).collect();
    assert_nearest(spec, limit, &words, &Vec::from_iter(0..1 << n));
}

fn shapes(longest: usize) -> impl Iterator<Item = (usize, usize)> {
    (2..=longest).flat_map(|n| (1..n).map(move |k| (k, n - k)))
}

#[test]
fn every_code_of_gf4() {
    for limit in [0, usize::MAX] {
        for (k, r) in shapes(4) {
            assert_every_word(Spec::subspace(2, k, r), limit);
        }
        for (k, r) in shapes(3) {
            for roots in [(0, 1), (1, 1), (2, 1), (0, 2), (1, 2), (2, 2)] {
                assert_every_word(Spec::cyclic(2, roots, k, r), limit);
            }
        }
    }
}

#[test]
fn gf8_up_to_four_symbols() {
    for (k, r) in shapes(4) {
        assert_every_word(Spec::subspace(3, k, r), usize::MAX);
        assert_every_word(Spec::cyclic(3, (1, 3), k, r), usize::MAX);
    }
}

/// The codes are linear, so one word of each syndrome stands for all: those with zero data.
#[test]
fn every_syndrome_of_longer_gf8_codes() {
    let every_set = |spec: Spec| Vec::from_iter(0..1 << spec.n());
    let some_sets = |_| vec![0, 0b1, 0b1_0000, 0b10_0010];
    for (spec, sets) in [
        (Spec::subspace(3, 4, 2), every_set as fn(Spec) -> Vec<u32>),
        (Spec::subspace(3, 3, 3), every_set),
        (Spec::cyclic(3, (0, 1), 3, 3), every_set),
        (Spec::subspace(3, 4, 4), some_sets),
        (Spec::subspace(3, 3, 5), some_sets),
        (Spec::subspace(3, 2, 5), some_sets),
        (Spec::cyclic(3, (1, 1), 3, 4), some_sets),
    ] {
        let word = |i| [vec![0; spec.k], digits(i, 3, spec.r)].concat();
        let words: Vec<_> = (0..1 << (3 * spec.r)).map(word).collect();
        assert_nearest(spec, usize::MAX, &words, &sets(spec));
    }
}

#[test]
fn every_codeword_of_a_full_gf8_code_is_encoded() {
    let spec = Spec::subspace(3, 4, 4);
    let codec = Codec::new(spec);
    for word in codewords(spec) {
        assert_eq!(codec.parity(&word[..4]), word[4..]);
    }
}
