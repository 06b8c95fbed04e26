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

    /// Adds `value` to the `symbol` of `bits` bits at `position`, and lists it if that changes it.
    #[inline]
    pub(crate) fn apply<S: Unsigned>(
        &mut self,
        position: usize,
        value: u32,
        symbol: &mut S,
        bits: u32,
    ) {
        let received: u32 = (*symbol).into();
        // An erased symbol may have bits above m. The syndrome ignored them, and they go too.
        let corrected = (received & u32::MAX >> (32 - bits)) ^ value;
        if corrected != received {
            *symbol = S::truncate(corrected);
            self.positions.push(position);
            self.values.push(corrected ^ received);
        }
    }
}
