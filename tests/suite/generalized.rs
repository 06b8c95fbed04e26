//! Codes on any points, evaluation codes and extended codes, against their definitions.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Backend, Code, Cyclic, Error};
use rs_tests::{field::Field, pick, seeded};

use crate::assert_error;

/// Irreducible, and for 0x1F and 0x11B not primitive.
const POLYNOMIALS: [u64; 8] = [0x7, 0x1F, 0x89, 0x11B, 0x1009, 0x201B, 0x1_002D, 0x1_0000_008D];

fn random_symbols(rng: &mut StdRng, field: Field, least: u32, len: usize) -> Vec<u32> {
    (0..len).map(|_| rng.random_range(least..=u32::MAX >> (32 - field.bits()))).collect()
}

/// Distinct, and with zero among them.
fn random_points(rng: &mut StdRng, field: Field, len: usize) -> Vec<u32> {
    let nonzero = pick(rng, (u32::MAX >> (32 - field.bits())) as usize, len - 1);
    let mut points: Vec<u32> = nonzero.into_iter().map(|point| point as u32 + 1).collect();
    points.insert(rng.random_range(0..len), 0);
    points
}

/// The value at `x` of the polynomial with these coefficients, the leading one first.
fn horner(field: Field, coefficients: &[u32], x: u32) -> u32 {
    coefficients.iter().fold(0, |sum, &coefficient| field.mul(sum, x) ^ coefficient)
}

fn encoded(code: &Code<u32>, data: &[u32]) -> Vec<u32> {
    let mut parity = vec![1; code.parity_len()];
    code.encode(data, &mut parity).unwrap();
    [data, &parity].concat()
}

/// Every split of the parity between errors and erasures that is tried brings `sent` back.
fn assert_decodes_at_capacity(rng: &mut StdRng, code: &Code<u32>, sent: &[u32]) {
    let (r, max) = (code.parity_len(), u32::MAX >> (32 - code.symbol_bits()));
    for erased in [0, r.min(1), r / 2, r] {
        let places = pick(rng, sent.len(), erased + (r - erased) / 2);
        let mut word = sent.to_vec();
        places.iter().for_each(|&place| word[place] ^= rng.random_range(1..=max));
        assert_eq!(code.decode(&mut word, &places[..erased]).unwrap().len(), places.len());
        assert_eq!(word, sent, "{code:?}");
    }
}

/// Pairs of a field and a shape (n, r) that fits it.
fn cases() -> impl Iterator<Item = (Field, usize, usize)> {
    let shapes = [(1, 0), (2, 1), (4, 2), (16, 7), (128, 6), (200, 65), (256, 32), (700, 300)];
    let all = POLYNOMIALS.into_iter().flat_map(move |p| shapes.map(|(n, r)| (Field(p), n, r)));
    all.filter(|&(field, n, _)| n as u64 <= 1 << field.bits())
}

#[test]
fn generalized_words_pass_their_checks_and_decode() {
    let rng = &mut seeded(1);
    for (field, n, r) in cases() {
        let (points, multipliers) =
            (random_points(rng, field, n), random_symbols(rng, field, 1, n));
        let code = Code::generalized(field.0, &points, &multipliers, r).unwrap();
        let sent = encoded(&code, &random_symbols(rng, field, 0, n - r));
        let mut terms: Vec<u32> = (0..n).map(|i| field.mul(sent[i], multipliers[i])).collect();
        for j in 0..r {
            assert_eq!(terms.iter().fold(0, |sum, term| sum ^ term), 0, "check {j} of {code:?}");
            (0..n).for_each(|i| terms[i] = field.mul(terms[i], points[i]));
        }
        for backend in Backend::available() {
            assert_decodes_at_capacity(rng, &code.clone().with_backend(backend).unwrap(), &sent);
        }
    }
}

#[test]
fn an_evaluation_code_holds_the_values_of_polynomials() {
    let rng = &mut seeded(2);
    for (field, n, r) in cases() {
        let (points, message) =
            (random_points(rng, field, n), random_symbols(rng, field, 0, n - r));
        let sent: Vec<u32> = points.iter().map(|&x| horner(field, &message, x)).collect();
        let code = Code::evaluation(field.0, &points, r).unwrap();
        assert_eq!(encoded(&code, &sent[..n - r]), sent, "{code:?}");
        assert_decodes_at_capacity(rng, &code, &sent);
    }
}

