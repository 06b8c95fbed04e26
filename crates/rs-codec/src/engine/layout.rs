//! A code's parameters, and which slot each position has.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{Cyclic, Error};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    /// On the first points of the field's standard basis.
    Subspace {
        bits: u32,
    },
    Cyclic(Cyclic),
}

/// All that defines a code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub family: Family,
    pub data_len: usize,
    pub parity_len: usize,
}

/// How a subspace code places its symbols. `docs/format.md` defines the three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    /// Parity from point 0 and data from `block`, the power of two that holds the parity.
    HighRate { block: usize },
    /// Data from point 0 and parity from `block`, the power of two that holds the data.
    LowRate { block: usize },
    /// Parity from point 0, and data straight after it.
    Packed,
}

impl Shape {
    pub fn bits(self) -> u32 {
        match self.family {
            Family::Subspace { bits } => bits,
            Family::Cyclic(cyclic) => cyclic.bits(),
        }
    }

    pub fn word_len(self) -> usize {
        self.data_len + self.parity_len
    }

    pub fn check(self) -> Result<(), Error> {
        let (Shape { data_len, parity_len, .. }, bits) = (self, self.bits());
        if data_len == 0 || parity_len == 0 {
            return Err(Error::EmptyCode { data_len, parity_len });
        }
        let points = (1 << bits) - u64::from(matches!(self.family, Family::Cyclic(_)));
        // The second limit only binds on a 32-bit target, whose memory holds no longer workspace.
        let max_len = points.min(usize::MAX as u64 >> 9);
        if (data_len as u64).saturating_add(parity_len as u64) > max_len {
            return Err(Error::CodeTooLong { data_len, parity_len, bits, max_len });
        }
        Ok(())
    }

    pub fn layout(self) -> Layout {
        let (data, parity) =
            (self.data_len.next_power_of_two(), self.parity_len.next_power_of_two());
        let fits = |end: usize| end as u64 <= 1 << self.bits();
        if data >= parity && fits(parity + self.data_len) {
            Layout::HighRate { block: parity }
        } else if data < parity && fits(data + self.parity_len) {
            Layout::LowRate { block: data }
        } else {
            Layout::Packed
        }
    }

    /// A subspace code's placement, and the points that its power-of-two parent has as parity
    /// but it drops.
    pub(super) fn runs(self) -> (Placement, Range<usize>) {
        let r = self.parity_len;
        match self.layout() {
            Layout::HighRate { block } => (Placement::Runs { data: block, parity: 0 }, r..block),
            Layout::LowRate { block } => {
                let end = block + r;
                (Placement::Runs { data: 0, parity: block }, end..end.next_power_of_two())
            }
            Layout::Packed => (Placement::Runs { data: r, parity: 0 }, 0..0),
        }
    }
}

pub(super) enum Placement {
    /// Data and parity each fill consecutive slots, from these.
    Runs { data: usize, parity: usize },
    /// The slot of each position, and the position of each slot or `u32::MAX`.
    Table { slots: Vec<u32>, positions: Vec<u32> },
}

impl Placement {
    #[inline]
    pub fn slot(&self, shape: Shape, position: usize) -> usize {
        match *self {
            Placement::Runs { data, .. } if position < shape.data_len => data + position,
            Placement::Runs { parity, .. } => parity + position - shape.data_len,
            Placement::Table { ref slots, .. } => slots[position] as usize,
        }
    }

    #[inline]
    pub fn position(&self, shape: Shape, slot: usize) -> Option<usize> {
        match *self {
            Placement::Runs { data, parity } => {
                let (in_data, in_parity) = (slot.wrapping_sub(data), slot.wrapping_sub(parity));
                if in_data < shape.data_len {
                    return Some(in_data);
                }
                (in_parity < shape.parity_len).then(|| shape.data_len + in_parity)
            }
            Placement::Table { ref positions, .. } => {
                positions.get(slot).filter(|&&position| position != u32::MAX).map(|&p| p as usize)
            }
        }
    }
}
