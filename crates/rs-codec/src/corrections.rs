//! The report of a decode.

use alloc::vec::Vec;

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
}
