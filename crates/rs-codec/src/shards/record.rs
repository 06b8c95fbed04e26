//! Changes to shards, held back until every column has passed.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::Packing;

use crate::thread_cache::{ThreadCached, thread_cached};

/// New strips and errors in single symbols.
#[derive(Default)]
pub(super) struct Record {
    strips: Vec<NewStrip>,
    /// The contents of the `strips` back to back, then the draft.
    bytes: Vec<u8>,
    /// The bytes that the `strips` take.
    kept: usize,
    symbols: Vec<SymbolError>,
    /// Scratch for sorting the `symbols`.
    unsorted: Vec<SymbolError>,
}

struct NewStrip {
    position: usize,
    bytes: Range<usize>,
}

#[derive(Clone, Copy)]
struct SymbolError {
    column: usize,
    /// No stripe has more than 2^16 shards.
    position: u16,
    value: u16,
}

thread_cached!(Record, |this| this.bytes.capacity()
    + size_of::<NewStrip>() * (this.strips.capacity() + 2 * this.symbols.capacity()));

/// What to do with a strip of the draft.
pub(super) enum Verdict {
    Keep,
    Drop,
}

impl Record {
    /// An empty record, with the memory of this thread's last.
    pub fn new() -> Record {
        Record::with(core::mem::take)
    }

    /// The *draft*: room for the strips that are being rebuilt. It stays until it is reviewed.
    pub fn draft(&mut self, len: usize) -> &mut [u8] {
        self.bytes.resize(self.bytes.len().max(self.kept + len), 0);
        &mut self.bytes[self.kept..][..len]
    }

    /// Asks `judge` about the draft's strip of each of `positions`, and keeps those that it says
    /// to.
    pub fn review(
        &mut self,
        positions: &[usize],
        bytes: &Range<usize>,
        mut judge: impl FnMut(usize, &[u8]) -> Verdict,
    ) {
        for (start, &position) in (self.kept..).step_by(bytes.len()).zip(positions) {
            let strip = start..start + bytes.len();
            if let Verdict::Keep = judge(position, &self.bytes[strip.clone()]) {
                if start != self.kept {
                    self.bytes.copy_within(strip, self.kept);
                }
                self.strips.push(NewStrip { position, bytes: bytes.clone() });
                self.kept += bytes.len();
            }
        }
    }

    /// Records that a symbol xor `value` is the right one.
    pub fn correct_symbol(&mut self, position: usize, column: usize, value: u32) {
        self.symbols.push(SymbolError { column, position: position as u16, value: value as u16 });
    }

    /// Makes the changes, and marks their positions in `changed`.
    pub fn apply(mut self, packing: Packing, shards: &mut [&mut [u8]], changed: &mut [bool]) {
        let mut start = 0;
        for NewStrip { position, bytes } in self.strips.drain(..) {
            let end = start + bytes.len();
            shards[position][bytes].copy_from_slice(&self.bytes[start..end]);
            (changed[position], start) = (true, end);
        }
        self.sort_symbols(shards.len());
        for run in self.symbols.chunk_by(|a, b| a.position == b.position) {
            let position = usize::from(run[0].position);
            let errors = run.iter().map(|error| (error.column, error.value));
            packing.add_all(shards[position], errors);
            changed[position] = true;
        }
        self.symbols.clear();
        self.kept = 0;
        Record::with(|cached| *cached = self);
    }

    /// Orders many errors by shard, by counting. They are found column by column, and in that order
    /// each one's correction would miss the cache.
    fn sort_symbols(&mut self, shard_count: usize) {
        if self.symbols.len() < 2 * shard_count {
            return;
        }
        let mut next = vec![0; shard_count];
        self.symbols.iter().for_each(|error| next[usize::from(error.position)] += 1);
        let mut total = 0;
        for place in &mut next {
            (*place, total) = (total, total + *place);
        }
        self.unsorted.resize(self.symbols.len(), self.symbols[0]);
        core::mem::swap(&mut self.symbols, &mut self.unsorted);
        for &error in &self.unsorted {
            let place = &mut next[usize::from(error.position)];
            (self.symbols[*place], *place) = (error, *place + 1);
        }
    }
}
