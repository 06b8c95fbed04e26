//! Each mistake in a call to `Code` gets an error that names it, and changes nothing.

use rs_codec::{Backend, Code, Cyclic, Error, ShardCode};

use crate::assert_error;

#[test]
fn a_code_reports_its_shape() {
    let code = Code::<u16>::with_symbol_bits(11, 700, 45).unwrap();
    assert_eq!((code.data_len(), code.parity_len(), code.word_len()), (700, 45, 745));
    assert_eq!(code.symbol_bits(), 11);
    assert_eq!(Code::<u8>::new(1, 1).unwrap().symbol_bits(), 8);
    assert_eq!(Code::<u32>::new(1, 1).unwrap().symbol_bits(), 32);
}

#[test]
fn no_data() {
    assert_error!(Code::<u8>::new(0, 4), Error::EmptyCode { data_len: 0, parity_len: 4, .. });
    assert_error!(Code::<u16>::new(0, 9), Error::EmptyCode { .. }, "0 + 9");
    assert_error!(Code::<u8>::cyclic(Cyclic::QR, 0, 0), Error::EmptyCode { .. });
}

#[test]
fn too_long_for_the_field() {
    assert_error!(
        Code::<u8>::new(250, 125),
        Error::CodeTooLong { bits: 8, .. },
        "250 + 125",
        "256"
    );
    assert_error!(Code::<u16>::new(65_536, 1), Error::CodeTooLong { max_len: 65_536, .. });
    assert_error!(Code::<u32>::with_symbol_bits(2, 2, 3), Error::CodeTooLong { max_len: 4, .. });
}

#[test]
fn sizes_near_the_largest_integer() {
    let (max, half) = (usize::MAX, usize::MAX / 2 + 1);
    for (k, r) in [(max, 1), (1, max), (max, max), (max - 1, 2), (half, half), (half + 1, 3)] {
        assert_error!(Code::<u8>::new(k, r), Error::CodeTooLong { .. });
        assert_error!(Code::<u32>::new(k, r), Error::CodeTooLong { .. });
        assert_error!(Code::<u16>::cyclic(Cyclic::ETHERNET, k, r), Error::CodeTooLong { .. });
        assert_error!(ShardCode::new(k, r), Error::CodeTooLong { .. });
    }
}

#[test]
fn symbol_sizes_that_the_type_cannot_hold() {
    for bits in [0, 1, 9, 64, u32::MAX] {
        assert_error!(Code::<u8>::with_symbol_bits(bits, 1, 1), Error::SymbolBits { .. }, "2 to 8");
    }
    assert_error!(Code::<u16>::with_symbol_bits(17, 1, 1), Error::SymbolBits { bits: 17, .. });
    assert_error!(Code::<u32>::with_symbol_bits(33, 1, 1), Error::SymbolBits { bits: 33, .. });
    assert_error!(Code::<u8>::cyclic(Cyclic::ETHERNET, 9, 2), Error::SymbolBits { bits: 10, .. });
    for polynomial in [0, 1, 3, 1 << 33 | 1, u64::MAX] {
        let code = Code::<u32>::cyclic(Cyclic::new(polynomial, 0, 1), 1, 1);
        assert_error!(code, Error::SymbolBits { .. });
    }
    assert_error!(Cyclic::aztec(7), Error::AztecBits { bits: 7, .. }, "not 7");
}

#[test]
fn only_primitive_polynomials_make_cyclic_codes() {
    let code = |polynomial| Code::<u8>::cyclic(Cyclic::new(polynomial, 0, 1), 3, 2);
    assert_error!(code(0x11B), Error::NotPrimitive { polynomial: 0x11B, .. }, "0x11b");
    let refused = |&polynomial: &u64| matches!(code(polynomial), Err(Error::NotPrimitive { .. }));
    // φ(255)/8 of the polynomials of degree 8 are primitive.
    assert_eq!((0x100..0x200).filter(refused).count(), 256 - 16);
}

