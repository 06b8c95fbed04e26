//! Changes to shards, held back until every column has passed.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::Packing;

use super::parts::Part;
use crate::{
    Error,
    thread_cache::{ThreadCached, thread_cached},
};

/// New strips and errors in single symbols.
#[derive(Default)]
pub(super) struct Record {
    /// By position: whether it has a change.
    pub changed: Vec<bool>,
    /// Whether the changes themselves are wanted.
    keeps: bool,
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

/// Makes room in a list for `more` elements.
fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let bytes = (list.len() + more) as u64 * size_of::<T>() as u64;
    list.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
}

impl Record {
    /// An empty record, with the memory of this thread's last.
    pub fn new(shard_count: usize, keeps: bool) -> Record {
        Record { changed: vec![false; shard_count], keeps, ..Record::with(core::mem::take) }
    }

    /// The *draft*: room for the strips that are being rebuilt. It stays until it is reviewed.
    pub fn draft(&mut self, len: usize) -> Result<&mut [u8], Error> {
        let more = (self.kept + len).saturating_sub(self.bytes.len());
        reserve(&mut self.bytes, more)?;
        self.bytes.resize(self.bytes.len() + more, 0);
        Ok(&mut self.bytes[self.kept..][..len])
    }

    /// Compares the draft's strip of each of `positions` with its shard, and keeps those that
    /// differ. An empty shard is one of the `sinks`, which is written at once. Says how many differ
    /// that are not `missing`.
    pub fn review(
        &mut self,
        positions: &[usize],
        missing: &[usize],
        bytes: &Range<usize>,
        part: &mut Part<'_>,
    ) -> Result<usize, Error> {
        reserve(&mut self.strips, positions.len())?;
        let (mut sinks, mut corrupt) = (part.sinks.iter_mut(), 0);
        for (start, &position) in (self.kept..).step_by(bytes.len()).zip(positions) {
            let strip = start..start + bytes.len();
            let new = &self.bytes[strip.clone()];
            let Some(old) = part.sources[position].get(bytes.clone()) else {
                let old = &mut sinks.next().expect("an empty shard has a sink")[bytes.clone()];
                self.changed[position] |= old != new;
                old.copy_from_slice(new);
                continue;
            };
            if old != new {
                self.changed[position] = true;
                corrupt += usize::from(missing.binary_search(&position).is_err());
                if self.keeps {
                    if start != self.kept {
                        self.bytes.copy_within(strip, self.kept);
                    }
                    self.strips.push(NewStrip { position, bytes: bytes.clone() });
                    self.kept += bytes.len();
                }
            }
        }
        Ok(corrupt)
    }

    /// Records that a symbol xor `value` is the right one.
    pub fn correct_symbol(
        &mut self,
        position: usize,
        column: usize,
        value: u32,
    ) -> Result<(), Error> {
        self.changed[position] = true;
        if self.keeps {
            reserve(&mut self.symbols, 1)?;
            self.symbols.push(SymbolError {
                column,
                position: position as u16,
                value: value as u16,
            });
        }
        Ok(())
    }

    /// Makes the changes.
    pub fn apply(mut self, packing: Packing, shards: &mut [&mut [u8]]) {
        let mut start = 0;
        for NewStrip { position, bytes } in self.strips.drain(..) {
            let end = start + bytes.len();
            shards[position][bytes].copy_from_slice(&self.bytes[start..end]);
            start = end;
        }
        self.sort_symbols(shards.len());
        for run in self.symbols.chunk_by(|a, b| a.position == b.position) {
            let errors = run.iter().map(|error| (error.column, error.value));
            packing.add_all(shards[usize::from(run[0].position)], errors);
        }
        self.symbols.clear();
        self.kept = 0;
        Record::with(|cached| *cached = self);
    }

    /// Orders many errors by shard, by counting. They are found column by column, and in that order
    /// each one's correction would miss the cache.
    fn sort_symbols(&mut self, shard_count: usize) {
        self.unsorted.clear();
        if self.symbols.len() < 2 * shard_count
            || reserve(&mut self.unsorted, self.symbols.len()).is_err()
        {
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
