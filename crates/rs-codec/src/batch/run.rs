//! The work on a batch whose arguments have been checked.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::{
    raw::{LANES, Line, get},
    with_planes,
};

use super::{
    crossover::{MIN_DAMAGED, MIN_WORDS, suits_lanes},
    frames::Frames,
    report::Outcome,
};
use crate::{
    Code, Error, Symbol, Workspace,
    engine::{Buffers, Erasures},
    lanes::{BAND_ROWS, LaneBuffers, LaneErasures, LaneSet},
    memory,
    thread_cache::{ThreadCached, thread_cached},
};

/// The memory for one group of words. Nothing in it has a meaning between calls.
#[derive(Default)]
struct GroupBuffers {
    rows: Vec<Line>,
    erasures: LaneErasures,
    lanes: LaneBuffers,
}

// The rest is no more than a few times the rows.
thread_cached!(GroupBuffers, |this| size_of::<Line>() * 8 * this.rows.len());

/// Words of a code. The first are worked on in *groups* of up to 64, and any others singly.
pub(super) struct Batch<'a, S> {
    code: &'a Code<S>,
    frames: Frames,
    word_count: usize,
    grouped_count: usize,
}

impl<'a, S: Symbol> Batch<'a, S> {
    /// `word_count` words, which are whole frames of `depth`.
    #[inline]
    pub fn new(code: &'a Code<S>, word_count: usize, depth: usize) -> Self {
        let grouped_count = match word_count % LANES {
            _ if word_count < MIN_WORDS || !suits_lanes(&code.engine) => 0,
            rest if rest < MIN_WORDS => word_count - rest,
            _ => word_count,
        };
        let frames = Frames { word_len: code.word_len(), depth };
        Batch { code, frames, word_count, grouped_count }
    }

    /// Overwrites the parity of each word.
    pub fn encode(&self, symbols: &mut [S]) -> Result<(), Error> {
        let (engine, k) = (&self.code.engine, self.code.data_len());
        let ops = engine.checks.ops();
        self.for_each_group(|words, buffers| {
            let (parity, band) = self.split_rows(&mut buffers.rows)?;
            parity.fill(Line::ZERO);
            self.add_parity(symbols, words.clone(), parity, band)?;
            engine.symbols.to_symbol.apply_all(parity);
            self.frames.store(ops, parity, words, k, symbols);
            Ok(())
        })?;
        Workspace::with(|Workspace { buffers, .. }| {
            let mut copy = Vec::new();
            for word in self.grouped_count..self.word_count {
                self.with_word(symbols, word, &mut copy, |word| {
                    let (data, parity) = word.split_at_mut(k);
                    engine.encode(data, parity, buffers)
                })??;
            }
            Ok(())
        })
    }

    /// Appends whether each word is a codeword. The depth must be 1.
    pub fn check(&self, symbols: &[S], verdicts: &mut Vec<bool>) -> Result<(), Error> {
        let (engine, n) = (&self.code.engine, self.code.word_len());
        self.for_each_group(|words, buffers| {
            let remainder = self.remainder(symbols, words.clone(), &mut buffers.rows)?;
            let damaged = LaneSet::nonzero_in(engine.checks.ops(), remainder);
            verdicts.extend((0..words.len()).map(|lane| !damaged.contains(lane)));
            Ok(())
        })?;
        Workspace::with(|Workspace { buffers, .. }| {
            for word in symbols[self.grouped_count * n..].chunks(n) {
                verdicts.push(engine.is_codeword(word, buffers)?);
            }
            Ok(())
        })
    }

    /// Corrects each word. `report` gets their outcomes in order, but may miss those of codewords.
    #[inline]
    pub fn decode(
        &self,
        symbols: &mut [S],
        erasures: &Erasures,
        buffers: &mut Buffers,
        report: impl FnMut(usize, Outcome<'_>),
    ) -> Result<(), Error> {
        let mut decoder =
            Decoder { batch: self, symbols, erasures, buffers, copy: Vec::new(), report };
        self.for_each_group(|words, buffers| decoder.decode_group(words, buffers))?;
        (self.grouped_count..self.word_count).try_for_each(|word| decoder.decode_word(word))
    }

    #[inline]
    fn for_each_group(
        &self,
        mut job: impl FnMut(Range<usize>, &mut GroupBuffers) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.grouped_count == 0 {
            return Ok(());
        }
        GroupBuffers::with(|buffers| {
            let mut firsts = (0..self.grouped_count).step_by(LANES);
            firsts.try_for_each(|first| job(first..self.grouped_count.min(first + LANES), buffers))
        })
    }

    /// Lends a word as a slice. One that is interleaved goes through `copy`.
    #[inline]
    fn with_word<R>(
        &self,
        symbols: &mut [S],
        word: usize,
        copy: &mut Vec<S>,
        job: impl FnOnce(&mut [S]) -> R,
    ) -> Result<R, Error> {
        let (Frames { word_len, depth }, start) = (self.frames, self.frames.start(word));
        if depth == 1 {
            return Ok(job(&mut symbols[start..][..word_len]));
        }
        let copy = memory::grow(copy, word_len, S::truncate(0))?;
        let spread = &mut symbols[start..];
        copy.iter_mut().zip(spread.chunks(depth)).for_each(|(to, from)| *to = from[0]);
        let result = job(copy);
        copy.iter().zip(spread.chunks_mut(depth)).for_each(|(from, to)| to[0] = *from);
        Ok(result)
    }

    /// Room for the r rows of parity, and for a band of data.
    fn split_rows<'r>(
        &self,
        rows: &'r mut Vec<Line>,
    ) -> Result<(&'r mut [Line], &'r mut [Line]), Error> {
        let (r, planes) = (self.code.parity_len(), self.code.engine.checks.ops().planes());
        Ok(memory::grow(rows, (r + BAND_ROWS) * planes, Line::ZERO)?.split_at_mut(r * planes))
    }