#[test]
fn a_step_that_repeats_points() {
    let code = |step, k| Code::<u8>::cyclic(Cyclic::new(0x11D, 1, step), k, 4);
    assert_error!(code(3, 82), Error::RootStep { period: 85, word_len: 86, .. }, "step 3", "85");
    assert!(code(3, 81).is_ok());
    for step in [0, 255, 510, u32::MAX] {
        assert_error!(code(step, 1), Error::RootStep { period: 1, .. });
    }
}

#[test]
fn slices_of_the_wrong_length() {
    let code = Code::<u8>::new(5, 3).unwrap();
    for len in [0, 4, 6, 7, 9] {
        let (mut wrong, mut parity) = (vec![7; len], [7; 3]);
        assert_error!(code.encode(&wrong, &mut parity), Error::WrongLength { .. }, "5 data");
        assert_error!(code.encode(&[1; 5], &mut wrong), Error::WrongLength { .. }, "3 parity");
        assert_error!(code.check(&wrong), Error::WrongLength { expected: 8, .. });
        assert_error!(code.decode(&mut wrong, &[]), Error::WrongLength { expected: 8, .. });
        assert_eq!((wrong, parity), (vec![7; len], [7; 3]));
    }
}

#[test]
fn a_symbol_with_too_many_bits() {
    let cyclic = Code::<u8>::cyclic(Cyclic::aztec(4).unwrap(), 9, 6).unwrap();
    for code in [Code::<u8>::with_symbol_bits(4, 9, 6).unwrap(), cyclic] {
        for position in 0..15 {
            let mut word = [3; 15];
            word[position] = 16;
            let (before, mut parity) = (word, [1; 6]);
            let mut errors = vec![code.check(&word).unwrap_err()];
            errors.push(code.decode(&mut word, &[(position + 1) % 15]).unwrap_err());
            errors.extend(code.encode(&word[..9], &mut parity).err());
            assert_eq!((word, errors.len()), (before, if position < 9 { 3 } else { 2 }));
            assert!(position >= 9 || parity == [1; 6]);
            for error in errors {
                let Error::SymbolOutOfRange { position: named, value: 16, bits: 4, .. } = error
                else {
                    panic!("{error:?}");
                };
                assert_eq!(named, position);
            }
        }
    }
}

#[test]
fn an_erasure_past_the_end() {
    let (code, mut word) = (Code::<u8>::new(5, 3).unwrap(), [0, 0, 9, 0, 0, 0, 0, 0]);
    assert_error!(code.decode(&mut word, &[2, 8]), Error::IndexOutOfRange { index: 8, len: 8, .. });
    assert_error!(code.decode(&mut word, &[usize::MAX]), Error::IndexOutOfRange { .. });
    assert_eq!(word[2], 9);
    // The refused list leaves nothing behind.
    assert_eq!(code.decode(&mut word, &[]).unwrap().positions(), [2]);
}

#[test]
fn a_refusal_says_what_the_code_could_have_done() {
    let code = Code::<u16>::new(20, 9).unwrap();
    let mut word = [0; 29];
    assert_error!(
        code.decode(&mut word, &Vec::from_iter(0..10)),
        Error::TooManyErrors { parity_len: 9, erasures: 10, max_errors: 0, .. },
    );
    word[10..14].fill(1);
    assert_error!(
        code.decode(&mut word, &[0, 1, 1]),
        Error::TooManyErrors { parity_len: 9, erasures: 2, max_errors: 3, .. },
    );
    let limited = code.with_error_limit(2).with_backend(Backend::active()).unwrap();
    assert_error!(limited.decode(&mut word, &[]), Error::TooManyErrors { max_errors: 2, .. });
}

#[test]
fn a_backend_that_the_cpu_lacks() {
    let lacking = [Backend::Neon, Backend::Avx2].into_iter().find(|b| !b.is_available()).unwrap();
    assert_error!(Code::<u8>::new(5, 3).unwrap().with_backend(lacking), Error::Backend(_), "CPU");
    assert_error!(ShardCode::new(5, 3).unwrap().with_backend(lacking), Error::Backend(_), "CPU");
}
