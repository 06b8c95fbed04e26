//! The report of a decode.

use alloc::vec::Vec;

use gf2m::raw::Unsigned;
use smallvec::SmallVec;

use crate::{Error, definition::Shape};

/// A symbol that is wrong or erased.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Erratum {
    /// No code has more than 2^32 positions.
    pub position: u32,
    /// The received symbol xor the right one.
    pub value: u32,
}

/// What a successful decode or repair changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Corrections {
    // A few need no allocation, which would take as long as decoding the shortest words.
    positions: SmallVec<[usize; 4]>,
    values: SmallVec<[u32; 4]>,
}

impl Corrections {
    const ENTRY_BYTES: usize = size_of::<usize>() + size_of::<u32>();

    /// Each symbol or shard whose content changed, in ascending order. An erasure that was right
    /// all along is not among them.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// For each of the [positions](Corrections::positions) of a word, the old symbol xor the new.
    /// It is empty for shards.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// The number of positions that changed.
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// The report on a stripe.
    pub(crate) fn of_shards(positions: Vec<usize>) -> Corrections {
        Corrections { positions: positions.into(), values: SmallVec::new() }
    }

    /// Empties it, and makes room for `count` symbols.
    #[inline]
    pub(crate) fn clear_for(&mut self, count: usize) -> Result<(), Error> {
        self.positions.clear();
        self.values.clear();
        if count <= self.capacity() { Ok(()) } else { self.grow(count) }
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.positions.capacity().min(self.values.capacity())
    }

    fn grow(&mut self, capacity: usize) -> Result<(), Error> {
        let more = capacity - self.len();
        let grown = self.positions.try_reserve_exact(more).and(self.values.try_reserve_exact(more));
        grown.map_err(|_| Error::OutOfMemory { bytes: capacity as u64 * Self::ENTRY_BYTES as u64 })
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.positions.capacity() * Self::ENTRY_BYTES
    }

    /// Adds those of a word whose first position is `first`, or fails with nothing added.
    pub(crate) fn append(&mut self, word: &Corrections, first: usize) -> Result<(), Error> {
        if self.len() + word.len() > self.capacity() {
            self.grow(2 * self.len() + word.len())?;
        }
        self.positions.extend(word.positions.iter().map(|position| first + position));
        self.values.extend_from_slice(&word.values);
        Ok(())
    }

    /// [Applies](Corrections::apply) the ascending `errata` that a decoder found, if it did, to a word
    /// that may leave out zeros at its start. Those cannot be wrong.
    #[inline]
    pub(crate) fn correct<S: Unsigned>(
        &mut self,
        shape: Shape,
        errata: Option<&[Erratum]>,
        word: &mut [S],
        too_many: impl FnOnce() -> Error,
    ) -> Result<(), Error> {
        let padding = shape.word_len() - word.len();
        match errata {
            Some(errata)
                if errata.first().is_none_or(|first| first.position as usize >= padding) =>
            {
                let errata = errata.iter().map(|e| (e.position as usize - padding, e.value));
                self.apply(errata, word, 1, shape.bits)
            }
            _ => Err(too_many()),
        }
    }

    /// Puts back what was changed in `symbols`, given the index there of each position.
    pub(crate) fn undo<S: Unsigned>(&self, symbols: &mut [S], index: impl Fn(usize) -> usize) {
        for (&position, value) in self.positions.iter().zip(&self.values) {
            symbols[index(position)] = S::truncate(symbols[index(position)].into() ^ value);
        }
    }

    /// Corrects a word whose symbols have `bits` bits and lie `stride` apart, and becomes the list
    /// of what changed. Each of the `errata` is a position and the value to add there.
    #[inline]
    pub(crate) fn apply<S: Unsigned>(
        &mut self,
        errata: impl ExactSizeIterator<Item = (usize, u32)>,
        word: &mut [S],
        stride: usize,
        bits: u32,
    ) -> Result<(), Error> {
        // The words of a batch overwrite each other's entries, which is quicker than appending.
        if self.len() < errata.len() {
            self.clear_for(errata.len())?;
            for _ in 0..errata.len() {
                self.positions.push(0);
                self.values.push(0);
            }
        }
        let (positions, values, mut count) = (&mut self.positions[..], &mut self.values[..], 0);
        for (position, value) in errata {
            let symbol = &mut word[position * stride];
            let received: u32 = (*symbol).into();
            // An erased symbol may have bits above m. The decoder ignored them, and they go too.
            let corrected = (received & u32::MAX >> (32 - bits)) ^ value;
            *symbol = S::truncate(corrected);
            (positions[count], values[count]) = (position, corrected ^ received);
            count += usize::from(corrected != received);
        }
        if count < positions.len() {
            self.truncate(count);
        }
        Ok(())
    }

    fn truncate(&mut self, len: usize) {
        self.positions.truncate(len);
        self.values.truncate(len);
    }
}
