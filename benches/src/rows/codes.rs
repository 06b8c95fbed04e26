//! Single words.
//!
//! `decode/N-K` corrects (N − K)/2 random errors in one (N,K) word. The plain codes are over GF(2^16).
//! libfec gets the smallest field that holds the word, and one symbol fewer, since its codes are at
//! most 2^m − 1 long. For (255,223) it uses its CCSDS codec against bytes, and its general one
//! against `u16`. The plot shows the rows of rate 1/2.

use rs_harness::peers::libfec::{Family, Spec};
use rs_harness::words::Symbol;

use super::word_work::{
    Build, CCSDS, Codec, ETHERNET, encoder, fec_crate, full_load, libfec, plain,
};
use crate::row::Row;

pub fn rows() -> Vec<Row> {
    let long = |r| {
        let (name, peer) = (format!("65536-{}", 65536 - r), libfec(Spec::full_length(16, r)));
        pair(&name, plain::<u16>(65536, 65536 - r), [peer])
    };
    let cyclic = |spec: Spec| {
        let name = format!("cyclic/{}-{}", spec.word_len, spec.data_len);
        pair(&name, move || spec.code::<u16>(), [libfec(spec)])
    };
    let general = Family::General { polynomial: 0x187, first_root: 112, root_step: 11 };
    let pairs = [
        long(32768),
        long(4096),
        long(256),
        cyclic(Spec::full_length(12, 512)),
        cyclic(ETHERNET),
        pair("cyclic/255-223", || CCSDS.code::<u8>(), [libfec(CCSDS), fec_crate()]),
        pair("cyclic/255-223/u16", || CCSDS.code::<u16>(), [libfec(Spec::new(general, 255, 223))]),
    ];
    let mut rows = Vec::from_iter(pairs.into_iter().flatten());
    rows.push(Row::new("decode/60000-40000", full_load(plain::<u16>(60000, 40000))));
    rows.push(Row::new("encode/1000-984", encoder(plain::<u16>(1000, 984))));
    rows.extend((6..16).rev().map(half_rate));
    rows
}

fn half_rate(bits: u32) -> Row {
    let (n, k) = (1 << bits, 1 << (bits - 1));
    Row::new(format!("decode/{n}-{k}"), full_load(plain::<u16>(n, k)))
        .beside(libfec(Spec::full_length(bits, k)).decode)
}

/// The rows for decoding and for encoding.
fn pair<S: Symbol>(
    name: &str,
    code: impl Build<S>,
    peers: impl IntoIterator<Item = Codec>,
) -> [Row; 2] {
    let row = |verb, ours| Row::new(format!("{verb}/{name}"), ours);
    let rows = [row("decode", full_load(code)), row("encode", encoder(code))];
    peers.into_iter().fold(rows, |[decode, encode], peer| {
        [decode.beside(peer.decode), encode.beside(peer.encode)]
    })
}
