//! The parallel calls on a pool of two threads, against the plain calls on one.

use std::sync::LazyLock;

use anyhow::{Result, ensure};
use rayon::{ThreadPool, ThreadPoolBuilder};
use rs_benches::fixed_random;
use rs_benches::stripes::Shape;
use rs_benches::words::Transmission;
use rs_codec::{Backend, Code, Cyclic, Error};

use super::codes::{Build, headline};
use super::shards::Job;
use crate::measure::{Row, Side, Target, timed};

const BATCH_SYMBOLS: usize = 1 << 21;
const LARGE: Shape = Shape::new(1000, 200, 64 << 10);

static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
    let pool = ThreadPoolBuilder::new().num_threads(2).build();
    pool.expect("two threads can be started")
});

pub fn rows() -> Vec<Row> {
    let row = |name: String, two: Side, one: Side| {
        let (name, one) = (format!("threads/{name}"), one.called("our one thread"));
        Row::new(name, two, one, Target::Faster(1.6))
    };
    let ccsds = || Ok(Code::<u16>::cyclic(Cyclic::CCSDS, 223, 32)?);
    let mut rows = Vec::new();
    for (name, code) in [("65536-32768", headline as fn() -> Result<Code<u16>>), ("255-223", ccsds)]
    {
        for (verb, input, calls) in [
            ("encode", Input::Data, [par_encode as Call, encode]),
            ("decode", Input::Damaged, [par_decode, decode]),
        ] {
            let [two, one] = calls.map(|call| batch(code, input, call));
            rows.push(row(format!("{verb}/{name}"), two, one));
        }
    }
    for job in [Job::Encode, Job::Recover, Job::Repair] {
        let backend = Backend::active();
        let two = job.ours_by(LARGE, backend, move |code, stripe, spoiled| {
            POOL.install(|| match job {
                Job::Encode => {
                    let (data, parity) = stripe.split_at_mut(LARGE.data);
                    code.par_encode(data, parity)
                }
                Job::Recover => code.par_recover(stripe, spoiled),
                Job::Repair => code.par_repair(stripe, &[]).map(drop),
            })
        });
        let name = format!("shards/{}/{LARGE}", job.name());
        rows.push(row(name, two, job.ours(LARGE, backend)));
    }
    rows
}

/// What the words of a batch hold before the call.
#[derive(Clone, Copy)]
enum Input {
    /// Their data and no parity.
    Data,
    /// As many errors as the code can take.
    Damaged,
}

type Call = fn(&Code<u16>, &mut [u16]) -> Result<(), Error>;

/// Times a call that must leave a batch of codewords, and reports the time for one word.
fn batch(code: impl Build<u16>, input: Input, call: Call) -> Side {
    Side::ours(move || {
        let (code, mut rng) = (code()?, fixed_random());
        let count = BATCH_SYMBOLS / code.word_len();
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let case = Transmission::random(&mut rng, &code, code.parity_len() / 2, 0)?;
            match input {
                Input::Data => before.extend(&case.sent[..code.data_len()]),
                Input::Damaged => before.extend(case.received),
            }
            after.extend(case.sent);
            before.resize(after.len(), 0);
        }
        let mut words = before.clone();
        Ok(move || {
            words.copy_from_slice(&before);
            let (result, time) = timed(|| call(&code, &mut words));
            result?;
            ensure!(words == after, "a word is wrong");
            Ok(time / count as u32)
        })
    })
}

fn encode(code: &Code<u16>, words: &mut [u16]) -> Result<(), Error> {
    let mut workspace = code.workspace();
    words.chunks_mut(code.word_len()).try_for_each(|word| {
        let (data, parity) = word.split_at_mut(code.data_len());
        code.encode_with(data, parity, &mut workspace)
    })
}

fn decode(code: &Code<u16>, words: &mut [u16]) -> Result<(), Error> {
    let mut workspace = code.workspace();
    (words.chunks_mut(code.word_len()))
        .try_for_each(|word| code.decode_with(word, &[], &mut workspace).map(drop))
}

fn par_encode(code: &Code<u16>, words: &mut [u16]) -> Result<(), Error> {
    POOL.install(|| code.par_encode(words))
}

fn par_decode(code: &Code<u16>, words: &mut [u16]) -> Result<(), Error> {
    let results = POOL.install(|| code.par_decode(words, &[]))?;
    results.into_iter().try_for_each(|result| result.map(drop))
}
