//! Sets of positions or of slots.

use alloc::vec::Vec;

use gf2m::raw::LANES;

use crate::{Error, memory};

/// A set of indices. It is written as bits and then listed, which sorts it in linear time.
#[derive(Default)]
pub(crate) struct IndexSet<T> {
    /// For each block, a bit for each of its indices.
    pub masks: Vec<u64>,
    /// The members come first, ascending. There is always room for one more.
    list: Vec<T>,
    len: usize,
}

impl<T: Copy + From<u32>> IndexSet<T> {
    /// Empties it, and makes room for `members` indices below `end`. The masks then hold anything.
    #[inline]
    pub fn reserve(&mut self, end: usize, members: usize) -> Result<(), Error> {
        self.clear();
        memory::grow(&mut self.masks, end.div_ceil(LANES), 0)?;
        memory::grow(&mut self.list, members + 1, T::from(0)).map(drop)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Ascending.
    #[inline]
    pub fn members(&self) -> &[T] {
        &self.list[..self.len]
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    pub fn bytes(&self) -> usize {
        memory::bytes(&self.masks) + memory::bytes(&self.list)
    }

    /// Sets the bits of just these indices below `end`, and returns the number of distinct ones.
    pub fn mark(&mut self, end: usize, indices: impl Iterator<Item = usize>) -> usize {
        let masks = &mut self.masks[..end.div_ceil(LANES)];
        masks.fill(0);
        indices.for_each(|index| masks[index / LANES] |= 1 << (index % LANES));
        masks.iter().map(|mask| mask.count_ones() as usize).sum()
    }

    /// Makes members of the indices below `end` whose bits are set.
    pub fn list_masks(&mut self, end: usize) -> &[T] {
        let (list, mut len) = (&mut self.list[..], 0);
        if !end.is_multiple_of(LANES) {
            self.masks[end / LANES] &= (1 << (end % LANES)) - 1;
        }
        for (block, &mask) in self.masks[..end.div_ceil(LANES)].iter().enumerate() {
            let mut rest = mask;
            // The CPU cannot predict a count of bits. So they go four at a time, and a bit that is
            // not there writes an index that the next one replaces.
            while rest != 0 {
                for _ in 0..4 {
                    list[len] = T::from((block * LANES + rest.trailing_zeros() as usize) as u32);
                    len += usize::from(rest != 0);
                    rest &= rest.wrapping_sub(1);
                }
            }
        }
        self.len = len;
        self.members()
    }
}
