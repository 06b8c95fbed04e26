//! The work on a batch whose arguments have been checked.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::{
    raw::{LANES, Line, get},
    with_planes,
};

use super::{frames::Frames, report::Recorder};
use crate::{
    Code, Error, Solver, Symbol, Workspace,
    lanes::{self, BAND_ROWS, GroupBuffers, LaneSet},
    memory,
    thread_cache::ThreadCached,
};

/// Words of a code. The first are worked on in *groups* of up to 64, and any others singly.
pub(super) struct Batch<'a, S> {
    code: &'a Code<S>,
    frames: Frames,
    word_count: usize,
    grouped_count: usize,
    /// An interleaved word, while it is worked on singly.
    copy: Vec<S>,
}

impl<S: Symbol> Code<S> {
    /// The fewest words that make a group.
    pub(crate) fn least_grouped(&self) -> usize {
        if self.policy.solver == Solver::Fastest {
            self.tables.plan.least_words
        } else {
            usize::MAX
        }
    }
}

impl<'a, S: Symbol> Batch<'a, S> {
    /// `word_count` words, which are whole frames of `depth`. It groups all that it can, in groups of
    /// at least `least`.
    #[inline]
    pub fn new(code: &'a Code<S>, word_count: usize, depth: usize, least: usize) -> Self {
        let frames = Frames { word_len: code.word_len(), depth };
        let grouped_count = match word_count % LANES {
            _ if least > LANES => 0,
            rest if rest < least => word_count - rest,
            _ => word_count,
        };
        Batch { code, frames, word_count, grouped_count, copy: Vec::new() }
    }

    /// Overwrites the parity of each word.
    pub fn encode(mut self, symbols: &mut [S]) -> Result<(), Error> {
        let (Code { tables, method, .. }, k) = (self.code, self.code.data_len());
        let workspace = &mut *Workspace::of_thread();
        for words in self.groups() {
            let parity = self.parity_rows(symbols, words.clone(), false, &mut workspace.group)?;
            tables.definition.symbols.to_symbol.apply_all(parity);
            self.frames.store(tables.definition.ops(), parity, words, k, symbols);
        }
        (self.grouped_count..self.word_count).try_for_each(|number| {
            self.with_word(symbols, number, |word| {
                let (data, parity) = word.split_at_mut(k);
                method.encode(data, parity, Some(workspace))
            })
        })
    }

    /// Appends whether each word is a codeword. The depth must be 1.
    pub fn check(self, symbols: &[S], verdicts: &mut Vec<bool>) -> Result<(), Error> {
        let (Code { tables, method, .. }, n) = (self.code, self.code.word_len());
        let workspace = &mut *Workspace::of_thread();
        for words in self.groups() {
            let remainder = self.parity_rows(symbols, words.clone(), true, &mut workspace.group)?;
            let damaged = LaneSet::nonzero_in(tables.definition.ops(), remainder);
            verdicts.extend((0..words.len()).map(|lane| !damaged.contains(lane)));
        }
        for word in symbols[self.grouped_count * n..].chunks(n) {
            verdicts.push(method.is_codeword(word, Some(workspace))?);
        }
        Ok(())
    }

    /// Corrects each word, with the workspace's erasures. `record` is told of them in order, but
    /// perhaps not of codewords. Only its own failure can come after a word has changed.
    pub fn decode(
        mut self,
        symbols: &mut [S],
        workspace: &mut Workspace,
        record: Recorder<'_>,
    ) -> Result<(), Error> {
        if self.word_count > 1 {
            self.code.method.reserve(workspace)?;
            workspace.buffers.corrections.clear_for(self.code.parity_len())?;
            if self.frames.depth > 1 {
                memory::grow(&mut self.copy, self.frames.word_len, S::truncate(0))?;
            }
        }
        for words in self.groups() {
            self.decode_group(symbols, words, workspace, record)?;
        }
        (self.grouped_count..self.word_count)
            .try_for_each(|number| self.decode_word(symbols, number, workspace, record))
    }

    fn groups(&self) -> impl Iterator<Item = Range<usize>> + use<S> {
        let count = self.grouped_count;
        (0..count.div_ceil(LANES)).map(move |group| group * LANES..count.min((group + 1) * LANES))
    }

