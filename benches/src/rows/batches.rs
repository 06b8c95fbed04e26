//! Batches.
//!
//! The time is for one word of 1,024, beside a loop of single calls on the same words. `decode` is at
//! full load, and `clean` has no errors. `batch-of-one` gives the batch calls one word at a time.

use rs_codec::Error;
use rs_harness::peers::libfec::{Family, Spec};
use rs_harness::words::Symbol;

use super::word_work::{
    Batch, Build, CCSDS, Call, ETHERNET, Input, damaged, decode_each, encode_each, loaded, ours_on,
    unencoded,
};
use crate::row::Row;

const DVB: Spec = Spec::new(Family::consecutive(0x11D, 0), 204, 188);
const BATCH_WORDS: usize = 1024;

pub fn rows() -> Vec<Row> {
    let codes = [batches::<u8>(CCSDS), batches::<u8>(DVB), batches::<u16>(ETHERNET)];
    let mut rows = Vec::from_iter(codes.into_iter().flatten());
    let ccsds = || CCSDS.code::<u8>();
    rows.extend([
        row("batch-of-one/decode/255-223", ccsds, || loaded, decode_batches_of_one, decode_each),
        row("batch-of-one/encode/255-223", ccsds, || unencoded, encode_batches_of_one, encode_each),
    ]);
    rows
}

fn batches<S: Symbol>(spec: Spec) -> [Row; 3] {
    let code = move || spec.code::<S>();
    let name = |work| format!("batch/{work}/{}-{}", spec.word_len, spec.data_len);
    [
        row(&name("decode"), code, || loaded, decode_batch, decode_each),
        row(&name("clean"), code, || damaged(0, 0), decode_batch, decode_each),
        row(&name("encode"), code, || unencoded, encode_batch, encode_each),
    ]
}

fn row<S: Symbol, I: Input<S>>(
    name: &str,
    code: impl Build<S>,
    input: fn() -> I,
    together: Call<S>,
    singly: Call<S>,
) -> Row {
    let side = |call| ours_on(|_| BATCH_WORDS, code, input(), call);
    Row::new(name, side(together)).beside(side(singly).called("a loop"))
}

pub fn encode_batch<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    batch.code.encode_batch(&mut batch.words)
}

/// A word that is refused stays damaged, which fails the row.
pub fn decode_batch<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    batch.code.decode_batch(&mut batch.words, &batch.erasures).map(drop)
}

fn encode_batches_of_one<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    let mut words = batch.words.chunks_mut(batch.code.word_len());
    words.try_for_each(|word| batch.code.encode_batch(word))
}

fn decode_batches_of_one<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    let mut words = batch.words.chunks_mut(batch.code.word_len());
    words.try_for_each(|word| batch.code.decode_batch(word, &batch.erasures).map(drop))
}
