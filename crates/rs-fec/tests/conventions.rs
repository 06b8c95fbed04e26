//! libfec's conventions, and bad arguments. The known answers are those of Debian's libfec.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "these are a C caller's calls")]

use std::ffi::c_int;
use std::ptr::{null, null_mut};

use fec::*;

fn init_char([symsize, gfpoly, fcr, prim, nroots, pad]: [c_int; 6]) -> Option<Box<Handle>> {
    init_rs_char(symsize, gfpoly, fcr, prim, nroots, pad)
}

/// The start of the parity of data that is all ones. Bytes that were not written are 0xEE.
fn parity_of_ones(parameters: [c_int; 6]) -> [u8; 4] {
    let (rs, mut parity) = (init_char(parameters).unwrap(), [0xEE; 255]);
    unsafe { encode_rs_char(Some(&rs), [1; 255].as_ptr(), parity.as_mut_ptr()) };
    *parity.first_chunk().unwrap()
}

/// Decodes the zero word of the CCSDS code with ones at `errors`. Gives the list that came back.
fn decode_zeros(pad: c_int, errors: &[usize], erasures: &[c_int]) -> Option<Vec<c_int>> {
    let (mut word, mut list) = ([0; 255], [-7; 64]);
    errors.iter().for_each(|&position| word[position] = 1);
    list[..erasures.len()].copy_from_slice(erasures);
    let (word_before, list_before) = (word, list);
    let erased = erasures.len() as c_int;
    let count = unsafe { decode_rs_8(word.as_mut_ptr(), list.as_mut_ptr(), erased, pad) };
    let Ok(count) = usize::try_from(count) else {
        assert_eq!((count, word, list), (-1, word_before, list_before));
        return None;
    };
    assert_eq!((word, &list[count..]), ([0; 255], &list_before[count..]));
    Some(list[..count].to_vec())
}

#[test]
fn parity_is_libfecs() {
    assert_eq!(parity_of_ones([8, 0x11D, 0, 1, 254, 0]), [0x8E, 0x47, 0xAD, 0xD8]);
    assert_eq!(parity_of_ones([8, 0x11D, 0, 1, 32, 222]), [0x74, 0x40, 0x34, 0xAE]);
    assert_eq!(parity_of_ones([8, 0x11D, 255, 1, 4, 0]), [0x78, 0xE5, 0xB6, 0x2A]);
    assert_eq!(parity_of_ones([8, 0x11D, 0, 3, 4, 200]), [0x65, 0x1F, 0x0C, 0x77]);
    assert_eq!(parity_of_ones([2, 0x7, 0, 1, 2, 0]), [3, 2, 0xEE, 0xEE]);
}

#[test]
fn only_the_polynomials_low_bits_are_read() {
    for gfpoly in [0x1D, 0x21D, 0x31D, 0x1D | c_int::MIN] {
        assert_eq!(parity_of_ones([8, gfpoly, 0, 1, 4, 0]), [0x78, 0xE5, 0xB6, 0x2A]);
    }
}

#[test]
fn the_list_holds_what_changed_in_libfecs_order_without_the_padding() {
    assert_eq!(decode_zeros(0, &[3, 7, 20, 50], &[]).unwrap(), [3, 50, 7, 20]);
    assert_eq!(decode_zeros(100, &[3, 7, 20, 50], &[]).unwrap(), [20, 3, 50, 7]);
    assert_eq!(decode_zeros(100, &[3, 20, 50], &[50, 9, 60]).unwrap(), [20, 3, 50]);
    assert_eq!(decode_zeros(0, &[0, 254], &[]).unwrap(), [0, 254]);
    assert_eq!(decode_zeros(0, &[], &[5, 9]).unwrap(), []);
    assert_eq!(decode_zeros(0, &[3], &[3, 3]).unwrap(), [3]);
}

