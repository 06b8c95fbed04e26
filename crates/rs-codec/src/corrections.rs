//! The report of a decode.

use alloc::vec::Vec;

use gf2m::raw::Unsigned;

use crate::{Error, memory};

/// What a successful decode or repair changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Corrections {
    pub(crate) positions: Vec<usize>,
    pub(crate) values: Vec<u32>,
}

impl Corrections {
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

    /// Empties it, and makes room for `count` symbols.
    #[inline]
    pub(crate) fn clear_for(&mut self, count: usize) -> Result<(), Error> {
        memory::clear_for(&mut self.positions, count)?;
        memory::clear_for(&mut self.values, count)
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
        let count = errata.len();
        if self.positions.capacity().min(self.values.capacity()) < count {
            self.clear_for(count)?;
        }
        self.positions.resize(count, 0);
        self.values.resize(count, 0);
        let (listed, mut all_changed) = (self.positions.iter_mut().zip(&mut self.values), true);
        for ((position, value), (listed_position, change)) in errata.zip(listed) {
            let symbol = &mut word[position * stride];
            let received: u32 = (*symbol).into();
            // An erased symbol may have bits above m. The syndrome ignored them, and they go too.
            let corrected = (received & u32::MAX >> (32 - bits)) ^ value;
            *symbol = S::truncate(corrected);
            (*listed_position, *change) = (position, corrected ^ received);
            all_changed &= corrected != received;
        }
        if !all_changed {
            let mut values = self.values.iter();
            self.positions.retain(|_| values.next() != Some(&0));
            self.values.retain(|&value| value != 0);
        }
        Ok(())
    }
}
