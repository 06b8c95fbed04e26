//! Mistakes in lengths, indices and symbols, which must change nothing.

use rs_codec::{Code, Error};
use rs_tests::seeded;

use super::codewords;
use crate::assert_error;

/// Words of ten symbols of four bits.
fn code() -> Code<u8> {
    Code::with_symbol_bits(4, 6, 4).unwrap()
}

/// 100 words, each with an error that a decode would correct.
fn damaged_words() -> Vec<u8> {
    let mut words = codewords(&mut seeded(1), &code(), 100);
    words.iter_mut().step_by(10).for_each(|symbol| *symbol ^= 1);
    words
}

#[test]
fn partial_words_and_frames_are_refused() {
    let (code, mut words) = (code(), damaged_words());
    let partial = &mut words[..993];
    assert_error!(code.encode_batch(partial), Error::PartialWord { .. }, "993", "10");
    assert_error!(code.decode_batch(partial, &[]), Error::PartialWord { .. }, "993", "10");
    assert_error!(code.correct_message(partial, &[]), Error::ShortenedLength { len: 3, .. });
    assert_error!(code.check_message(partial), Error::ShortenedLength { len: 3, .. });
    assert_error!(code.message_data(partial), Error::ShortenedLength { len: 3, .. });
    for depth in [0, 3, 101, usize::MAX] {
        assert_error!(code.encode_interleaved(&mut words, depth), Error::PartialFrame { .. });
        let result = code.decode_interleaved(&mut words, depth, &[]);
        assert_error!(result, Error::PartialFrame { .. }, "1000");
    }
    assert_eq!(words, damaged_words());
    code.encode_interleaved(&mut [], usize::MAX).unwrap();
    assert_eq!(code.decode_interleaved(&mut [], usize::MAX, &[]).unwrap().failures(), []);
}

#[test]
fn a_shortened_word_holds_all_its_parity_and_no_more_than_a_word() {
    let code = code();
    for len in [3, 11] {
        let word = &mut vec![0; len];
        assert_error!(code.check_shortened(word), Error::ShortenedLength { .. }, "4", "10");
        assert_error!(code.decode_shortened(word, &[]), Error::ShortenedLength { .. });
    }
    let result = code.encode_shortened(&[0; 7], &mut [0; 4]);
    assert_error!(result, Error::ShortenedLength { len: 11, .. });
    assert_error!(code.encode_shortened(&[0; 2], &mut [0; 3]), Error::WrongLength { .. });
}

#[test]
fn erasures_lie_within_the_word_or_the_message() {
    let (code, mut words) = (code(), damaged_words());
    assert_error!(code.decode_batch(&mut words, &[10]), Error::IndexOutOfRange { index: 10, .. });
    assert_error!(code.decode_batch(&mut [], &[10]), Error::IndexOutOfRange { .. });
    assert_error!(code.decode_interleaved(&mut words, 5, &[10]), Error::IndexOutOfRange { .. });
    assert_error!(code.decode_shortened(&mut words[..7], &[7]), Error::IndexOutOfRange { .. });
    assert_error!(code.correct_message(&mut words, &[0, 1000]), Error::IndexOutOfRange { .. });
    assert_eq!(words, damaged_words());
}

#[test]
fn a_late_symbol_out_of_range_is_named_before_anything_changes() {
    let (code, mut words) = (code(), damaged_words());
    words[972] = 16;
    let before = words.clone();
    let results = [
        code.encode_batch(&mut words),
        code.encode_interleaved(&mut words, 5),
        code.decode_batch(&mut words, &[3]).map(drop),
        code.decode_interleaved(&mut words, 5, &[2]).map(drop),
        code.correct_message(&mut words, &[2]).map(drop),
        code.check_message(&words).map(drop),
        code.encode_message(&words).map(drop),
    ];
    for result in results {
        assert_error!(result, Error::SymbolOutOfRange { position: 972, value: 16, .. });
    }
    assert_eq!(words, before);

    // On a pool, each word has a result of its own.
    let mut expected = words.clone();
    let results = Vec::from_iter(expected.chunks_mut(10).map(|word| code.decode(word, &[])));
    assert_eq!(code.par_decode(&mut words, &[]).unwrap(), results);
    assert!(words == expected && results[96].is_ok() && results[97].is_err());
}
