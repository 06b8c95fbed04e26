//! The exported symbols.
//!
//! # Safety
//!
//! Every call asks the same of its caller. A handle is null, or came from an `init_` call and has
//! not been freed. An array is null, or has the length that `fec.h` states, and no other thread
//! writes it or reads what the call writes. What can be checked is: null and misaligned pointers,
//! a handle of the other kind, and arrays that overlap.

#![allow(clippy::missing_safety_doc, reason = "the module states it once for all")]

use std::ffi::{c_int, c_uchar, c_uint};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, ptr};

use rs_codec::Symbol;

use crate::ccsds;
use crate::codec::{Codec, Parameters};

/// What a `decode_` call returns for too much damage or a bad argument.
const FAILURE: c_int = -1;

/// What C holds as `void *`.
pub struct Handle(Kind);

enum Kind {
    Char(Codec<c_uchar>),
    Int(Codec<c_uint>),
}

impl Handle {
    fn for_chars(&self) -> Option<&Codec<c_uchar>> {
        if let Kind::Char(codec) = &self.0 { Some(codec) } else { None }
    }

    fn for_ints(&self) -> Option<&Codec<c_uint>> {
        if let Kind::Int(codec) = &self.0 { Some(codec) } else { None }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").finish_non_exhaustive()
    }
}

/// Exports the four calls of one symbol type.
macro_rules! general_calls {
    ($symbol:ty, $kind:path, $codec:path: $init:ident, $encode:ident, $decode:ident, $free:ident) => {
        /// Builds a code, or returns null.
        #[unsafe(no_mangle)]
        pub extern "C" fn $init(
            symsize: c_int,
            gfpoly: c_int,
            fcr: c_int,
            prim: c_int,
            nroots: c_int,
            pad: c_int,
        ) -> Option<Box<Handle>> {
            let codec =
                contain(|| Codec::new(Parameters { symsize, gfpoly, fcr, prim, nroots, pad }));
            Some(Box::new(Handle($kind(codec?))))
        }

        /// Writes the parity of `data`.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $encode(
            rs: Option<&Handle>,
            data: *const $symbol,
            parity: *mut $symbol,
        ) {
            // SAFETY: the caller keeps the module's contract.
            contain(|| unsafe { encode($codec(rs?)?, data, parity) });
        }

        /// Corrects a word in place, and returns how many positions it reports, or −1.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $decode(
            rs: Option<&Handle>,
            data: *mut $symbol,
            eras_pos: *mut c_int,
            no_eras: c_int,
        ) -> c_int {
            // SAFETY: the caller keeps the module's contract.
            contain(|| unsafe { decode($codec(rs?)?, data, eras_pos, no_eras) }).unwrap_or(FAILURE)
        }

        /// Frees a code.
        #[unsafe(no_mangle)]
        pub extern "C" fn $free(rs: Option<Box<Handle>>) {
            drop(rs);
        }
    };
}

/// Exports the two calls of one CCSDS basis.
macro_rules! ccsds_calls {
    ($codes:path: $encode:ident, $decode:ident) => {
        /// Writes the parity of `data`.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $encode(data: *const c_uchar, parity: *mut c_uchar, pad: c_int) {
            // SAFETY: the caller keeps the module's contract.
            contain(|| unsafe { encode($codes.get(pad)?, data, parity) });
        }

        /// Corrects a word in place, and returns how many positions it reports, or −1.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $decode(
            data: *mut c_uchar,
            eras_pos: *mut c_int,
            no_eras: c_int,
            pad: c_int,
        ) -> c_int {
            // SAFETY: the caller keeps the module's contract.
            contain(|| unsafe { decode($codes.get(pad)?, data, eras_pos, no_eras) })
                .unwrap_or(FAILURE)
        }
    };
}

general_calls!(c_uchar, Kind::Char, Handle::for_chars:
    init_rs_char, encode_rs_char, decode_rs_char, free_rs_char);
general_calls!(c_uint, Kind::Int, Handle::for_ints:
    init_rs_int, encode_rs_int, decode_rs_int, free_rs_int);
ccsds_calls!(ccsds::CONVENTIONAL: encode_rs_8, decode_rs_8);
ccsds_calls!(ccsds::DUAL: encode_rs_ccsds, decode_rs_ccsds);

/// Each conventional CCSDS symbol in the dual basis. It is mutable only because programs declare
/// it so; no call here reads it.
#[unsafe(no_mangle)]
pub static mut Taltab: [c_uchar; 256] = ccsds::to_dual();

/// The inverse of [`Taltab`].
#[unsafe(no_mangle)]
pub static mut Tal1tab: [c_uchar; 256] = ccsds::to_conventional();

/// Turns a panic, which would be a bug of ours, into a failure.
fn contain<T>(call: impl FnOnce() -> Option<T>) -> Option<T> {
    // A code is immutable, so a panic cannot leave it half-changed.
    catch_unwind(AssertUnwindSafe(call)).ok().flatten()
}

/// A C array, unless the pointer is null or misaligned. Any pointer will do for an empty one.
fn array<T>(start: *mut T, len: usize) -> Option<*mut [T]> {
    let start = if len == 0 { ptr::dangling_mut() } else { start };
    (!start.is_null() && start.is_aligned()).then(|| ptr::slice_from_raw_parts_mut(start, len))
}

fn are_apart<A, B>(a: *mut [A], b: *mut [B]) -> bool {
    let a_end = a.addr().saturating_add(a.len() * size_of::<A>());
    let b_end = b.addr().saturating_add(b.len() * size_of::<B>());
    a_end <= b.addr() || b_end <= a.addr()
}

unsafe fn encode<S: Symbol>(codec: &Codec<S>, data: *const S, parity: *mut S) -> Option<()> {
    let data = array(data.cast_mut(), codec.code.data_len())?;
    let parity =
        array(parity, codec.code.parity_len()).filter(|&parity| are_apart(data, parity))?;
    // SAFETY: both are aligned, not null and apart, and the caller vouches for their lengths.
    let (data, parity) = unsafe { (&*data, &mut *parity) };
    codec.code.encode(data, parity).ok()
}

unsafe fn decode<S: Symbol>(
    codec: &Codec<S>,
    word: *mut S,
    list: *mut c_int,
    erased: c_int,
) -> Option<c_int> {
    let parity_len = codec.code.parity_len();
    let erased = usize::try_from(erased).ok().filter(|&erased| erased <= parity_len)?;
    let word = array(word, codec.code.word_len())?;
    let erasures = array(list, erased).filter(|&erasures| are_apart(word, erasures))?;
    if !list.is_aligned() {
        return None;
    }
    // SAFETY: both are aligned, not null and apart, and the caller vouches for their lengths.
    let (symbols, erasures) = unsafe { (&mut *word, &*erasures) };
    let mut erased = Vec::new();
    for &position in erasures {
        erased.push(usize::try_from(position).ok()?);
    }
    codec.decode(symbols, erased, |positions| {
        // Only as much of the list is borrowed as is written, since callers do pass short ones.
        if let Some(list) = array(list, positions.len()).filter(|&list| are_apart(word, list)) {
            // SAFETY: it is aligned, not null and apart from the word. It has room for `parity_len`
            // entries, which is the most that a decode reports, and the erasures have been read.
            for (entry, &position) in unsafe { &mut *list }.iter_mut().zip(positions) {
                *entry = position as c_int;
            }
        }
        positions.len() as c_int
    })
}