    /// Fills `rows` with the working forms of a group, from position `first` on.
    fn load(&self, symbols: &[S], words: Range<usize>, first: usize, rows: &mut [Line]) {
        let engine = &self.code.engine;
        self.frames.load(engine.checks.ops(), symbols, words, first, rows);
        engine.symbols.to_working.apply_all(rows);
    }

    /// Adds the parity of a group's data to `parity`.
    fn add_parity(
        &self,
        symbols: &[S],
        words: Range<usize>,
        parity: &mut [Line],
        band: &mut [Line],
    ) -> Result<(), Error> {
        let (engine, k) = (&self.code.engine, self.code.data_len());
        let (lanes, ops) = (engine.lanes()?, engine.checks.ops());
        for first in (0..k).step_by(BAND_ROWS) {
            let positions = first..k.min(first + BAND_ROWS);
            self.load(symbols, words.clone(), first, &mut band[..positions.len() * ops.planes()]);
            lanes.add_parity(ops, positions, band, parity);
        }
        Ok(())
    }

    /// The received parity of a group plus that of its data.
    fn remainder<'r>(
        &self,
        symbols: &[S],
        words: Range<usize>,
        rows: &'r mut Vec<Line>,
    ) -> Result<&'r [Line], Error> {
        let (remainder, band) = self.split_rows(rows)?;
        self.load(symbols, words.clone(), self.code.data_len(), remainder);
        self.add_parity(symbols, words, remainder, band)?;
        Ok(remainder)
    }
}

/// A call of [`Batch::decode`].
struct Decoder<'a, S, R> {
    batch: &'a Batch<'a, S>,
    symbols: &'a mut [S],
    erasures: &'a Erasures,
    buffers: &'a mut Buffers,
    copy: Vec<S>,
    report: R,
}

impl<S: Symbol, R: FnMut(usize, Outcome<'_>)> Decoder<'_, S, R> {
    #[inline]
    fn decode_word(&mut self, number: usize) -> Result<(), Error> {
        let code = self.batch.code;
        self.batch.with_word(self.symbols, number, &mut self.copy, |word| {
            match code.engine.decode(word, self.erasures, code.policy, self.buffers) {
                Ok(corrections) => (self.report)(number, Outcome::Decoded(corrections)),
                Err(Error::TooManyErrors { .. }) => (self.report)(number, Outcome::PastCapacity),
                Err(error) => return Err(error),
            }
            Ok(())
        })?
    }

    fn decode_group(&mut self, words: Range<usize>, group: &mut GroupBuffers) -> Result<(), Error> {
        let Batch { code, frames, .. } = *self.batch;
        let (checks, lanes) = (&code.engine.checks, code.engine.lanes()?);
        let ops = checks.ops();
        let remainder = self.batch.remainder(self.symbols, words.clone(), &mut group.rows)?;
        // Even a codeword may have bits above m to clear from its erasures.
        let mut wanted = LaneSet::first(words.len());
        if self.erasures.count() == 0 {
            wanted = wanted & LaneSet::nonzero_in(ops, remainder);
        }
        if wanted.len() < MIN_DAMAGED {
            return wanted.into_iter().try_for_each(|lane| self.decode_word(words.start + lane));
        }

        // Erasures are the same for every group. With any, all words are wanted, so the first group
        // gets here.
        const { assert!(MIN_WORDS >= MIN_DAMAGED) };
        if words.start == 0 || self.erasures.count() == 0 {
            let position = |&slot| checks.position(slot).expect("erasures lie on positions");
            group.erasures.set(lanes, ops, self.erasures.slots().iter().map(position))?;
        }
        let (erasures, max_errors) = (&group.erasures, code.policy.max_errors);
        let errata =
            lanes.find_errata(ops, remainder, wanted, erasures, max_errors, &mut group.lanes)?;
        code.engine.symbols.to_symbol.apply_all(errata.values);
        let (corrections, bits) = (&mut self.buffers.corrections, code.symbol_bits());
        for lane in wanted {
            let number = words.start + lane;
            if !errata.solved.contains(lane) {
                (self.report)(number, Outcome::PastCapacity);
                continue;
            }
            let word = &mut self.symbols[frames.start(number)..];
            with_planes!(ops.planes(), W => {
                let positions = &errata.positions[..errata.counts[lane].into()];
                let rows = positions.iter().zip(errata.values.as_chunks::<W>().0);
                let own = rows.map(|(positions, values)| {
                    (positions[lane].into(), get(core::slice::from_ref(values), lane))
                });
                corrections.apply(own, word, frames.depth, bits)?;
            });
            (self.report)(number, Outcome::Decoded(corrections));
        }
        Ok(())
    }
}