#[test]
fn too_much_damage_and_bad_lists_change_nothing() {
    assert_eq!(decode_zeros(0, &Vec::from_iter(0..17), &[]), None);
    assert_eq!(decode_zeros(0, &[3], &Vec::from_iter(0..33)), None);
    assert_eq!(decode_zeros(0, &[3], &[-1]), None);
    assert_eq!(decode_zeros(100, &[3], &[155]), None);
    for pad in [c_int::MIN, -1, 223, 255, c_int::MAX] {
        assert_eq!(decode_zeros(pad, &[3], &[]), None);
    }
}

#[test]
fn bad_parameters_give_null() {
    let good = [8, 0x11D, 0, 1, 32, 0];
    let bad: [&[c_int]; 6] =
        [&[0, 1, 9, 32], &[0, 0x11B, 0x11C], &[256], &[0, 3, 255, 256], &[255, 256], &[223, 256]];
    for (index, values) in bad.into_iter().enumerate() {
        for &value in values.iter().chain(&[-1, c_int::MIN, c_int::MAX]) {
            let mut parameters = good;
            parameters[index] = value;
            assert!(init_char(parameters).is_none(), "{parameters:?}");
        }
    }
    assert!(init_rs_char(9, 0x211, 0, 1, 32, 0).is_none());
    assert!(init_rs_int(9, 0x211, 0, 1, 32, 0).is_some());
    assert!(init_rs_int(32, 0xAF, 0, 1, 32, c_int::MAX).is_none());
}

#[test]
fn bad_pointers_and_symbols_are_refused() {
    let chars = init_rs_char(4, 0x13, 0, 1, 4, 0);
    let ints = init_rs_int(4, 0x13, 0, 1, 4, 0);
    let (mut bytes, mut numbers) = ([0_u8; 15], [0_u32; 16]);
    (bytes[0], numbers[0]) = (1, 1);
    let before = (bytes, numbers);
    let (word, wide) = (bytes.as_mut_ptr(), numbers.as_mut_ptr());
    unsafe {
        let (chars, ints) = (chars.as_deref(), ints.as_deref());
        for rs in [None, ints] {
            encode_rs_char(rs, word, word.add(11));
            assert_eq!(decode_rs_char(rs, word, null_mut(), 0), -1);
        }
        assert_eq!(decode_rs_int(chars, wide, null_mut(), 0), -1);
        encode_rs_char(chars, null(), word);
        encode_rs_char(chars, word, null_mut());
        encode_rs_char(chars, word, word.add(10));
        encode_rs_char(chars, [16; 11].as_ptr(), word);
        assert_eq!(decode_rs_char(chars, null_mut(), null_mut(), 0), -1);
        assert_eq!(decode_rs_char(chars, word, null_mut(), 1), -1);
        assert_eq!(decode_rs_char(chars, word, [0; 4].as_mut_ptr(), -1), -1);
        assert_eq!(decode_rs_char(chars, word, wide.byte_add(1).cast(), 0), -1);
        assert_eq!(decode_rs_char(chars, [16; 15].as_mut_ptr(), null_mut(), 0), -1);
        assert_eq!(decode_rs_int(ints, wide.byte_add(1), null_mut(), 0), -1);
        assert_eq!(decode_rs_int(ints, wide, wide.add(14).cast(), 1), -1);
    }
    assert_eq!((bytes, numbers), before);
    free_rs_char(chars);
    free_rs_int(ints);
    free_rs_char(None);
}

#[test]
fn the_tables_take_one_ccsds_code_to_the_other() {
    let (to_dual, to_conventional) = unsafe { (Taltab, Tal1tab) };
    for symbol in 0..=255 {
        let dual = to_dual[usize::from(symbol)];
        let (mut parity, mut dual_parity) = ([0; 32], [0; 32]);
        unsafe {
            encode_rs_8(&symbol, parity.as_mut_ptr(), 222);
            encode_rs_ccsds(&dual, dual_parity.as_mut_ptr(), 222);
        }
        assert_eq!(parity.map(|s| to_dual[usize::from(s)]), dual_parity);
        assert_eq!(to_conventional[usize::from(dual)], symbol);
    }
    assert_eq!(to_dual[..8], [0x00, 0x7B, 0xAF, 0xD4, 0x99, 0xE2, 0x36, 0x4D]);
}