    /// Lends a word as a slice. One that is interleaved goes through a copy.
    #[inline]
    fn with_word(
        &mut self,
        symbols: &mut [S],
        number: usize,
        job: impl FnOnce(&mut [S]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (Frames { word_len, depth }, spread) =
            (self.frames, &mut symbols[self.frames.start(number)..]);
        if depth == 1 {
            return job(&mut spread[..word_len]);
        }
        let copy = memory::grow(&mut self.copy, word_len, S::truncate(0))?;
        copy.iter_mut().zip(spread.chunks(depth)).for_each(|(to, from)| *to = from[0]);
        job(copy)?;
        copy.iter().zip(spread.chunks_mut(depth)).for_each(|(from, to)| to[0] = *from);
        Ok(())
    }

    /// The parity of a group's data, as r rows at the front of the buffers' input. With
    /// `plus_received` its received parity is added, which gives the remainder.
    fn parity_rows<'r>(
        &self,
        symbols: &[S],
        words: Range<usize>,
        plus_received: bool,
        buffers: &'r mut GroupBuffers,
    ) -> Result<&'r mut [Line], Error> {
        let (definition, short) = (&self.code.tables.definition, self.code.tables.short()?);
        let (ops, k, r) = (definition.ops(), self.code.data_len(), self.code.parity_len());
        let load = |first, rows: &mut [Line]| {
            self.frames.load(ops, symbols, words.clone(), first, rows);
            definition.symbols.to_working.apply_all(rows);
        };
        buffers.reserve(ops, r)?;
        let (parity, band) = buffers.input.split_at_mut(r * ops.planes());
        if plus_received {
            load(k, parity)
        } else {
            parity.fill(Line::ZERO)
        }
        for first in (0..k).step_by(BAND_ROWS) {
            let positions = first..k.min(first + BAND_ROWS);
            load(first, &mut band[..positions.len() * ops.planes()]);
            short.add_parity_rows(ops, positions, band, parity)?;
        }
        Ok(parity)
    }

    fn decode_word(
        &mut self,
        symbols: &mut [S],
        number: usize,
        workspace: &mut Workspace,
        record: Recorder<'_>,
    ) -> Result<(), Error> {
        let Code { method, policy, .. } = self.code;
        self.with_word(symbols, number, |word| match method.decode(word, *policy, workspace) {
            Ok(()) => {
                let corrections = &workspace.buffers.corrections;
                record(number, Some(corrections)).inspect_err(|_| corrections.undo(word, |i| i))
            }
            Err(Error::TooManyErrors { .. }) => record(number, None),
            Err(error) => Err(error),
        })
    }

    fn decode_group(
        &mut self,
        symbols: &mut [S],
        words: Range<usize>,
        workspace: &mut Workspace,
        record: Recorder<'_>,
    ) -> Result<(), Error> {
        let (Code { tables, policy, .. }, depth) = (self.code, self.frames.depth);
        let ops = tables.definition.ops();
        let remainder = self.parity_rows(symbols, words.clone(), true, &mut workspace.group)?;
        // Even a codeword may have bits above m to clear from its erasures.
        let (mut wanted, erased) = (LaneSet::first(words.len()), workspace.erased.members());
        if erased.is_empty() {
            wanted = wanted & LaneSet::nonzero_in(ops, remainder);
        }
        if wanted.len() < tables.plan.least_damaged {
            let mut numbers = wanted.into_iter().map(|lane| words.start + lane);
            return numbers
                .try_for_each(|number| self.decode_word(symbols, number, workspace, record));
        }

        let (short, group) = (tables.short()?, &mut workspace.group);
        let errata = lanes::find_errata(short, ops, wanted, erased, policy.max_errors, group);
        tables.definition.symbols.to_symbol.apply_all(errata.values);
        let (corrections, bits) = (&mut workspace.buffers.corrections, self.code.symbol_bits());
        for lane in wanted {
            let number = words.start + lane;
            if !errata.solved.contains(lane) {
                record(number, None)?;
                continue;
            }
            let word = &mut symbols[self.frames.start(number)..];
            with_planes!(ops.planes(), W => {
                let positions = &errata.positions[..errata.counts[lane].into()];
                let rows = positions.iter().zip(errata.values.as_chunks::<W>().0);
                let own = rows.map(|(positions, values)| {
                    (positions[lane].into(), get(core::slice::from_ref(values), lane))
                });
                corrections.apply(own, word, depth, bits)?;
            });
            record(number, Some(corrections))
                .inspect_err(|_| corrections.undo(word, |i| i * depth))?;
        }
        Ok(())
    }
}
