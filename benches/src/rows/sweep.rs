//! The choice of a method.
//!
//! Each row times many shapes on one back end, and gives the worst case. `batch` compares the batch
//! calls with a loop, from 8 to 128 words: encoding, and decoding with no errors, one, and as many as
//! fit. `length` compares each code with every longer one of its field and parity, in encoding and at
//! full load. A case that looks bad is timed again, and its least time counts.

use std::time::Duration;

use anyhow::{Result, ensure};
use rs_codec::{Backend, Code, Cyclic, gf2m::Field};
use rs_harness::words::Transmission;

use super::batches::{decode_batch, encode_batch};
use super::word_work::{Batch, Call, cases, damaged, decode_each, encode_each};
use crate::row::Row;
use crate::side::{Sample, Side, timed};

/// A ratio above this is timed up to [`RETRIES`] times more.
const SUSPECT: f64 = 1.15;
const RETRIES: usize = 6;

pub fn rows() -> Vec<Row> {
    let rows = |backend: Backend| {
        let row = |name, sweep: fn(Backend) -> Result<Sample>| {
            let side = Side::new(move || sweep(backend).map(|worst| move || Ok(worst.clone())));
            Row::new(format!("sweep/{name}/{backend}"), side.slow())
        };
        [row("batch", batches), row("length", lengths)]
    };
    Backend::available().flat_map(rows).collect()
}

fn code(backend: Backend, is_cyclic: bool, bits: u32, n: usize, r: usize) -> Result<Code<u32>> {
    let code = match is_cyclic {
        true => Code::cyclic(Cyclic::new(Field::with_bits(bits)?.polynomial(), 1, 1), n - r, r),
        false => Code::with_symbol_bits(bits, n - r, r),
    };
    Ok(code?.with_backend(backend)?)
}

/// Words with their damage, and the least time that each of two calls has taken on them.
struct Work {
    batch: Batch<u32>,
    cases: Vec<Transmission<u32>>,
    least: [Duration; 2],
}

impl Work {
    fn new(code: &Code<u32>, count: usize, errors: usize) -> Result<Work> {
        let (cases, workspace) = (cases(code, count, &damaged(errors, 0))?, code.workspace());
        let batch =
            Batch { code: code.clone(), words: Vec::new(), erasures: Vec::new(), workspace };
        Ok(Work { batch, cases, least: [Duration::MAX; 2] })
    }

    /// Runs call number `which` twice more, and returns its least time for a word.
    fn time(&mut self, which: usize, call: Call<u32>) -> Result<f64> {
        for _ in 0..2 {
            self.batch.words.clear();
            self.cases.iter().for_each(|case| self.batch.words.extend(&case.received));
            let (result, time) = timed(|| call(&mut self.batch));
            result?;
            self.least[which] = self.least[which].min(time);
        }
        let words = self.batch.words.chunks(self.batch.code.word_len());
        ensure!(words.eq(self.cases.iter().map(|case| &case.sent[..])), "a word is wrong");
        Ok(self.least[which].as_secs_f64() / self.cases.len() as f64)
    }
}

/// The greatest ratio so far.
#[derive(Default)]
struct Worst {
    ratio: f64,
    seconds: f64,
    case: String,
    count: usize,
}

impl Worst {
    /// `time` gives the two times of a case, and no greater ones when it is called again.
    fn consider(&mut self, case: String, mut time: impl FnMut() -> Result<[f64; 2]>) -> Result<()> {
        let mut times = time()?;
        for _ in 0..RETRIES {
            if times[0] > SUSPECT * times[1] {
                times = time()?;
            }
        }
        self.count += 1;
        if times[0] / times[1] > self.ratio {
            (self.ratio, self.seconds, self.case) = (times[0] / times[1], times[0], case);
        }
        Ok(())
    }

    fn sample(self, other: &str) -> Sample {
        let Worst { ratio, seconds, case, count } = self;
        let remark = format!("worst of {count}: {ratio:.2}× {other}, at {case}");
        Sample { seconds, remark: Some(remark), gave_up: false }
    }
}

fn batches(backend: Backend) -> Result<Sample> {
    let shapes = [
        (7, 2),
        (15, 4),
        (26, 10),
        (63, 51),
        (204, 16),
        (255, 32),
        (255, 128),
        (544, 30),
        (1088, 64),
        (4000, 8),
    ];
    let mut worst = Worst::default();
    for (bits, (n, r)) in
        [3, 6, 8, 10, 16, 32].into_iter().flat_map(|bits| shapes.map(|shape| (bits, shape)))
    {
        for is_cyclic in [true, false].into_iter().filter(|_| n < 1_u64 << bits) {
            let code = code(backend, is_cyclic, bits, n as usize, r)?;
            let decoding = [decode_batch as Call<u32>, decode_each];
            let works = [
                ("encoding", 0, [encode_batch, encode_each]),
                ("0 errors", 0, decoding),
                ("1 error", 1, decoding),
                ("full load", r / 2, decoding),
            ];
            for (count, (name, errors, [together, singly])) in
                [8, 16, 32, 64, 128].into_iter().flat_map(|count| works.map(|work| (count, work)))
            {
                if backend == Backend::Scalar && count * n as usize * r * bits as usize > 1 << 23 {
                    continue;
                }
                let mut work = Work::new(&code, count, errors)?;
                let case = format!("{count} words of {}, {name}", describe(is_cyclic, &code));
                worst.consider(case, || Ok([work.time(0, together)?, work.time(1, singly)?]))?;
            }
        }
    }
    Ok(worst.sample("its loop"))
}

fn lengths(backend: Backend) -> Result<Sample> {
    let longest = if backend == Backend::Scalar { 5000 } else { 30_000 };
    let mut worst = Worst::default();
    for (is_cyclic, bits) in
        [(true, 8), (true, 12), (true, 16), (true, 18), (false, 8), (false, 16)]
    {
        for r in [2, 8, 32, 128, 512] {
            let lengths = std::iter::successors(Some(r + 1), |n| Some(n + 1 + n / 4));
            let lengths = lengths.take_while(|&n| n < longest.min(1 << bits));
            let codes = lengths
                .map(|n| code(backend, is_cyclic, bits, n, r))
                .collect::<Result<Vec<_>>>()?;
            for (name, errors, call) in
                [("encoding", 0, encode_each as Call<u32>), ("full load", r / 2, decode_each)]
            {
                // From the longest down, each code meets the quickest of the longer ones.
                let mut quickest: Option<Work> = None;
                for code in codes.iter().rev() {
                    let mut work = Work::new(code, (1000 / code.word_len()).clamp(2, 32), errors)?;
                    if let Some(longer) = &mut quickest {
                        let case = format!(
                            "{} against n = {}, {name}",
                            describe(is_cyclic, code),
                            longer.batch.code.word_len()
                        );
                        worst
                            .consider(case, || Ok([work.time(0, call)?, longer.time(0, call)?]))?;
                        if longer.time(0, call)? < work.time(0, call)? {
                            continue;
                        }
                    }
                    quickest = Some(work);
                }
            }
        }
    }
    Ok(worst.sample("a longer code"))
}

fn describe(is_cyclic: bool, code: &Code<u32>) -> String {
    let family = if is_cyclic { "cyclic" } else { "plain" };
    format!("{family} ({},{}), m = {}", code.word_len(), code.data_len(), code.symbol_bits())
}
