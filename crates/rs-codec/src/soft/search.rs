//! The trials that are worth decoding.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line};

use super::trials::Trials;
use crate::{
    Error,
    lanes::{self, GroupBuffers, LaneSet},
    memory,
    method::Tables,
};

/// Goes through a budget of trials in order. The lanes only leave out those that would fail, so a
/// code without them gets the same results.
pub(super) struct Search<'a> {
    tables: &'a Tables,
    trials: Trials,
    budget: usize,
    /// The word's power sums, if the code has lanes.
    sums: Option<Vec<Line>>,
    /// The trials before the present group, and those up to its end.
    before: usize,
    drawn: usize,
    /// The lanes of that group that are still to be decoded.
    pending: LaneSet,
    /// The positions that the present trial erases.
    pub erased: Vec<usize>,
    /// The positions at which it takes the second choice.
    pub replaced: Vec<usize>,
}

impl<'a> Search<'a> {
    #[inline]
    pub fn new(tables: &'a Tables, trials: Trials, budget: usize) -> Result<Search<'a>, Error> {
        let list = || memory::with_capacity(trials.variations.len());
        let (erased, replaced, pending) = (list()?, list()?, LaneSet(0));
        Ok(Search {
            tables,
            trials,
            budget,
            sums: None,
            before: 0,
            drawn: 0,
            pending,
            erased,
            replaced,
        })
    }

    /// Has the lanes sift the trials on the word with these symbols.
    #[inline]
    pub fn use_lanes(&mut self, symbol: &dyn Fn(usize) -> u32) -> Result<(), Error> {
        let (definition, checks) = (&self.tables.definition, &self.tables.short()?.checks);
        let (ops, n) = (definition.ops(), definition.shape.word_len());
        let mut word = memory::filled(ops.lines_for(n), Line::ZERO)?;
        let mut sums = memory::filled(checks.image_lines(), Line::ZERO)?;
        for position in 0..n {
            ops.set(&mut word, position, symbol(position));
        }
        definition.symbols.to_working.apply_all(&mut word);
        checks.multiply(ops, 0..n, &word, &mut sums);
        self.sums = Some(sums);
        Ok(())
    }

    /// Moves to the next trial that may succeed, and returns its number, counted from 1.
    #[inline]
    pub fn advance(&mut self, buffers: &mut GroupBuffers) -> Result<Option<usize>, Error> {
        while self.pending.len() == 0 {
            if self.drawn == self.budget || !self.trials.advance() {
                return Ok(None);
            }
            let count = LANES.min(self.budget - self.drawn);
            (self.before, self.drawn) = (self.drawn, self.drawn + count);
            self.pending = LaneSet::first(count);
            if let Some(sums) = &self.sums {
                let (code, ops) = (self.tables.short()?, self.tables.definition.ops());
                buffers.reserve(ops, code.parity_len)?;
                self.pending =
                    self.pending & lanes::sift(code, ops, sums, &self.trials.variations, buffers);
            }
        }
        let lane = self.pending.0.trailing_zeros() as usize;
        self.pending.0 ^= 1 << lane;
        self.erased.clear();
        self.replaced.clear();
        for variation in &self.trials.variations {
            if variation.erased.contains(lane) {
                self.erased.push(variation.position);
            } else if variation.changed.contains(lane) {
                self.replaced.push(variation.position);
            }
        }
        Ok(Some(self.before + lane + 1))
    }
}
