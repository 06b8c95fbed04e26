//! The codec against the definition, a bit at a time.

use std::collections::{BTreeSet, HashMap};

use bch_codec::{Bch, BitOrder, Error};
use fastrand::Rng;
use gf2m::Field;

const ORDERS: [BitOrder; 2] = [BitOrder::MsbFirst, BitOrder::LsbFirst];

/// The product of the distinct minimal polynomials of x to x^(2t), highest term first.
fn generator(polynomial: u64, errors: usize) -> Vec<bool> {
    let field = Field::new(polynomial).unwrap();
    let minimal = |power| field.element(2).unwrap().pow(power).minimal_polynomial();
    let mut product = vec![true];
    for factor in BTreeSet::from_iter((1..=2 * errors as u64).map(minimal)) {
        let (degree, earlier) = (factor.ilog2() as usize, product.clone());
        product.resize(earlier.len() + degree, false);
        for shift in (1..=degree).filter(|shift| factor >> (degree - shift) & 1 == 1) {
            product[shift..].iter_mut().zip(&earlier).for_each(|(sum, term)| *sum ^= term);
        }
    }
    product
}

/// The data, and then its remainder by long division.
fn codeword(generator: &[bool], data: &[bool]) -> Vec<bool> {
    let mut word = [data, &vec![false; generator.len() - 1]].concat();
    for first in 0..data.len() {
        if word[first] {
            word[first..].iter_mut().zip(generator).for_each(|(sum, term)| *sum ^= term);
        }
    }
    word[..data.len()].copy_from_slice(data);
    word
}

/// A word as its data and its parity, with `spare` in the bits left over.
fn pack(bch: &Bch, word: &[bool], spare: bool) -> (Vec<u8>, Vec<u8>) {
    let place = |i| if bch.bit_order() == BitOrder::LsbFirst { i } else { 7 - i };
    let bytes = |bits: &[bool], len| {
        let bit = |byte, i| u8::from(*bits.get(8 * byte + i).unwrap_or(&spare)) << place(i);
        Vec::from_iter((0..len).map(|byte: usize| (0..8_usize).map(|i| bit(byte, i)).sum::<u8>()))
    };
    let (data, parity) = word.split_at(bch.data_bits());
    (bytes(data, bch.data_bytes()), bytes(parity, bch.parity_bytes()))
}

fn flipped(word: &[bool], positions: &[usize]) -> Vec<bool> {
    let mut word = word.to_vec();
    positions.iter().for_each(|&position| word[position] ^= true);
    word
}

/// Decodes, and checks that exactly the reported bits changed, and made a codeword.
fn decode(bch: &Bch, word: &[bool], spare: bool) -> Option<Vec<usize>> {
    let (mut data, mut parity) = pack(bch, word, spare);
    let was_clean = bch.check(&data, &parity).unwrap();
    let positions = match bch.decode(&mut data, &mut parity) {
        Ok(corrections) => Some(corrections.positions().to_vec()),
        Err(Error::TooManyErrors { .. }) => None,
        Err(error) => panic!("{bch:?}: {error}"),
    };
    assert_eq!(was_clean, positions == Some(vec![]), "{bch:?}");
    assert_eq!(bch.check(&data, &parity), Ok(positions.is_some()), "{bch:?}");
    let changed = positions.as_deref().unwrap_or_default();
    assert!(changed.len() <= bch.errors());
    assert!((data, parity) == pack(bch, &flipped(word, changed), spare), "{bch:?}");
    positions
}

/// Encodes random data, and decodes it under loads on both sides of t.
fn exercise(rng: &mut Rng, polynomial: u64, errors: usize, data_bits: usize) {
    let bch =
        Bch::new(polynomial, errors, data_bits).unwrap().with_bit_order(ORDERS[rng.usize(..2)]);
    let data = Vec::from_iter((0..data_bits).map(|_| rng.bool()));
    let sent = codeword(&generator(polynomial, errors), &data);
    assert_eq!(data_bits + bch.parity_bits(), sent.len(), "{bch:?}");

    let (data, mut parity) = pack(&bch, &sent, true);
    bch.encode(&data, &mut parity).unwrap();
    assert!(parity == pack(&bch, &sent, false).1, "{bch:?}");

    for load in [0, 1, rng.usize(..=errors), errors, errors + 1, rng.usize(errors..=sent.len())] {
        let mut positions = rng.choose_multiple(0..sent.len(), load);
        positions.sort_unstable();
        let found = decode(&bch, &flipped(&sent, &positions), rng.bool());
        assert!(load > errors || found == Some(positions), "{bch:?} with {load} errors");
    }
    let ends = [0, sent.len() - 1, data_bits];
    for end in ends {
        assert_eq!(decode(&bch, &flipped(&sent, &[end]), false), Some(vec![end]), "{bch:?}");
    }
}

fn primitive_polynomial(rng: &mut Rng, bits: u32) -> u64 {
    let candidates = std::iter::repeat_with(|| rng.u64(1 << bits..2 << bits));
    { candidates }.find(|&p| Field::new(p).is_ok_and(|field| field.is_primitive())).unwrap()
}

#[test]
fn the_parity_has_the_fixed_bytes() {
    let parity = |polynomial, errors, order| {
        let bch = Bch::new(polynomial, errors, 32).unwrap().with_bit_order(order);
        let mut parity = vec![0xFF; bch.parity_bytes()];
        bch.encode(&[1, 2, 3, 4], &mut parity).unwrap();
        String::from_iter(parity.iter().map(|byte| format!("{byte:02x}")))
    };
    assert_eq!(parity(0x201B, 4, BitOrder::MsbFirst), "02daf0eee16220");
    assert_eq!(parity(0x201B, 4, BitOrder::LsbFirst), "6125625db8720e");
    assert_eq!(parity(0x43, 5, BitOrder::MsbFirst), "f4da0ac0");
}