#[test]
fn an_extended_word_is_a_cyclic_one_and_its_next_check() {
    let rng = &mut seeded(3);
    for (polynomial, first, step, k, r) in
        [(0x89, 1, 1, 122, 6), (0x13, 0, 2, 15, 1), (0x11D, 9, 7, 156, 100), (0x1_002D, 1, 1, 9, 5)]
    {
        let (field, cyclic) = (Field(polynomial), Cyclic::new(polynomial, first, step));
        let data = random_symbols(rng, field, 0, k);
        let mut sent = encoded(&Code::cyclic(cyclic, k, r - 1).unwrap(), &data);
        let next_root = field.pow(2, u64::from(step) * (u64::from(first) + r as u64 - 1));
        sent.push(horner(field, &sent, next_root));
        let code = Code::extended(cyclic, k, r).unwrap();
        assert_eq!(encoded(&code, &data), sent, "{code:?}");
        assert_decodes_at_capacity(rng, &code, &sent);
    }
    let too_long = Code::<u8>::extended(Cyclic::new(0x89, 1, 1), 123, 6);
    assert_error!(too_long, Error::CodeTooLong { max_len: 128, .. });
}

#[test]
fn any_generator_gives_the_code_with_its_powers_as_roots() {
    let (rng, field) = (&mut seeded(4), Field(0x11B));
    for (generator, k) in [(3, 247), (2, 43), (0xE5, 100)] {
        let code = Code::cyclic(Cyclic::with_generator(field.0, generator, 5), k, 8).unwrap();
        let sent = encoded(&code, &random_symbols(rng, field, 0, k));
        assert!((5..13).all(|j| horner(field, &sent, field.pow(generator, j)) == 0));
        assert_decodes_at_capacity(rng, &code, &sent);
    }
}

#[test]
fn a_generator_that_gives_no_code() {
    let code =
        |polynomial, g, k| Code::<u8>::cyclic(Cyclic::with_generator(polynomial, g, 0), k, 4);
    assert_error!(code(0x11B, 2, 48), Error::GeneratorOrder { word_len: 52, .. }, "order 51");
    assert_error!(code(0x11B, 1, 1), Error::GeneratorOrder { order: 1, .. });
    assert_error!(code(0x11B, 0, 1), Error::InvalidGenerator { generator: 0, bits: 8, .. });
    assert_error!(code(0x11B, 256, 1), Error::InvalidGenerator { .. }, "0x100");
    assert_error!(code(0x101, 3, 1), Error::Reducible { .. }, "0x101");
}

#[test]
fn points_and_multipliers_that_give_no_code() {
    let code =
        |points: &[u8], multipliers: &[u8], r| Code::generalized(0x13, points, multipliers, r);
    let repeated = [1, 9, 3, 9, 1];
    assert_error!(code(&repeated, &[1; 5], 2), Error::RepeatedPoint { point: 9, .. }, "1 and 3");
    assert_error!(Code::evaluation(0x13, &repeated, 2), Error::RepeatedPoint { second: 3, .. });
    assert_error!(code(&[1, 2, 3], &[5, 0, 0], 2), Error::ZeroMultiplier { position: 1, .. });
    assert_error!(code(&[1, 2, 16], &[1; 3], 2), Error::SymbolOutOfRange { position: 2, .. });
    assert_error!(code(&[1, 2, 3], &[16; 3], 2), Error::SymbolOutOfRange { position: 0, .. });
    assert_error!(code(&[1, 2, 3], &[1; 2], 2), Error::WrongLength { .. }, "3 multipliers");
    for r in [3, 4, usize::MAX] {
        assert_error!(code(&[1, 2, 3], &[1; 3], r), Error::EmptyCode { .. });
    }
    assert_error!(Code::<u8>::evaluation(0x13, &[], 0), Error::EmptyCode { .. });
    assert_error!(Code::<u8>::generalized(0x11, &[1, 2], &[1, 1], 1), Error::Reducible { .. });
    assert_error!(Code::<u8>::generalized(0x409, &[1, 2], &[1, 1], 1), Error::SymbolBits { .. });
}

#[test]
fn a_code_without_parity_protects_nothing() {
    for code in [
        Code::<u8>::new(256, 0),
        Code::new(70, 0),
        Code::with_symbol_bits(3, 1, 0),
        Code::cyclic(Cyclic::QR, 255, 0),
        Code::extended(Cyclic::QR, 256, 0),
    ] {
        let code = code.unwrap();
        let mut word = vec![5; code.word_len()];
        code.encode(&word, &mut []).unwrap();
        assert!(code.check(&word).unwrap() && code.decode(&mut word, &[]).unwrap().is_empty());
        assert_error!(code.decode(&mut word, &[0]), Error::TooManyErrors { parity_len: 0, .. });
        assert_eq!(word, vec![5; code.word_len()]);
    }
}
