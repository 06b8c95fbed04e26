//! BCH codes.
//!
//! `bch/…/M-T` is a code over GF(2^M) for T errors. `clean` decodes an undamaged word, and `decode` one
//! with T random errors. The data has 512 bytes at M = 13 and 1,024 at M = 14, where a time is the mean
//! of 128 different words. At M = 16 it fills the rest of a word of 65,535 bits. `bchlib` is Linux's
//! codec. Its times leave out the cost of a call from Python, and of inverting the wrong bits.

use anyhow::{Result, ensure};
use bch_codec::Bch;
use rand::RngExt;
use rs_harness::peers::bchlib::{self, Bchlib, Spec, Step};
use rs_harness::random::{fixed_random, positions};

use crate::row::Row;
use crate::side::{Sample, Side, timed};

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for (polynomial, errors, bytes) in [(0x201B, 8, 512), (0x402B, 24, 1024), (0x402B, 40, 1024)] {
        let works = Work::all(polynomial, errors, bytes, 128);
        rows.extend(works.map(|work| work.row().beside(work.theirs())));
    }
    for errors in [128, 250, 500, 1000, 2000, 4000] {
        let bytes = (65535 - 16 * errors) / 8;
        rows.extend(Work::all(0x1002D, errors, bytes, 2).map(Work::row));
    }
    rows
}

/// A step on `count` words, each with `load` errors.
#[derive(Clone, Copy)]
struct Work {
    verb: &'static str,
    step: Step,
    load: usize,
    spec: Spec,
    count: usize,
}

impl Work {
    fn all(polynomial: u64, errors: usize, data_bytes: usize, count: usize) -> [Work; 3] {
        let spec = Spec { polynomial, errors, data_bytes, lsb_first: false };
        [("encode", Step::Encode, 0), ("clean", Step::Decode, 0), ("decode", Step::Decode, errors)]
            .map(|(verb, step, load)| Work { verb, step, load, spec, count })
    }

    fn row(self) -> Row {
        let Work { verb, spec, .. } = self;
        Row::new(format!("bch/{verb}/{}-{}", spec.polynomial.ilog2(), spec.errors), self.ours())
    }

    fn ours(self) -> Side {
        Side::new(move || {
            let (bch, input, sent) = self.prepare()?;
            Ok(move || {
                let mut words = input.clone();
                let (result, time) = timed(|| {
                    words.chunks_mut(self.spec.word_bytes()).try_for_each(|word| {
                        let (data, parity) = word.split_at_mut(self.spec.data_bytes);
                        match self.step {
                            Step::Encode => bch.encode(data, parity),
                            Step::Decode => bch.decode(data, parity).map(drop),
                        }
                    })
                });
                result?;
                ensure!(words == sent, "the bytes are wrong");
                Ok(Sample::per(time, self.count))
            })
        })
    }

    fn theirs(self) -> Side {
        let side = Side::new(move || {
            let (mut peer, (_, input, sent)) = (Bchlib::start()?, self.prepare()?);
            Ok(move || {
                let mut words = input.clone();
                let (_, time) = peer.run(self.step, self.spec, &mut words)?;
                ensure!(words == sent, "the bytes are wrong");
                Ok(Sample::per(time, self.count))
            })
        });
        side.of(bchlib::PEER)
    }

    /// The code, the words before the step, and the words after it.
    fn prepare(self) -> Result<(Bch, Vec<u8>, Vec<u8>)> {
        let (Work { spec, .. }, rng) = (self, &mut fixed_random());
        let bch = Bch::new(spec.polynomial, spec.errors, 8 * spec.data_bytes)?;
        let (mut input, mut sent) = (Vec::new(), Vec::new());
        for _ in 0..self.count {
            let mut word = Vec::from_iter((0..spec.word_bytes()).map(|_| rng.random::<u8>()));
            let (data, parity) = word.split_at_mut(spec.data_bytes);
            bch.encode(data, parity)?;
            sent.extend(&word);
            if self.step == Step::Encode {
                word[spec.data_bytes..].fill(0);
            }
            for bit in positions(rng, bch.data_bits() + bch.parity_bits(), self.load) {
                word[bit / 8] ^= 0x80 >> (bit % 8);
            }
            input.extend(word);
        }
        Ok((bch, input, sent))
    }
}