/// POCSAG's synchronisation and idle words are 21 bits of data, 10 of parity, and one more.
#[test]
fn pager_words_are_codewords() {
    let bch = Bch::new(0x25, 2, 21).unwrap();
    for word in [0x7CD2_15D8_u32, 0x7A89_C197] {
        assert_eq!(bch.check(&word.to_be_bytes()[..3], &(word << 21).to_be_bytes()[..2]), Ok(true));
    }
}

#[test]
fn random_codes_follow_the_definition() {
    let rng = &mut Rng::with_seed(1);
    for bits in 3..=32 {
        for _ in 0..if bits <= 16 { 25 } else { 2 } {
            let (polynomial, len) = (primitive_polynomial(rng, bits), (1 << bits.min(13)) - 1);
            let most_errors = (len / 2).min(1 << rng.usize(1..9));
            let errors = rng.usize(1..=most_errors);
            let room = len.saturating_sub(generator(polynomial, errors).len() - 1).max(1);
            let data_bits = if rng.bool() { room } else { rng.usize(1..=room) };
            exercise(rng, polynomial, errors, data_bits);
        }
    }
}

/// The sizes lie on both sides of each width of the tables, and of each change of method.
#[test]
fn every_method_follows_the_definition() {
    let rng = &mut Rng::with_seed(2);
    for errors in [8, 16, 24, 40, 64, 128] {
        exercise(rng, 0x1002D, errors, 4096);
        exercise(rng, 0x1002D, errors + 1, 1001);
    }
    // Short fields search for the roots of long locators on every back end.
    exercise(rng, 0x409, 50, 500);
    // DVB-S2's normal frame at rate 1/2, long parity with any data, and a repetition code.
    for (errors, data_bits) in [(12, 32208), (1000, 50000), (1000, 1), (1000, 64), (1000, 65)] {
        exercise(rng, 0x1002D, errors, data_bits);
    }
    exercise(rng, 0x201B, 4095, 1);
    exercise(rng, 0x10_0009, 210, 600_000);
}

/// Whether a word decodes depends only on its remainder, so this covers every word.
#[test]
fn exactly_the_words_within_t_bits_of_a_codeword_decode() {
    for (polynomial, errors, data_bits) in
        [(0xB, 1, 4), (0xD, 3, 1), (0x13, 2, 3), (0x19, 3, 5), (0x13, 7, 1), (0x25, 3, 9)]
    {
        let (bch, generator) =
            (Bch::new(polynomial, errors, data_bits).unwrap(), generator(polynomial, errors));
        let len = data_bits + bch.parity_bits();
        let bits = |pattern: u32| Vec::from_iter((0..len).map(|i| pattern >> i & 1 == 1));
        let mut nearest = HashMap::new();
        for pattern in (0..1_u32 << len).filter(|p| p.count_ones() as usize <= errors) {
            let error = bits(pattern);
            let near = codeword(&generator, &error[..data_bits]);
            let remainder = Vec::from_iter(near.iter().zip(&error).map(|(a, b)| a ^ b));
            nearest.insert(remainder, Vec::from_iter((0..len).filter(|&i| error[i])));
        }
        for word in (0..1 << bch.parity_bits()).map(|parity| bits(parity << data_bits)) {
            assert_eq!(decode(&bch, &word, false).as_ref(), nearest.get(&word), "{bch:?}");
        }
    }
}

#[test]
fn bad_parameters_are_refused() {
    let error =
        |polynomial, errors, data_bits| Bch::new(polynomial, errors, data_bits).unwrap_err();
    for polynomial in [0, 1, 7, 1 << 33, u64::MAX] {
        assert!(matches!(error(polynomial, 1, 1), Error::UnsupportedBits { .. }));
    }
    for polynomial in [0x100, 0x11B] {
        assert!(matches!(error(polynomial, 1, 1), Error::NotPrimitive { .. }));
    }
    assert!(matches!(error(0x13, 0, 1), Error::EmptyCode { errors: 0, .. }));
    assert!(matches!(error(0x13, 1, 0), Error::EmptyCode { data_bits: 0, .. }));
    for (polynomial, errors, data_bits, room) in [
        (0x43, 5, 37, 36),
        (0x43, 5, usize::MAX, 36),
        (0x43, 32, 1, 0),
        (0x43, usize::MAX, 1, 0),
        (0x1_0000_00AF, 1, 1 << 24, (1 << 24) - 33),
    ] {
        let error = error(polynomial, errors, data_bits);
        assert!(matches!(error, Error::CodeTooLong { max_data_bits, .. } if max_data_bits == room));
    }
}

#[test]
fn wrong_lengths_are_refused_with_nothing_changed() {
    let bch = Bch::new(0x201B, 4, 25).unwrap();
    for (data_len, parity_len) in [(3, 7), (5, 7), (0, 7), (4, 6), (4, 8), (4, 0)] {
        let (mut data, mut parity) = (vec![1; data_len], vec![2; parity_len]);
        let error = bch.encode(&data, &mut parity).unwrap_err();
        assert!(matches!(error, Error::WrongLength { .. }));
        assert_eq!(bch.check(&data, &parity), Err(error.clone()));
        assert_eq!(bch.decode(&mut data, &mut parity), Err(error));
        assert_eq!((data, parity), (vec![1; data_len], vec![2; parity_len]));
    }
    let message = bch.check(&[0; 4], &[0; 6]).unwrap_err().to_string();
    assert_eq!(message, "expected 7 bytes of parity, but got 6");
}
