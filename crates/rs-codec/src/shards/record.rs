//! Changes to shards, held back until every column has passed.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::Packing;

use crate::{Error, memory::make_room};

/// New strips and errors in single symbols.
#[derive(Default)]
pub(super) struct Record {
    /// By position: whether it has a change.
    pub changed: Vec<bool>,
    /// Whether the changes themselves are wanted.
    keeps: bool,
    strips: Vec<NewStrip>,
    /// The contents of the `strips`, back to back.
    bytes: Vec<u8>,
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

impl Record {
    /// Empties it, for a stripe of this many shards.
    pub fn start(&mut self, shard_count: usize, keeps: bool) {
        (self.changed, self.keeps) = (vec![false; shard_count], keeps);
        self.strips.clear();
        self.bytes.clear();
        self.symbols.clear();
    }

    #[cfg(feature = "std")]
    pub fn capacity_bytes(&self) -> usize {
        let symbols = self.symbols.capacity() + self.unsorted.capacity();
        self.bytes.capacity()
            + size_of::<NewStrip>() * self.strips.capacity()
            + size_of::<SymbolError>() * symbols
    }

    /// Records that the bytes of a shard from `start` on should be `new`.
    pub fn replace(&mut self, position: usize, start: usize, new: &[u8]) -> Result<(), Error> {
        self.changed[position] = true;
        if self.keeps {
            make_room(&mut self.strips, 1)?;
            make_room(&mut self.bytes, new.len())?;
            self.strips.push(NewStrip { position, bytes: start..start + new.len() });
            self.bytes.extend_from_slice(new);
        }
        Ok(())
    }

    /// Records that a symbol xor `value` is the right one.
    pub fn add(&mut self, position: usize, column: usize, value: u16) -> Result<(), Error> {
        self.changed[position] = true;
        if self.keeps {
            make_room(&mut self.symbols, 1)?;
            self.symbols.push(SymbolError { column, position: position as u16, value });
        }
        Ok(())
    }

    /// Makes the changes.
    pub fn apply(&mut self, packing: Packing, shards: &mut [&mut [u8]]) {
        let mut rest = &self.bytes[..];
        for NewStrip { position, bytes } in self.strips.drain(..) {
            let new;
            (new, rest) = rest.split_at(bytes.len());
            shards[position][bytes].copy_from_slice(new);
        }
        self.sort_symbols(shards.len());
        for SymbolError { column, position, value } in self.symbols.drain(..) {
            packing.add(shards[usize::from(position)], column, value);
        }
    }

    /// Orders many errors by shard, by counting. They are found column by column, and in that order
    /// each one's correction would miss the cache.
    fn sort_symbols(&mut self, shard_count: usize) {
        self.unsorted.clear();
        if self.symbols.len() < 2 * shard_count
            || make_room(&mut self.unsorted, self.symbols.len()).is_err()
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
