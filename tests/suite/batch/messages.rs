//! Shortened words, and messages that are cut into words.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Code, Cyclic, Error};
use rs_tests::{differences, pick, seeded};

use super::{TestSymbol, damage, on_every_code, random_symbols};

fn padded<S: TestSymbol>(symbols: &[S], len: usize) -> Vec<S> {
    [&vec![S::of(0); len - symbols.len()], symbols].concat()
}

#[test]
fn a_shortened_word_is_a_full_one_whose_leading_zeros_stay() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, k, r) = (code.word_len(), code.data_len(), code.parity_len());
        for data_len in [0, 1, k / 2, k.saturating_sub(64), k - 1, k, rng.random_range(0..=k)] {
            let mut sent = random_symbols(rng, code, data_len + r);
            let (data, parity) = sent.split_at_mut(data_len);
            code.encode_shortened(data, parity).unwrap();
            assert!(code.check(&padded(&sent, n)).unwrap(), "{code:?} with {data_len}");

            for round in 0..12 {
                let erased = [0, rng.random_range(0..=r)][round % 2];
                let (mut word, erasures) = (sent.clone(), pick(rng, sent.len(), erased));
                damage(rng, code, &mut word, (r - erased) / 2 + round % 3, &erasures);
                let (received, mut full, padding) = (word.clone(), padded(&word, n), k - data_len);
                if erased == 0 {
                    assert_eq!(code.check_shortened(&word), code.check(&full));
                }
                let moved = Vec::from_iter(erasures.iter().map(|position| padding + position));
                let is_decodable = code.decode(&mut full, &moved).is_ok()
                    && full[..padding].iter().all(|&symbol| symbol.into() == 0);
                match code.decode_shortened(&mut word, &erasures) {
                    Ok(corrections) => {
                        assert!(is_decodable && word == full[padding..], "{code:?}");
                        assert_eq!(corrections.positions(), differences(&received, &word));
                    }
                    Err(error) => {
                        assert!(matches!(error, Error::TooManyErrors { .. }), "{error}");
                        assert!(!is_decodable && word == received, "{code:?}");
                    }
                }
            }
        }
    }
    on_every_code!(test);
}

#[test]
fn a_shortened_word_has_the_parity_of_the_cyclic_code_of_its_length() {
    let (long, rng) = (Code::<u8>::cyclic(Cyclic::CCSDS_DUAL, 223, 32).unwrap(), &mut seeded(1));
    for data_len in [1, 63, 64, 200] {
        let (data, [mut ours, mut theirs]) = (random_symbols(rng, &long, data_len), [[0; 32]; 2]);
        long.encode_shortened(&data, &mut ours).unwrap();
        Code::cyclic(Cyclic::CCSDS_DUAL, data_len, 32).unwrap().encode(&data, &mut theirs).unwrap();
        assert_eq!(ours, theirs);
    }
}

#[test]
fn a_message_is_its_pieces_each_with_its_parity() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (k, r) = (code.data_len(), code.parity_len());
        for len in [0, 1, k - 1, k, k + 1, 64 * k, 100 * k + k / 2, 130 * k + 1] {
            let (data, mut expected) = (random_symbols(rng, code, len), Vec::new());
            for piece in data.chunks(k) {
                let mut parity = vec![S::of(0); r];
                code.encode_shortened(piece, &mut parity).unwrap();
                expected.extend([piece, &parity].concat());
            }
            let encoded = code.encode_message(&data).unwrap();
            assert!(encoded == expected, "{code:?} with {len}");
            assert!(code.message_data(&encoded).unwrap() == data);
            assert!(code.decode_message(&encoded, &[]).unwrap() == data);
        }
    }
    on_every_code!(test);
}

#[test]
fn a_damaged_message_has_the_outcome_of_its_words() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, k, r) = (code.word_len(), code.data_len(), code.parity_len());
        // Every word has erasures, or a few have, or none but the first.
        for (len, interval) in [(k / 2, 1), (20 * k, 1), (100 * k + 1, 50), (70 * k + k / 2, 99)] {
            let mut received = code.encode_message(&random_symbols(rng, code, len)).unwrap();
            for word in received.chunks_mut(n) {
                let errors = rng.random_range(0..=r / 2 + 1);
                damage(rng, code, word, errors, &[]);
            }
            let verdicts = received.chunks(n).map(|word| code.check_shortened(word).unwrap());
            assert_eq!(code.check_message(&received).unwrap(), Vec::from_iter(verdicts));

            let (mut expected, mut erasures, mut failures) = (Vec::new(), Vec::new(), Vec::new());
            for (number, word) in received.chunks_mut(n).enumerate() {
                let erased = if number % interval == 0 { rng.random_range(0..=r + 1) } else { 0 };
                let own = pick(rng, word.len(), erased).repeat(2);
                damage(rng, code, word, 0, &own);
                erasures.extend(own.iter().map(|position| number * n + position));
                expected.extend_from_slice(word);
                if code.decode_shortened(&mut expected[number * n..], &own).is_err() {
                    failures.push(number);
                }
            }
            erasures.reverse();

            let mut corrected = received.clone();
            let report = code.correct_message(&mut corrected, &erasures).unwrap();
            assert!(corrected == expected, "{code:?} with {len}");
            assert_eq!(report.failures(), failures);
            let changed = differences(&received, &expected);
            let values = changed.iter().map(|&i| received[i].into() ^ expected[i].into());
            assert_eq!(report.corrections().values(), Vec::from_iter(values));
            assert_eq!(report.corrections().positions(), changed);
            match code.decode_message(&received, &erasures) {
                Err(Error::DamagedMessage { first, failed, words, .. }) => {
                    assert_eq!(
                        [first, failed, words],
                        [failures[0], failures.len(), len.div_ceil(k)]
                    );
                }
                other => assert!(failures.is_empty() && other == code.message_data(&expected)),
            }
        }
    }
    on_every_code!(test);
}

#[test]
fn a_message_is_encoded_into_a_buffer_of_the_right_length_only() {
    let code = Code::<u8>::new(10, 4).unwrap();
    assert_eq!([0, 10, 11, usize::MAX].map(|len| code.encoded_len(len)), [0, 14, 19, usize::MAX]);
    let mut encoded = [0xEE; 19];
    assert!(code.encode_message_into(b"ten bytes.", &mut encoded).is_err());
    assert_eq!(encoded, [0xEE; 19]);
    code.encode_message_into(b"eleven byte", &mut encoded).unwrap();
    assert_eq!(encoded[..], code.encode_message(b"eleven byte").unwrap());
}
