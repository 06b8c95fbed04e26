//! Two threads.
//!
//! The `par_` calls on a pool of two, beside the plain calls. Batches hold about 2^21 symbols, and the
//! time is for one word.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};
use rs_codec::Error;
use rs_harness::stripes::Shape;

use super::batches::{decode_batch, encode_batch};
use super::shard_work::{self, Job, Work};
use super::word_work::{Batch, Build, CCSDS, headline, loaded, ours_on, unencoded};
use crate::row::Row;
use crate::side::Side;

const BATCH_SYMBOLS: usize = 1 << 21;

static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
    let pool = ThreadPoolBuilder::new().num_threads(2).build();
    pool.expect("two threads can be started")
});

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::from(words("65536-32768", headline));
    rows.extend(words("255-223", || CCSDS.code()));
    rows.extend([
        shards(Job::Encode, |code, shards, _| {
            let (data, parity) = shards.split_at_mut(code.data_shards());
            POOL.install(|| code.par_encode(data, parity))
        }),
        shards(Job::Recover, |code, shards, lost| POOL.install(|| code.par_recover(shards, lost))),
        shards(Job::Repair, |code, shards, _| {
            POOL.install(|| code.par_repair(shards, &[]).map(drop))
        }),
    ]);
    rows
}

fn row(name: String, two: Side, one: Side) -> Row {
    Row::new(format!("threads/{name}"), two).beside(one.called("one thread")).on_all_cores()
}

fn words(name: &str, code: impl Build<u16>) -> [Row; 2] {
    let count = |word_len| BATCH_SYMBOLS / word_len;
    let encoder = |call| ours_on(count, code, unencoded, call);
    let decoder = |call| ours_on(count, code, loaded, call);
    [
        row(format!("encode/{name}"), encoder(par_encode), encoder(encode_batch)),
        row(format!("decode/{name}"), decoder(par_decode), decoder(decode_batch)),
    ]
}

fn shards(job: Job, call: shard_work::Call) -> Row {
    let work = Work::new(job, Shape::new(1000, 200, 64 << 10));
    row(format!("shards/{work}"), work.ours_by(call), work.ours())
}

fn par_encode(Batch { code, words, .. }: &mut Batch<u16>) -> Result<(), Error> {
    POOL.install(|| code.par_encode(words))
}

fn par_decode(Batch { code, words, .. }: &mut Batch<u16>) -> Result<(), Error> {
    let results = POOL.install(|| code.par_decode(words, &[]))?;
    results.into_iter().try_for_each(|result| result.map(drop))
}
