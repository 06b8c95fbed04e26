//! Soft decoding.
//!
//! `channel` is the mean time for a word from [a simulated channel](soft.md#what-it-gains), with the
//! share of words that were lost or wrong. `overconfident` takes the noise for half of what it is, and
//! `no-second` has no second choices. `trial` is one of 1,000 on a word of that channel that
//! is lost, beside `decode` at full load. `clean` and `loaded` are words that decode plainly.

#[path = "../../../tests/src/channels.rs"]
mod channels;

use std::time::Duration;

use anyhow::{Result, ensure};
use rs_codec::{Belief, Code, Cyclic};
use rs_harness::random::{fixed_random, nonzero_value, positions};

use self::channels::{Channel, Reception};
use crate::plot::{self, Losses, Panel};
use crate::row::Row;
use crate::side::{Sample, Side, timed};

/// A code, a channel and a receiver.
#[derive(Clone, Copy)]
struct Link {
    cyclic: Cyclic,
    word_len: usize,
    data_len: usize,
    channel: Channel,
    confidence: f64,
    has_seconds: bool,
    trials: usize,
    words: usize,
}

const CCSDS: Link = Link {
    cyclic: Cyclic::CCSDS,
    word_len: 255,
    data_len: 223,
    channel: Channel::Bpsk(5.6),
    confidence: 1.0,
    has_seconds: true,
    trials: 1000,
    words: 10_000,
};
const CCSDS_239: Link =
    Link { cyclic: Cyclic::CCSDS_239, data_len: 239, channel: Channel::Bpsk(6.2), ..CCSDS };
const JT65: Link = Link {
    cyclic: Cyclic::new(0x43, 3, 1),
    word_len: 63,
    data_len: 12,
    channel: Channel::Fsk(5.0),
    trials: 10_000,
    words: 1000,
    ..CCSDS
};

/// The words in a row that times one call.
const TIMED_WORDS: usize = 64;
/// A point of the plot is known well enough once soft decoding has lost this many words.
const ENOUGH_LOSSES: usize = 200;

pub fn rows() -> Vec<Row> {
    let row = |kind, link: Link| {
        Row::new(format!("soft/{kind}/{}-{}", link.word_len, link.data_len), losses(link))
    };
    let plain =
        |errors| calls(errors, |code, word, _| code.decode(word, &[]).is_ok()).called("`decode`");
    let soft =
        |errors| calls(errors, |code, word, beliefs| code.decode_soft(word, beliefs, 0).is_ok());
    vec![
        row("channel", CCSDS).drawing("soft.svg", draw),
        row("channel", CCSDS_239),
        row("channel", JT65),
        row("overconfident", Link { confidence: 2.0, ..CCSDS }),
        row("no-second", Link { has_seconds: false, ..CCSDS }),
        Row::new("soft/trial/255-223", failing_trials()).beside(plain(16)),
        Row::new("soft/clean/255-223", soft(0)).beside(plain(0)),
        Row::new("soft/loaded/255-223", soft(16)).beside(plain(16)),
    ]
}

/// What became of some words.
#[derive(Default)]
struct Tally {
    words: usize,
    lost_plainly: usize,
    lost: usize,
    /// Those of the lost that were accepted as another codeword.
    wrong: usize,
    time: Duration,
}

impl Tally {
    fn share(&self, count: usize) -> f64 {
        count as f64 / self.words as f64
    }
}

impl Link {
    fn code(self) -> Result<Code<u8>> {
        Ok(Code::cyclic(self.cyclic, self.data_len, self.word_len - self.data_len)?)
    }

    /// Sends all its words, unless `max_lost` are lost first.
    fn simulate(self, max_lost: usize) -> Result<Tally> {
        let (code, mut rng, mut tally) = (self.code()?, fixed_random(), Tally::default());
        while tally.words < self.words && tally.lost < max_lost {
            let Reception { sent, mut word, mut beliefs } =
                self.channel.transmit_to(&mut rng, &code, self.confidence);
            if !self.has_seconds {
                beliefs.iter_mut().for_each(|b| *b = Belief::from_probability(b.probability()));
            }
            let mut copy = word.clone();
            let (result, time) = timed(|| code.decode_soft(&mut word, &beliefs, self.trials));
            tally.words += 1;
            tally.lost_plainly += usize::from(code.decode(&mut copy, &[]).is_err() || copy != sent);
            tally.lost += usize::from(result.is_err() || word != sent);
            tally.wrong += usize::from(result.is_ok() && word != sent);
            tally.time += time;
        }
        Ok(tally)
    }
}

fn losses(link: Link) -> Side {
    let run = move || {
        let tally = link.simulate(usize::MAX)?;
        let [soft, plain] = [tally.lost, tally.lost_plainly].map(|lost| 100.0 * tally.share(lost));
        let remark = format!("{soft:.2}% lost, {} wrong; `decode` {plain:.2}%", tally.wrong);
        Ok(Sample { remark: Some(remark), ..Sample::per(tally.time, tally.words) })
    };
    Side::new(move || Ok(run)).slow()
}

fn failing_trials() -> Side {
    Side::new(|| {
        let (code, mut rng) = (CCSDS.code()?, fixed_random());
        let cases = std::iter::repeat_with(|| CCSDS.channel.transmit(&mut rng, &code));
        let is_hard = |case: &Reception| {
            code.decode_soft(&mut case.word.clone(), &case.beliefs, CCSDS.trials).is_err()
        };
        let mut cases = Vec::from_iter(cases.filter(is_hard).take(8));
        Ok(move || {
            let fails = |case: &mut Reception| {
                code.decode_soft(&mut case.word, &case.beliefs, CCSDS.trials).is_err()
            };
            let (all_fail, time) = timed(|| cases.iter_mut().all(fails));
            ensure!(all_fail, "a word was accepted");
            Ok(Sample::per(time, cases.len() * CCSDS.trials))
        })
    })
}

/// Decodes a word, and says whether that succeeded.
type Call = fn(&Code<u8>, &mut [u8], &[Belief<u8>]) -> bool;

/// Times a call on words with this many errors, each at a doubtful symbol.
fn calls(errors: usize, call: Call) -> Side {
    Side::new(move || {
        let (code, mut rng) = (CCSDS.code()?, fixed_random());
        let mut cases =
            Vec::from_iter((0..TIMED_WORDS).map(|_| CCSDS.channel.transmit(&mut rng, &code)));
        for Reception { sent, word, beliefs } in &mut cases {
            word.clone_from(sent);
            for position in positions(&mut rng, word.len(), errors) {
                word[position] ^= nonzero_value(&mut rng, 8) as u8;
                beliefs[position] = Belief::from_probability(0.5);
            }
        }
        Ok(move || {
            let mut words = Vec::from_iter(cases.iter().map(|case| case.word.clone()));
            let mut pairs = words.iter_mut().zip(&cases);
            let (is_ok, time) =
                timed(|| pairs.all(|(word, case)| call(&code, word, &case.beliefs)));
            ensure!(
                is_ok && words.iter().eq(cases.iter().map(|case| &case.sent)),
                "a word is wrong"
            );
            Ok(Sample::per(time, TIMED_WORDS))
        })
    })
}

fn draw() -> Result<String> {
    let panel = |link: Link, lowest: f64, step: f64| -> Result<Panel> {
        let (modulation, ratio, channel): (_, _, fn(f64) -> Channel) = match link.channel {
            Channel::Bpsk(_) => ("BPSK", "Eb/N0", Channel::Bpsk),
            Channel::Fsk(_) => ("64-FSK", "Es/N0", Channel::Fsk),
        };
        let point = |index: u8| {
            let decibels = lowest + step * f64::from(index);
            let tally = Link { channel: channel(decibels), ..link }.simulate(ENOUGH_LOSSES)?;
            Ok(Losses {
                decibels,
                plain: tally.share(tally.lost_plainly),
                soft: tally.share(tally.lost),
            })
        };
        let title =
            format!("({},{}), {modulation}, {} trials", link.word_len, link.data_len, link.trials);
        Ok(Panel { title, ratio, points: (0..9).map(point).collect::<Result<_>>()? })
    };
    Ok(plot::losses(&[
        panel(CCSDS, 4.8, 0.2)?,
        panel(CCSDS_239, 5.4, 0.2)?,
        panel(JT65, 4.0, 0.5)?,
    ]))
}
